package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/kernels"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/sparse"
	"github.com/saddle/saddle/sparse/mmio"
)

type infoCommand struct {
	*app
	json bool
}

func (a *app) infoCommand() *cobra.Command {
	c := &infoCommand{app: a}
	command := &cobra.Command{
		Use:     "info [FILE]",
		Short:   "Show the version and backend, and describe a model or Matrix Market file",
		Example: "  saddle info\n  saddle info plan.mps --json",
		Args:    cobra.MaximumNArgs(1),
		RunE:    a.action(c.run),
	}
	command.Flags().BoolVar(&c.json, "json", false, "print one JSON object")
	a.textLimitFlags(command)
	return command
}

// description is what info --json prints.
type description struct {
	Version string `json:"version"`
	Backend string `json:"backend"`
	*solfile.Size
	Cones  int             `json:"cones,omitempty"`
	Ranges map[string]span `json:"ranges,omitempty"`
}

func (c *infoCommand) run(ctx context.Context, args []string) error {
	backend, err := kernels.Backend()
	if err != nil {
		return err
	}
	d := description{Version: version(), Backend: backend, Ranges: map[string]span{}}
	var lines fields
	lines.add("version", "%s", d.Version)
	lines.add("backend", "%s", d.Backend)
	if len(args) > 0 {
		model, err := load(ctx, c.app, args[0], readModelOrMatrix)
		if err != nil {
			return err
		}
		c.describe(model, &d, &lines)
	}
	if c.json {
		return printJSON(c.stdout, d)
	}
	return lines.print(c.stdout)
}

func (c *infoCommand) describe(m *lp.Model, d *description, lines *fields) {
	d.Size = new(solfile.SizeOf(m.A))
	if m.Name != "" {
		lines.add("name", "%q", m.Name)
	}
	if m.Cost != nil {
		lines.add("sense", "%s", map[bool]string{false: "minimise", true: "maximise"}[m.Maximize])
	}
	lines.add("rows", "%d", d.Rows)
	lines.add("columns", "%d", d.Columns)
	lines.add("nonzeros", "%d", d.Nonzeros)
	if d.Cones = len(m.Cones); d.Cones > 0 {
		lines.add("cones", "%d", d.Cones)
	}
	for _, part := range []struct {
		name string
		span span
	}{
		{"matrix", matrixSpan(m.A)}, {"costs", spanOf(m.Cost)}, {"quadratic", matrixSpan(m.Q)},
		{"limits", spanOf(m.RowLower, m.RowUpper)}, {"bounds", spanOf(m.Lower, m.Upper)},
	} {
		if part.span.Max == 0 {
			continue
		}
		d.Ranges[part.name] = part.span
		lines.add(part.name, "%.3g to %.3g", part.span.Min, part.span.Max)
		if part.span.extreme() {
			fmt.Fprintf(c.stderr, "warning: the sizes in the %s run from %.3g to %.3g, which is extreme: solving may be slow, and a relative tolerance may hide errors in the small ones\n",
				part.name, part.span.Min, part.span.Max)
		}
	}
}

// readModelOrMatrix gives a matrix as a model that has nothing else.
func readModelOrMatrix(r io.Reader, options *input.Options) (*lp.Model, []input.Warning, error) {
	var seen bytes.Buffer
	source, err := text.Open(io.TeeReader(r, &seen), options)
	if err != nil {
		return nil, nil, err
	}
	head, err := source.Head()
	if err != nil {
		return nil, nil, err
	}
	r = unread(r, &seen)
	if !bytes.HasPrefix(bytes.TrimSpace(head), []byte("%")) {
		return lpio.Read(r, options)
	}
	a, warnings, err := mmio.Read(r, options)
	return &lp.Model{A: a}, warnings, err
}

// unread puts back what was seen of r. It seeks if it can, because a model reader
// keeps a copy of any input that cannot.
func unread(r io.Reader, seen *bytes.Buffer) io.Reader {
	if seeker, ok := r.(io.Seeker); ok {
		if _, err := seeker.Seek(-int64(seen.Len()), io.SeekCurrent); err == nil {
			return r
		}
	}
	return io.MultiReader(seen, r)
}

// span is the range of some numbers' sizes, without zeros and infinities.
type span struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
}

func (s *span) include(v float64) {
	switch v = math.Abs(v); {
	case v == 0 || math.IsInf(v, 0):
	case s.Max == 0:
		*s = span{v, v}
	default:
		*s = span{min(s.Min, v), max(s.Max, v)}
	}
}

func (s span) extreme() bool {
	const widest = 1e9
	return s.Max > widest*s.Min || s.Max > widest || s.Min < 1/widest
}

func spanOf(vectors ...[]float64) (s span) {
	for _, vector := range vectors {
		for _, v := range vector {
			s.include(v)
		}
	}
	return s
}

func matrixSpan(a *sparse.CSR) (s span) {
	if a != nil {
		a.DoNonZero(func(_, _ int, v float64) { s.include(v) })
	}
	return s
}
