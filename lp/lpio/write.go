package lpio

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/files/atomicfile"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// WriteFile writes the model in the format that the path's extension names, and
// compresses it for .gz or .zst. A failed write leaves an old file whole.
func WriteFile(path string, m *lp.Model) (warnings []input.Warning, err error) {
	format, ok := FormatOf(path)
	if !ok {
		return nil, fmt.Errorf("lpio: cannot tell the format of %s: end it in .mps, .qps, .lp or .cbf", path)
	}
	err = atomicfile.Write(path, func(w io.Writer) error {
		return text.Compress(w, path, func(w io.Writer) (err error) {
			warnings, err = Write(w, m, format)
			return err
		})
	})
	for k := range warnings {
		warnings[k].File = path
	}
	return warnings, err
}

// Write writes the model so that [Read] gets back every bit of every number. A
// name that the format cannot hold is replaced, with a warning.
//
// The objective's constant, and row limits that the format cannot state exactly,
// become extra variables named ~constant and ~rangeN, which Read takes out again. In CBF
// a second limit, and any bound but 0, becomes an extra constraint.
func Write(w io.Writer, m *lp.Model, format Format) ([]input.Warning, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if format == CBF {
		return writeCBF(w, m)
	}
	dialect, ok := map[Format]dialect{MPS: mpsDialect, LP: lpDialect}[format]
	if !ok {
		return nil, fmt.Errorf("lpio: there is no format %d", format)
	}
	if len(m.Cones) > 0 {
		return nil, fmt.Errorf("lpio: %s cannot hold cones: write CBF", dialect.name)
	}
	out := &writer{Writer: bufio.NewWriter(w)}
	if err := out.prepare(m, dialect); err != nil {
		return nil, fmt.Errorf("lpio: %w", err)
	}
	dialect.write(out)
	return out.report.Warnings, out.Flush()
}

// dialect is what a format can hold, and how to write it.
type dialect struct {
	name      string
	holdsRow  func(lower, upper float64) bool
	holdsRune func(r rune) bool
	holdsName func(name string) bool // given that it holds each rune
	write     func(*writer)
}

// writer holds a model that its format can state as it is. Errors wait in the
// buffer until Flush.
type writer struct {
	*bufio.Writer
	lp.Model
	objective string // the name of the objective's row
	own       int    // the variables that are not stand-ins
	report    text.Reporter
}

func (w *writer) prepare(m *lp.Model, d dialect) (err error) {
	rows, cols := m.A.Dims()
	w.Model, w.own = *m, cols
	for _, field := range []*[]float64{&w.Cost, &w.Lower, &w.Upper, &w.RowLower, &w.RowUpper} {
		*field = slices.Clone(*field)
	}
	for _, v := range slices.Concat(m.Lower, m.Upper, m.RowLower, m.RowUpper) {
		if asLimit(v) != v {
			w.report.Warnf("the bound %v will be read as infinite", v)
		}
	}
	w.VariableNames = w.rename(m.VariableNames, cols, "x", d)
	w.ConstraintNames = w.rename(m.ConstraintNames, rows, "r", d)
	for w.objective = "obj"; slices.Contains(w.ConstraintNames, w.objective); {
		w.objective += "_"
	}

	var entries coo.List
	m.A.DoNonZero(entries.Add)
	if m.Constant != 0 || cols == 0 {
		w.standIn(constantName, m.Constant, 1, 1)
	}
	for i, lower := range m.RowLower {
		if !d.holdsRow(lower, m.RowUpper[i]) {
			entries.Add(i, len(w.Cost), -1)
			w.standIn(rangePrefix+strconv.Itoa(i+1), 0, lower, m.RowUpper[i])
			w.RowLower[i], w.RowUpper[i] = 0, 0
		}
	}
	if w.A, err = w.report.Matrix(rows, len(w.Cost), entries.Len(), entries.All); err != nil || m.Q == nil {
		return err
	}
	w.Q, err = w.upperTriangle(m.Q)
	return err
}

func (w *writer) upperTriangle(q *sparse.CSR) (*sparse.CSR, error) {
	q, err := core.Symmetrise(q)
	if err != nil {
		return nil, err
	}
	var entries coo.List
	q.DoNonZero(func(i, j int, v float64) {
		if i <= j {
			entries.Add(i, j, v)
		}
	})
	if entries.Len() == 0 {
		return nil, nil
	}
	return w.report.Matrix(w.own, w.own, entries.Len(), entries.All)
}

func (w *writer) standIn(name string, cost, lower, upper float64) {
	w.VariableNames, w.Cost = append(w.VariableNames, name), append(w.Cost, cost)
	w.Lower, w.Upper = append(w.Lower, lower), append(w.Upper, upper)
}

// line writes the words with a blank between each two.
func (w *writer) line(words ...string) {
	for k, word := range words {
		if k > 0 {
			_ = w.WriteByte(' ')
		}
		_, _ = w.WriteString(word)
	}
	_ = w.WriteByte('\n')
}

// limit formats a bound, with an infinity as every solver reads it.
func limit(v float64) string { return text.Format(max(-1e30, min(v, 1e30))) }

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// simpleRow reports whether one relation states these limits.
func simpleRow(lower, upper float64) bool {
	return sameBits(lower, upper) || math.IsInf(lower, -1) != math.IsInf(upper, 1)
}
