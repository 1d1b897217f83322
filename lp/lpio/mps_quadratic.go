package lpio

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/files/text"
)

type quadraticEntry struct {
	value float64
	line  int
}

// triangleEntries reads a line of QUADOBJ or QSECTION, which give one triangle.
func (p *mpsParser) triangleEntries() error { return p.quadraticEntries(true) }

// fullEntries reads a line of QMATRIX, which gives both.
func (p *mpsParser) fullEntries() error { return p.quadraticEntries(false) }

func (p *mpsParser) quadraticEntries(mirror bool) error {
	if len(p.tokens) < 3 || len(p.tokens)%2 == 0 {
		return p.fields("a quadratic entry needs two columns and a value")
	}
	i, err := p.findColumn(p.tokens[0])
	for pairs := p.tokens[1:]; err == nil && len(pairs) > 0; pairs = pairs[2:] {
		var j int
		var v float64
		if j, err = p.findColumn(pairs[0]); err != nil {
			break
		}
		if v, err = p.Finite(pairs[1]); err != nil {
			break
		}
		if err = p.quadraticEntry(i, j, v); err == nil && mirror && i != j {
			err = p.quadraticEntry(j, i, v)
		}
	}
	return err
}

func (p *mpsParser) quadraticEntry(i, j int, v float64) error {
	place := [2]int32{int32(i), int32(j)}
	if earlier, ok := p.quadratic[place]; ok {
		return p.Errorf("the quadratic entry for %s and %s was already given on line %d",
			text.Quote(p.variables.At(i)), text.Quote(p.variables.At(j)), earlier.line)
	}
	if p.quadratic == nil {
		p.quadratic = map[[2]int32]quadraticEntry{}
	}
	p.quadratic[place] = quadraticEntry{v, p.Line}
	return p.Store(&p.q, i, j, v)
}

// finishQuadratic refuses a QMATRIX that is not symmetric to rounding: its author
// may have meant a triangle.
func (p *mpsParser) finishQuadratic() error {
	at := func(i, j int32) float64 { return p.quadratic[[2]int32{i, j}].value }
	line, first := math.MaxInt, [2]int32{}
	for place, e := range p.quadratic {
		if i, j := place[0], place[1]; e.line < line && !core.Mirrored(e.value, at(j, i), at(i, i), at(j, j)) {
			line, first = e.line, place
		}
	}
	if line == math.MaxInt {
		return nil
	}
	return p.ErrorAt(line, "QMATRIX must be symmetric, but the entry for %s and %s differs from its mirror; QUADOBJ takes one triangle",
		text.Quote(p.variables.At(int(first[0]))), text.Quote(p.variables.At(int(first[1]))))
}
