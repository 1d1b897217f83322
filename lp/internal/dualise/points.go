package dualise

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/lp/internal/program"
)

// Scaling returns the scaling of the dual's columns and then its rows, given the primal's.
func (d *Dual) Scaling(primal []float64) []float64 {
	scaling := make([]float64, 0, len(d.Cost)+len(d.kept))
	for _, m := range d.multipliers {
		scaling = append(scaling, primal[len(d.origin)+m.row])
	}
	for _, r := range d.boxed {
		scaling = append(scaling, 1/primal[d.kept[r]])
	}
	for _, j := range d.kept {
		scaling = append(scaling, primal[j])
	}
	return scaling
}

// Presolve returns the dual's point that one of the primal stands for.
func (d *Dual) Presolve(z program.Point) program.Point {
	dual := program.Point{X: make([]float64, len(d.Cost)), Y: make([]float64, len(d.kept))}
	for k, m := range d.multipliers {
		dual.X[k] = min(max(-z.Y[m.row], d.Lower[k]), d.Upper[k])
	}
	reduced := d.primal.ReducedCosts(z)
	for k, r := range d.boxed {
		dual.X[len(d.multipliers)+k] = min(reduced[d.kept[r]], 0)
	}
	for r, j := range d.kept {
		dual.Y[r] = z.X[j] - d.origin[j]
	}
	return dual
}

// Postsolve returns the primal's point.
func (d *Dual) Postsolve(z program.Point) program.Point {
	return program.Point{X: d.values(z.Y, d.origin, d.Cost), Y: d.duals(z.X)}
}

// PostsolveRay turns an improving ray into a Farkas ray of the primal, and a Farkas ray into an improving one.
func (d *Dual) PostsolveRay(ray program.Point) program.Point {
	if ray.X != nil {
		return program.Point{Y: d.duals(ray.X)}
	}
	return program.Point{X: d.values(ray.Y, make([]float64, len(d.origin)), make([]float64, len(d.Cost)))}
}

func (d *Dual) duals(x []float64) []float64 {
	y := make([]float64, len(d.primal.RowLower))
	for k, m := range d.multipliers {
		y[m.row] -= x[k]
	}
	return y
}

// values moves each kept column from the origin. Excesses are those of the rows over their limits there.
// Slacks take up what that leaves.
func (d *Dual) values(distances, origin, excesses []float64) []float64 {
	x := make([]float64, len(origin))
	for r, j := range d.kept {
		x[j] = distances[r]
	}
	for k, m := range d.multipliers {
		var sum exact.Sum
		sum.AddProduct(1, excesses[k])
		columns, values := d.primal.A.Row(m.row)
		for at, j := range columns {
			sum.AddProduct(values[at], x[j])
		}
		excess, s := sum.Value(), m.above
		if excess > 0 {
			s = m.below
		}
		if s.entry != 0 {
			x[s.column] = -excess / s.entry
		}
	}
	for j, from := range origin {
		x[j] += from
	}
	return x
}

// PresolveBasis returns nil. A basis in hand is better used on the primal.
func (d *Dual) PresolveBasis([]program.BasisStatus) []program.BasisStatus { return nil }

// PostsolveBasis returns the primal's basis, which is the complement of the dual's.
func (d *Dual) PostsolveBasis(dual []program.BasisStatus, _ program.Point) []program.BasisStatus {
	p := d.primal
	basis := slices.Repeat([]program.BasisStatus{program.Basic}, len(p.Cost)+len(p.RowLower))
	columns, rows := basis[:len(p.Cost)], basis[len(p.Cost):]
	for j := range columns {
		columns[j] = program.AtLower // or wherever its origin is
	}
	for r, j := range d.kept {
		if dual[len(d.Cost)+r] != program.Basic {
			columns[j] = program.Basic
		}
	}
	for k, r := range d.boxed {
		if dual[len(d.multipliers)+k] == program.Basic {
			columns[d.kept[r]] = program.AtUpper
		}
	}
	for k, m := range d.multipliers {
		switch {
		case dual[k] == program.Basic:
		case dual[k] == program.AtLower && m.below.entry != 0:
			columns[m.below.column] = program.Basic
		case dual[k] == program.AtUpper && m.above.entry != 0:
			columns[m.above.column] = program.Basic
		default:
			continue
		}
		rows[m.row] = m.limit
	}
	return basis
}

// PostsolveObjective returns the LP's objective that one of its dual stands for. They agree at the optimum.
func (d *Dual) PostsolveObjective(objective float64) float64 {
	return d.primal.Objective(d.origin) - objective
}
