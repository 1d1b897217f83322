// Package terms minimises f(x) + Σ gᵢ(Aᵢx) by restarted, reflected Halpern PDHG. Each term has a dual yᵢ, which steps on
// the conjugate of gᵢ, and a weight ωᵢ of its own between the steps of x and those of yᵢ.
//
// Steps are in float32 for as long as that makes progress. Only the judge sets a status, and it works in float64.
package terms

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/linear"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/sparse"
)

// A Term is g(A·x).
type Term struct {
	G convex.Function
	A sparse.Linear
}

// Problem is a sum of terms, and where to start on it. X0 may be nil, and so may Y0 or any of its duals.
type Problem struct {
	F     convex.Function
	Terms []Term
	X0    []float64
	Y0    [][]float64
}

// A term has been checked.
type term struct {
	*linear.Map
	index  int // among those of the Problem
	pieces []convex.Piece
	first  int // its dual's place in y
}

// model is a Problem as the steps see it.
type model struct {
	x, y   side
	terms  []term // those that have a dual
	folded *fold  // or nil
	// constant is that of the objective.
	constant float64
	// dataSize is the size that the functions' own data give the objective, or 0. The rounding of a point that has run
	// far off could pass for any objective, and is told by being large beside that.
	dataSize float64
	// perfectFit is the most objective that counts as 0.
	perfectFit float64
}

// A side is all of x, or all the duals one after another.
type side struct {
	n        int
	segments []segment
	blocks   []block
}

// A segment is the coordinates of one piece of f, or of one g.
type segment struct {
	// The side steps on the piece itself if it is of f, and otherwise on its conjugate.
	piece, stepped convex.Piece
	// It starts at first within its side, and at row within its term's product.
	first, row, term int
}

// of returns the segment's part of a vector of its side.
func (s *segment) of(v []float64) []float64 { return v[s.first:][:s.piece.Len] }

// A block is what a worker takes at a time: a segment's groups from lo up to hi, or so many coordinates of a whole piece.
type block struct{ segment, lo, hi int }

func newModel(p *Problem) (*model, error) {
	all, err := checkTerms(p.Terms)
	if err != nil {
		return nil, err
	}
	f, err := p.F.Pieces(all[0].Cols)
	if err != nil {
		return nil, fmt.Errorf("f: %w", err)
	}
	if err := p.checkStart(all); err != nil {
		return nil, err
	}
	pieces := slices.Clone(f)
	for _, t := range all {
		pieces = append(pieces, t.pieces...)
	}
	m := &model{dataSize: dataSize(pieces), perfectFit: perfectFit(pieces)}
	f, m.terms, m.folded = foldOne(f, all)
	for _, piece := range f {
		m.constant += piece.Constant
		m.x.add(segment{piece: piece, stepped: piece, row: m.x.n})
	}
	for k := range m.terms {
		t := &m.terms[k]
		t.first = m.y.n
		for _, piece := range t.pieces {
			m.constant += piece.Constant
			m.y.add(segment{piece: piece, stepped: piece.Dual(), row: m.y.n - t.first, term: k})
		}
	}
	return m, nil
}

// dataSize sums what each piece changes by over the size of its own data. If that is nothing, a size from any other piece stands in, or else 1.
func dataSize(pieces []convex.Piece) float64 {
	var own, borrowed, greatest float64
	for _, p := range pieces {
		if size := p.Size(); size > 0 {
			own, greatest = own+float64(float64(p.Len)*size*p.Slope(size)), max(greatest, size)
		}
	}
	if own > 0 {
		return own
	}
	for _, p := range pieces {
		size := cmp.Or(greatest, 1)
		borrowed += float64(float64(p.Len) * size * p.Slope(size))
	}
	return borrowed
}

// perfectFit sums what each piece gains if its argument is off by the rounding of its data. A barrier is steeper near 0 than at
// its data, so the lesser slope counts.
func perfectFit(pieces []convex.Piece) (sum float64) {
	for _, p := range pieces {
		if size := p.Size(); size > 0 {
			off := dataRounding * size
			sum += float64(float64(p.Len) * off * min(p.Slope(off), p.Slope(size)))
		}
	}
	return sum
}

func checkTerms(given []Term) (all []term, err error) {
	if len(given) == 0 {
		return nil, errors.New("there is no term, and so nothing gives x its length")
	}
	for k, g := range given {
		t := term{index: k}
		if t.Map, err = linear.New(g.A); err == nil {
			t.pieces, err = g.G.Pieces(t.Rows)
		}
		if err != nil {
			return nil, fmt.Errorf("term %d: %w", k, err)
		}
		if all = append(all, t); t.Cols != all[0].Cols {
			return nil, fmt.Errorf("term %d: its operator has %d columns, but that of term 0 has %d", k, t.Cols, all[0].Cols)
		}
	}
	return all, nil
}

func (p *Problem) checkStart(all []term) error {
	if err := checkVector(p.X0, all[0].Cols); err != nil {
		return fmt.Errorf("the starting x %w", err)
	}
	if p.Y0 != nil && len(p.Y0) != len(all) {
		return fmt.Errorf("the start has %d duals, for %d terms", len(p.Y0), len(all))
	}
	for k, y := range p.Y0 {
		if err := checkVector(y, all[k].Rows); err != nil {
			return fmt.Errorf("term %d: its starting dual %w", k, err)
		}
	}
	return nil
}

func checkVector(v []float64, n int) error {
	if v != nil && len(v) != n {
		return fmt.Errorf("has %d entries, want %d", len(v), n)
	}
	for i, e := range v {
		if !finite(e) {
			return fmt.Errorf("has %v at entry %d", e, i)
		}
	}
	return nil
}

// add appends a segment, and cuts it into blocks.
func (s *side) add(g segment) {
	groups, each := g.piece.Groups(), layout.BlockRows
	if g.piece.Whole() {
		groups = g.piece.Len
	} else if g.piece.Parts > fewParts {
		each = max(fewParts*each/g.piece.Parts&^(layout.Group-1), layout.Group)
	}
	for lo := 0; lo < groups; lo += each {
		s.blocks = append(s.blocks, block{len(s.segments), lo, min(lo+each, groups)})
	}
	g.first = s.n
	s.n, s.segments = s.n+g.piece.Len, append(s.segments, g)
}

// size returns the number of a block's coordinates.
func (s *side) size(b block) int {
	if p := &s.segments[b.segment].piece; !p.Whole() {
		return p.Parts * (b.hi - b.lo)
	}
	return b.hi - b.lo
}

// groups returns those that a block stands for, in work that cannot split a whole piece. Its first block has it all.
func (s *side) groups(b block) (lo, hi int, ok bool) {
	if s.segments[b.segment].piece.Whole() {
		return 0, 1, b.lo == 0
	}
	return b.lo, b.hi, true
}

// hasOwn reports whether any function is the user's.
func (m *model) hasOwn() bool {
	for _, s := range [...]*side{&m.x, &m.y} {
		for k := range s.segments {
			if s.segments[k].piece.Kind == convex.Own {
				return true
			}
		}
	}
	return false
}

// entries counts those of the stored matrices.
func (m *model) entries() (count int) {
	for _, t := range m.terms {
		count += t.Entries()
	}
	return count
}

// work estimates that of a step, in matrix entries.
func (m *model) work() int { return m.entries() + coordinateWork*(m.x.n+m.y.n) }

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
