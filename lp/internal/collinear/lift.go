package collinear

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// Lifted is an extended formulation whose columns are far from parallel. Each variable x of a direction gets a
// free partner z, which takes its place in the rows, and a link row says that x = Tz. The columns of T are the directions,
// and otherwise those of the identity. Each x keeps its index, its cost and its bounds, and the new columns and
// rows come last. So a point, a ray or a basis of the given program is the start of the lifted one's.
type Lifted struct {
	*program.Program

	given      *program.Program
	linked     []int       // the given column of each partner
	partner    map[int]int // the inverse
	t          []Direction // the columns of T
	directions []Direction
}

// PricedOut reports whether the bounds let each direction be followed only in the way that costs a great deal. An optimum
// then has no use for them, and the lifted form would only be harder.
func PricedOut(p *program.Program, directions []Direction) bool {
	return !slices.ContainsFunc(directions, func(d Direction) bool {
		var cost, least float64
		for _, t := range d {
			cost += float64(t.Factor * p.Cost[t.Column])
			least = max(least, math.Abs(p.Cost[t.Column])/amongBounded)
		}
		// The way that saves is closed if it meets a bound at once.
		closed := slices.ContainsFunc(d, func(t Term) bool {
			return t.Factor*cost > 0 && p.Lower[t.Column] >= 0 || t.Factor*cost < 0 && p.Upper[t.Column] <= 0
		})
		return !closed || math.Abs(cost) <= least
	})
}

// Lift returns the lifted form of a program. The error is for numbers that overflow.
func Lift(p *program.Program, directions []Direction) (*Lifted, error) {
	l := &Lifted{given: p, partner: map[int]int{}, directions: directions}
	for _, d := range directions {
		for _, term := range d {
			l.linked = append(l.linked, term.Column)
		}
	}
	slices.Sort(l.linked)
	l.linked = slices.Compact(l.linked)
	for k, j := range l.linked {
		l.partner[j] = k
		l.t = append(l.t, Direction{{j, 1}})
	}
	for _, d := range directions {
		l.t[l.partner[d[len(d)-1].Column]] = d
	}
	extended := func(v []float64, with float64) []float64 {
		return slices.Concat(v, slices.Repeat([]float64{with}, len(l.linked)))
	}
	l.Program = &program.Program{
		Cost: extended(p.Cost, 0), Lower: extended(p.Lower, math.Inf(-1)), Upper: extended(p.Upper, math.Inf(1)),
		RowLower: extended(p.RowLower, 0), RowUpper: extended(p.RowUpper, 0),
	}
	entries := l.rows()
	for k, d := range l.t {
		entries.Add(len(p.RowLower)+k, l.linked[k], 1)
		for _, term := range d {
			entries.Add(len(p.RowLower)+l.partner[term.Column], len(p.Cost)+k, -term.Factor)
		}
	}
	var err error
	if l.A, err = matrix(len(l.RowLower), len(l.Cost), entries); err != nil || p.Q == nil {
		return l, err
	}
	entries = new(coo.List)
	p.Q.DoNonZero(entries.Add)
	l.Q, err = matrix(len(l.Cost), len(l.Cost), entries)
	return l, err
}

func matrix(rows, cols int, entries *coo.List) (*sparse.CSR, error) {
	a := coo.Compress(rows, entries.All)
	return sparse.NewCSR(rows, cols, a.Starts, a.Columns, a.Values)
}

// rows returns the entries of the given rows, with A·T in place of the linked columns.
func (l *Lifted) rows() *coo.List {
	a, entries := l.given.A, new(coo.List)
	// A row with one entry is a bound, and stays with its variable.
	isBound := func(i int) bool {
		columns, _ := a.Row(i)
		return len(columns) == 1
	}
	a.DoNonZero(func(i, j int, v float64) {
		if _, linked := l.partner[j]; !linked || isBound(i) {
			entries.Add(i, j, v)
		}
	})
	for k, image := range Images(a, l.t) {
		for _, e := range image {
			if !isBound(e.Row) {
				entries.Add(e.Row, len(l.given.Cost)+k, e.Value)
			}
		}
	}
	return entries
}

// Scaling returns the scaling of the lifted program's columns and then its rows. It is found without the link rows,
// which hold the huge numbers and would bring them back into the other rows. Q must be convex.
func (l *Lifted) Scaling(ctx context.Context) (_ []float64, err error) {
	entries := new(coo.List)
	l.A.DoNonZero(func(i, j int, v float64) {
		if i < len(l.given.RowLower) {
			entries.Add(i, j, v)
		}
	})
	spec := l.Spec()
	spec.Unpacked, spec.Convex = true, func(*sparse.CSR, []float64) bool { return true }
	if spec.A, err = matrix(len(l.RowLower), len(l.Cost), entries); err != nil {
		return nil, err
	}
	unlinked, err := core.New(ctx, spec, 1)
	if err != nil {
		return nil, err
	}
	defer unlinked.Close()
	return l.scaleLinks(slices.Concat(unlinked.Equilibrate(ctx, true))), nil
}

// scaleLinks completes a scaling for the linked columns and the link rows.
func (l *Lifted) scaleLinks(scaling []float64) []float64 {
	partners, links := scaling[len(l.given.Cost):], scaling[len(l.Cost)+len(l.given.RowLower):]
	for _, j := range l.linked {
		scaling[j] = 0
	}
	for k, d := range l.t {
		for _, term := range d {
			scaling[term.Column] = max(scaling[term.Column], math.Abs(term.Factor*partners[k]))
		}
	}
	for k, j := range l.linked {
		links[k] = 1 / scaling[j]
	}
	return scaling
}

// Presolve returns the lifted point that a given one stands for.
func (l *Lifted) Presolve(z program.Point) program.Point {
	left := make([]float64, len(l.linked)) // of x, and then z
	links := make([]float64, len(l.linked))
	pulls := make([]float64, len(l.given.Cost))
	l.given.A.MulTransVec(pulls, z.Y)
	for k, j := range l.linked {
		left[k], links[k] = z.X[j], pulls[j]
	}
	// No direction has the own column of a later one, so T is triangular.
	for _, d := range slices.Backward(l.directions) {
		k := l.partner[d[len(d)-1].Column]
		left[k] /= d[len(d)-1].Factor
		for _, term := range d[:len(d)-1] {
			left[l.partner[term.Column]] -= float64(term.Factor * left[k])
		}
	}
	return program.Point{X: slices.Concat(z.X, left), Y: slices.Concat(z.Y, links)}
}

// Postsolve returns the given program's part of a point.
func (l *Lifted) Postsolve(z program.Point) program.Point {
	if z.X != nil {
		z.X = z.X[:len(l.given.Cost)]
	}
	if z.Y != nil {
		z.Y = z.Y[:len(l.given.RowLower)]
	}
	return z
}

// PostsolveRay is Postsolve, which serves for a ray too.
func (l *Lifted) PostsolveRay(ray program.Point) program.Point { return l.Postsolve(ray) }

// PostsolveObjective returns its argument, as the new columns cost nothing.
func (l *Lifted) PostsolveObjective(objective float64) float64 { return objective }

// PostsolveBasis returns the given program's part of a basis, or nil if that has too few or too many basic variables.
func (l *Lifted) PostsolveBasis(basis []program.BasisStatus, _ program.Point) []program.BasisStatus {
	given, basics := slices.Concat(basis[:len(l.given.Cost)], basis[len(l.Cost):][:len(l.given.RowLower)]), 0
	for _, status := range given {
		if status == program.Basic {
			basics++
		}
	}
	if basics != len(l.given.RowLower) {
		return nil
	}
	return given
}

// PresolveBasis returns the lifted basis that a given one stands for.
func (l *Lifted) PresolveBasis(given []program.BasisStatus) []program.BasisStatus {
	n, added := len(l.given.Cost), len(l.linked)
	return slices.Concat(given[:n], slices.Repeat([]program.BasisStatus{program.Basic}, added), given[n:], slices.Repeat([]program.BasisStatus{program.AtLower}, added))
}
