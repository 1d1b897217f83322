package lp

import (
	"errors"
	"fmt"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// A piece is the part of a model that a rank works on: the rows that it was given, and as many
// columns as even out the nonzeros. For [Solve] it is the model itself.
type piece struct {
	given, model  *Model
	spread        core.Spread
	rows, columns stretch
	whole         *Whole
}

// stretch moves the vectors of one side between the caller's cuts and those that the ranks work on.
type stretch struct {
	ranks          *ranks.Group
	given, working ranks.Cuts
}

// inward returns the working stretch of a vector. It is nil if no rank gives any, and else
// a rank that gives nil gives zeros.
func (s stretch) inward(v []float64) []float64 {
	if s.ranks == nil || !s.ranks.Any(v != nil) {
		return v
	}
	if lo, hi := s.given.Of(s.ranks.Rank()); v == nil {
		v = make([]float64, hi-lo)
	}
	return ranks.Recut(s.ranks, v, s.given, s.working)
}

// outward returns the caller's stretch of a vector, which is nil on all ranks or on none.
func (s stretch) outward(v []float64) []float64 {
	if v == nil {
		return nil
	}
	return ranks.Recut(s.ranks, v, s.working, s.given)
}

func newPiece(g *ranks.Group, part *Model) (s piece, err error) {
	m, n := part.A.Dims()
	if !g.Same(float64(n)) {
		return s, errors.New("lp: each rank's A must have all the columns, but their numbers differ")
	}
	s.rows = stretch{g, g.Cuts(len(part.RowLower)), g.Cuts(m)}
	s.columns = stretch{g, g.Cuts(len(part.Cost)), g.Balance(n, func(yield func(int) bool) {
		part.A.DoNonZero(func(_, j int, _ float64) { yield(j) })
	})}
	rows, columns := s.rows, s.columns
	if rows.given.Total() != rows.working.Total() || columns.given.Total() != n {
		return s, fmt.Errorf("lp: the parts have %d constraints and %d variables for a %d×%d matrix", rows.given.Total(), columns.given.Total(), rows.working.Total(), n)
	}
	s.given, s.spread = part, core.Spread{Ranks: g, Columns: columns.working}
	s.whole = &Whole{Size{rows.working.Total(), n, g.Count(part.A.NNZ())}, g.Size()}
	s.model = &Model{
		Maximize: part.Maximize, Constant: g.Sum(part.Constant), A: part.A,
		Cost: columns.inward(part.Cost), Lower: columns.inward(part.Lower), Upper: columns.inward(part.Upper),
		RowLower: rows.inward(part.RowLower), RowUpper: rows.inward(part.RowUpper),
	}
	var squares []float64
	if part.Q != nil {
		squares = make([]float64, len(part.Cost))
		part.Q.DoNonZero(func(j, _ int, q float64) { squares[j] += q })
	}
	if squares = columns.inward(squares); squares != nil {
		var diagonal triplets
		for j, q := range squares {
			diagonal.add(j, j, q)
		}
		s.model.Q, err = diagonal.matrix(len(squares), len(squares))
	}
	return s, g.Agree(err)
}
