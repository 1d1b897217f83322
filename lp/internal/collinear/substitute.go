package collinear

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// Substituted is a cone program in the variables z, where x = Tz and T is as in [Lifted]. It has no link rows, whose huge
// numbers an interior point could not bear. The bounds of each x of a direction become a row, after the given ones.
type Substituted struct {
	*program.Program
	program.NoBasis

	given      *program.Program
	directions []Direction
	// bounded has the variable of each added row.
	bounded []int
}

// own returns the term of the column that a direction replaces.
func (d Direction) own() Term { return d[len(d)-1] }

// Substitute returns a program with each direction in the place of its own column. The error is for numbers that overflow.
func Substitute(p *program.Program, directions []Direction) (_ *Substituted, err error) {
	s := &Substituted{Program: new(*p), given: p, directions: directions}
	s.Cost, s.Lower, s.Upper = slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper)
	s.RowLower, s.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for _, d := range directions {
		for _, t := range d {
			s.moveBounds(t.Column)
		}
		s.Cost[d.own().Column] = d.Dot(p.Cost)
	}
	if s.A, err = s.rowsOf(p.A); err != nil {
		return nil, err
	}
	if p.Unrotated != nil {
		s.Unrotated = &program.Unrotated{Apexes: slices.Concat(p.Unrotated.Apexes, s.RowLower[len(p.RowLower):])}
		if s.Unrotated.A, err = s.rowsOf(p.Unrotated.A); err != nil {
			return nil, err
		}
	}
	if p.Q != nil {
		s.Q, err = s.curvature()
	}
	return s, err
}

// moveBounds makes a row of a variable's bounds, if it still has any.
func (s *Substituted) moveBounds(j int) {
	if math.IsInf(s.Lower[j], -1) && math.IsInf(s.Upper[j], 1) {
		return
	}
	s.bounded = append(s.bounded, j)
	s.RowLower, s.RowUpper = append(s.RowLower, s.Lower[j]), append(s.RowUpper, s.Upper[j])
	s.Lower[j], s.Upper[j] = math.Inf(-1), math.Inf(1)
}

// rowsOf returns the given rows and then those of the bounds, in the terms of z.
func (s *Substituted) rowsOf(given *sparse.CSR) (*sparse.CSR, error) {
	entries := new(coo.List)
	given.DoNonZero(entries.Add)
	for k, j := range s.bounded {
		entries.Add(len(s.given.RowLower)+k, j, 1)
	}
	a, err := matrix(len(s.RowLower), len(s.Cost), entries)
	if err != nil {
		return nil, err
	}
	return s.timesT(a)
}

// timesT returns a·T.
func (s *Substituted) timesT(a *sparse.CSR) (*sparse.CSR, error) {
	entries, replaced := new(coo.List), make([]bool, len(s.Cost))
	for k, image := range Images(a, s.directions) {
		j := s.directions[k].own().Column
		replaced[j] = true
		for _, e := range image {
			entries.Add(e.Row, j, e.Value)
		}
	}
	a.DoNonZero(func(i, j int, v float64) {
		if !replaced[j] {
			entries.Add(i, j, v)
		}
	})
	rows, columns := a.Dims()
	return matrix(rows, columns, entries)
}

// curvature returns TᵀQT. Its two triangles are rounded apart, so each entry is their mean.
func (s *Substituted) curvature() (*sparse.CSR, error) {
	q, err := s.timesT(s.given.Q)
	if err == nil {
		q, err = s.timesT(q.Transpose())
	}
	if err != nil {
		return nil, err
	}
	halves := new(coo.List)
	q.DoNonZero(func(i, j int, v float64) {
		halves.Add(i, j, v/2)
		halves.Add(j, i, v/2)
	})
	return matrix(len(s.Cost), len(s.Cost), halves)
}

// Presolve returns the point that a given one stands for. The added rows get no multipliers.
func (s *Substituted) Presolve(given program.Point) program.Point {
	z := slices.Clone(given.X)
	// No direction has the own column of a later one, so T is triangular.
	for _, d := range slices.Backward(s.directions) {
		own := d.own()
		z[own.Column] /= own.Factor
		for _, t := range d[:len(d)-1] {
			z[t.Column] -= float64(t.Factor * z[own.Column])
		}
	}
	return program.Point{X: z, Y: slices.Concat(given.Y, make([]float64, len(s.bounded)))}
}

// Postsolve returns the given program's point.
func (s *Substituted) Postsolve(z program.Point) program.Point {
	if z.X != nil {
		z.X = s.variables(z.X)
	}
	if z.Y != nil {
		z.Y = z.Y[:len(s.given.RowLower)]
	}
	if z.Tail != nil {
		z.Tail = z.Tail[:len(z.Y)]
	}
	return z
}

// variables returns Tz.
func (s *Substituted) variables(z []float64) []float64 {
	x := slices.Clone(z)
	for _, d := range s.directions {
		own := d.own()
		x[own.Column] = float64(own.Factor * z[own.Column])
		for _, t := range d[:len(d)-1] {
			x[t.Column] += float64(t.Factor * z[own.Column])
		}
	}
	return x
}

// PostsolveRay is Postsolve, which serves for a ray too.
func (s *Substituted) PostsolveRay(ray program.Point) program.Point { return s.Postsolve(ray) }

// PostsolveObjective returns its argument, as the objective is the same.
func (s *Substituted) PostsolveObjective(objective float64) float64 { return objective }
