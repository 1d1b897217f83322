// Package mmio reads and writes Matrix Market files.
package mmio

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/sparse"
)

// Read reads a real, integer or pattern matrix, in coordinate or array form.
// Symmetry is expanded, repeated entries add up, and zeros are dropped.
func Read(r io.Reader, options *input.Options) (*sparse.CSR, []input.Warning, error) {
	source, err := text.Open(r, options)
	if err != nil {
		return nil, nil, err
	}
	p := &parser{Source: source}
	for _, stage := range []func() error{p.banner, p.size, p.body} {
		if err := stage(); err != nil {
			return nil, nil, err
		}
	}
	a, err := p.Matrix(p.rows, p.cols, p.entries.Len(), p.entries.All)
	return a, p.Warnings, err
}

type parser struct {
	*text.Source
	tokens [][]byte

	array, pattern bool
	mirror         float64 // the factor on an entry's image: 0, 1 or −1
	rows, cols     int
	promised       int64
	entries        coo.List
	row, col       int  // an array's next place
	below, above   bool // whether a mirrored matrix has had entries there
}

// next reads the next line that is not blank, nor a comment unless those count.
func (p *parser) next(comments bool) error {
	for {
		line, err := p.NextLine()
		if err != nil {
			return err
		}
		if line = bytes.TrimLeft(line, " \t"); len(line) > 0 && line[0] == '%' && !comments {
			continue
		}
		if p.tokens, err = p.Split(p.tokens[:0], line); err != nil || len(p.tokens) > 0 {
			return err
		}
	}
}

func (p *parser) banner() error {
	if err := p.next(true); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	words := strings.Fields(strings.ToLower(string(bytes.Join(p.tokens, []byte(" ")))))
	if len(words) != 5 || strings.TrimLeft(words[0], "%") != "matrixmarket" || words[1] != "matrix" {
		return p.Errorf("the file must start with %q, a format, a field and a symmetry", "%%MatrixMarket matrix")
	}
	if p.array = words[2] == "array"; !p.array && words[2] != "coordinate" {
		return p.Errorf("unknown format %s: want coordinate or array", text.Quote(words[2]))
	}
	switch words[3] {
	case "real", "double", "integer", "unsigned-integer":
	case "pattern":
		if p.pattern = true; p.array {
			return p.Errorf("an array cannot be a pattern")
		}
	case "complex":
		return p.Errorf("complex matrices are not supported")
	default:
		return p.Errorf("unknown field %s: want real, integer or pattern", text.Quote(words[3]))
	}
	var known bool
	if p.mirror, known = map[string]float64{"general": 0, "symmetric": 1, "skew-symmetric": -1}[words[4]]; !known {
		return p.Errorf("the symmetry %s is not supported: want general, symmetric or skew-symmetric", text.Quote(words[4]))
	}
	return nil
}

func (p *parser) size() error {
	if err := p.next(false); errors.Is(err, io.EOF) {
		return p.Errorf("the file ends before the matrix's size")
	} else if err != nil {
		return err
	}
	want := 3
	if p.array {
		want = 2
	}
	if len(p.tokens) != want {
		return p.Errorf("the size line has %d fields, want %d", len(p.tokens), want)
	}
	var sizes [3]int64
	for k, token := range p.tokens {
		var ok bool
		if sizes[k], ok = text.Count(token); !ok {
			return p.Errorf("%s is not a size", text.Quote(token))
		}
	}
	if err := p.CheckDimension(sizes[0], "rows"); err != nil {
		return err
	}
	if err := p.CheckDimension(sizes[1], "columns"); err != nil {
		return err
	}
	p.rows, p.cols, p.promised = int(sizes[0]), int(sizes[1]), sizes[2]
	switch {
	case p.mirror != 0 && p.rows != p.cols:
		return p.Errorf("a %d×%d matrix cannot be symmetric", p.rows, p.cols)
	case p.array && p.mirror == 0:
		p.promised = sizes[0] * sizes[1]
	case p.array:
		p.promised = sizes[0] * (sizes[0] + int64(p.mirror)) / 2
	}
	p.row = p.firstRow()
	return p.CheckNonzeros(p.promised)
}

// firstRow returns the row at which the array's current column starts.
func (p *parser) firstRow() int {
	switch p.mirror {
	case 1:
		return p.col
	case -1:
		return p.col + 1
	}
	return 0
}

func (p *parser) body() error {
	for count := int64(0); ; count++ {
		err := p.next(false)
		switch p.Gain(); {
		case errors.Is(err, io.EOF) && count < p.promised:
			return p.Errorf("the file ends after %d of its %d entries", count, p.promised)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case count == p.promised:
			return p.Errorf("there are more than the %d entries that the size line gives", p.promised)
		case p.array:
			err = p.arrayEntry()
		default:
			err = p.coordinateEntry()
		}
		if err != nil {
			return err
		}
	}
}

func (p *parser) arrayEntry() error {
	if len(p.tokens) != 1 {
		return p.Errorf("the line has %d fields, want one value", len(p.tokens))
	}
	v, err := p.Finite(p.tokens[0])
	if err != nil {
		return err
	}
	i, j := p.row, p.col
	if p.row++; p.row == p.rows {
		p.col++
		p.row = p.firstRow()
	}
	return p.store(i, j, v)
}

func (p *parser) coordinateEntry() (err error) {
	want, v := 3, 1.0
	if p.pattern {
		want = 2
	}
	if len(p.tokens) != want {
		return p.Errorf("the line has %d fields, want %d", len(p.tokens), want)
	}
	var place [2]int
	for k, most := range [...]int{p.rows, p.cols} {
		index, ok := text.Count(p.tokens[k])
		if !ok || index < 1 || index > int64(most) {
			return p.Errorf("%s is not an index from 1 to %d", text.Quote(p.tokens[k]), most)
		}
		place[k] = int(index) - 1
	}
	if !p.pattern {
		if v, err = p.Finite(p.tokens[2]); err != nil {
			return err
		}
	}
	return p.store(place[0], place[1], v)
}

func (p *parser) store(i, j int, v float64) error {
	if p.mirror < 0 && i == j && v != 0 {
		return p.Errorf("a skew-symmetric matrix cannot have an entry on its diagonal")
	}
	if err := p.Store(&p.entries, i, j, v); err != nil || p.mirror == 0 || i == j {
		return err
	}
	mixed := p.below && p.above
	if p.below, p.above = p.below || i > j, p.above || i < j; p.below && p.above && !mixed {
		p.Warnf("the matrix has symmetry and entries in both triangles; each is mirrored, and repeats add up")
	}
	return p.Store(&p.entries, j, i, p.mirror*v)
}
