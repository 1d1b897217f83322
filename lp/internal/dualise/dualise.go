// Package dualise turns an LP into its dual, and takes points and rays back. A tall LP has a large basis, of
// which most is logical. That of its dual is small.
//
// The dual has a column for each row, or two for a row with two limits. It has a row for each column, except that a
// slack only bounds its row's multiplier. A slack has one entry, in a row that is not ranged, and lacks a bound.
// So the dual of a quantile regression has a row for each coefficient, and a box for each observation.
package dualise

import (
	"errors"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// Dual is a program's dual, set to minimise. Its columns are the multipliers of the rows, and then those of upper bounds.
type Dual struct {
	*program.Program
	primal *program.Program
	// origin is a bound of each column, or 0 if it is free. The dual's own multipliers are distances from there.
	origin []float64
	// kept is the column that each of the dual's rows stands for, and boxed lists those rows whose column has two bounds.
	kept, boxed []int
	multipliers []multiplier
}

// A multiplier is a column of the dual that belongs to one row's limit.
type multiplier struct {
	row   int
	limit program.BasisStatus // of the row, when it is on that limit
	// below and above are the slacks that set its bounds.
	below, above slack
}

// A slack is a column and its one entry. That is 0 if there is no slack.
type slack struct {
	column int
	entry  float64
}

// Rows returns the number that the dual of an LP would have.
func Rows(p *program.Program) (rows int) {
	for _, is := range slacks(p) {
		if !is {
			rows++
		}
	}
	return rows
}

// slacks reports of each column whether it is one.
func slacks(p *program.Program) []bool {
	heights := make([]uint8, len(p.Cost)) // up to 2
	for i, lower := range p.RowLower {
		columns, values := p.A.Row(i)
		plain := lower == p.RowUpper[i] || finite(lower) != finite(p.RowUpper[i])
		for k, j := range columns {
			if heights[j] == 0 && plain && values[k] != 0 {
				heights[j] = 1
			} else {
				heights[j] = 2
			}
		}
	}
	is := make([]bool, len(heights))
	for j, height := range heights {
		is[j] = height == 1 && !(finite(p.Lower[j]) && finite(p.Upper[j]))
	}
	return is
}

func finite(v float64) bool { return !math.IsInf(v, 0) }

// New returns the dual of an LP. It is an error if slacks alone show that there is no optimum, if a number overflows,
// or if there is too little memory.
func New(p *program.Program) (*Dual, error) {
	const perEntry, perLine = 32, 150 // bytes
	if err := memory.Check(perEntry*int64(p.Entries()) + perLine*int64(len(p.Cost)+len(p.RowLower))); err != nil {
		return nil, err
	}
	d := &Dual{Program: new(program.Program), primal: p, origin: make([]float64, len(p.Cost))}
	rowOf := d.addRows()
	d.addMultipliers(rowOf)
	for _, r := range d.boxed {
		j := d.kept[r]
		d.addColumn(p.Lower[j]-p.Upper[j], math.Inf(-1), 0)
	}
	for k, cost := range d.Cost {
		if lower, upper := d.Lower[k], d.Upper[k]; !(lower <= upper && math.Abs(cost)+max(lower, -upper, 0) <= math.MaxFloat64) {
			return nil, errors.New("the dual has a column that no value suits")
		}
	}
	return d, d.transpose(rowOf)
}

// addRows returns the dual's row for each column, or −1 for a slack. Such a row holds the sign of the reduced cost.
func (d *Dual) addRows() (rowOf []int) {
	p := d.primal
	rowOf = slices.Repeat([]int{-1}, len(p.Cost))
	for j, isSlack := range slacks(p) {
		lower, upper := p.Cost[j], p.Cost[j]
		switch {
		case finite(p.Lower[j]):
			d.origin[j], lower = p.Lower[j], math.Inf(-1)
		case finite(p.Upper[j]):
			d.origin[j], upper = p.Upper[j], math.Inf(1)
		}
		if isSlack {
			continue
		}
		rowOf[j] = len(d.kept)
		if finite(p.Lower[j]) && finite(p.Upper[j]) {
			d.boxed = append(d.boxed, rowOf[j])
		}
		d.kept = append(d.kept, j)
		d.RowLower, d.RowUpper = append(d.RowLower, lower), append(d.RowUpper, upper)
	}
	return rowOf
}

func (d *Dual) addColumn(cost, lower, upper float64) {
	d.Cost, d.Lower, d.Upper = append(d.Cost, cost), append(d.Lower, lower), append(d.Upper, upper)
}

func (d *Dual) addMultipliers(rowOf []int) {
	p, inf := d.primal, math.Inf(1)
	activities := make([]float64, len(p.RowLower))
	p.A.MulVec(activities, d.origin)
	for i, activity := range activities {
		add := func(status program.BasisStatus, limit, lower, upper float64) {
			if finite(limit) {
				d.addColumn(activity-limit, lower, upper)
				d.multipliers = append(d.multipliers, multiplier{row: i, limit: status})
			}
		}
		if p.RowLower[i] == p.RowUpper[i] {
			add(program.AtLower, p.RowLower[i], -inf, inf)
		} else {
			add(program.AtLower, p.RowLower[i], 0, inf)
			add(program.AtUpper, p.RowUpper[i], -inf, 0)
		}
		columns, values := p.A.Row(i)
		for k, j := range columns {
			if rowOf[j] < 0 {
				d.boundLast(slack{j, values[k]})
			}
		}
	}
}

// boundLast bounds the last multiplier, so that a slack's reduced cost has the right sign.
func (d *Dual) boundLast(s slack) {
	p, k := d.primal, len(d.Cost)-1
	bound := p.Cost[s.column] / s.entry
	raises, lowers := !finite(p.Upper[s.column]), !finite(p.Lower[s.column])
	if s.entry < 0 {
		raises, lowers = lowers, raises
	}
	if raises && bound < d.Upper[k] {
		d.Upper[k], d.multipliers[k].above = bound, s
	}
	if lowers && bound > d.Lower[k] {
		d.Lower[k], d.multipliers[k].below = bound, s
	}
}

// transpose sets the dual's matrix.
func (d *Dual) transpose(rowOf []int) (err error) {
	starts := make([]int, len(d.kept)+2)
	for _, m := range d.multipliers {
		columns, _ := d.primal.A.Row(m.row)
		for _, j := range columns {
			if rowOf[j] >= 0 {
				starts[rowOf[j]+2]++
			}
		}
	}
	for _, r := range d.boxed {
		starts[r+2]++
	}
	for r := range d.kept {
		starts[r+2] += starts[r+1]
	}
	entries, next := starts[len(starts)-1], starts[1:]
	indexes, values := make([]int, entries), make([]float64, entries)
	put := func(r, k int, value float64) {
		indexes[next[r]], values[next[r]] = k, value
		next[r]++
	}
	for k, m := range d.multipliers {
		columns, row := d.primal.A.Row(m.row)
		for at, j := range columns {
			if rowOf[j] >= 0 {
				put(rowOf[j], k, row[at])
			}
		}
	}
	for k, r := range d.boxed {
		put(r, len(d.multipliers)+k, 1)
	}
	d.A, err = sparse.NewCSR(len(d.kept), len(d.Cost), starts[:len(d.kept)+1], indexes, values)
	return err
}
