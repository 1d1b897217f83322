package judge

import (
	"math"

	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/form"
)

// A tie is an equality that passes one variable on through another. If the variable is in a direction, it is huge beside the limits
// of its other rows, and a miss that is slight in the tie would be worth much in those. So the tie's floor is in their units.
type tie struct {
	row   int // in working order
	floor float64
}

// findTies returns the ties on the columns of the directions, given the size of each row's limit.
func (im *images) findTies(m *form.View, limits []float64) (ties []tie) {
	isTie := func(i int) bool {
		columns, _ := m.A.Row(i)
		return len(columns) == 2 && m.RowLower[i] == m.RowUpper[i]
	}
	// The image of a direction of one column is that column of A.
	var alone []collinear.Direction
	seen := make([]bool, len(m.Cost))
	for _, direction := range m.Directions {
		for _, t := range direction {
			if !seen[t.Column] {
				alone, seen[t.Column] = append(alone, collinear.Direction{{Column: t.Column, Factor: 1}}), true
			}
		}
	}
	for _, column := range collinear.Images(m.A, alone) {
		var tied, others []collinear.Entry
		for _, e := range column {
			if isTie(e.Row) {
				tied = append(tied, e)
			} else {
				others = append(others, e)
			}
		}
		step := stride(limits, others)
		for k := 0; k < len(tied) && step > 0; k++ {
			ties = append(ties, tie{im.row(tied[k].Row), step * math.Abs(tied[k].Value)})
		}
	}
	return ties
}

// tieFloors returns the ties, each with its rounding added to its floor. It needs the rows' floors to hold the sizes of their terms.
func (f *floors) tieFloors(tol float64) (ties []tie) {
	if f.along == nil {
		return nil
	}
	for _, t := range f.along.ties {
		ties = append(ties, tie{t.row, t.floor + float64(Rounding/tol*f.rows.Floor[t.row])})
	}
	return ties
}
