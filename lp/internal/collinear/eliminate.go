package collinear

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/lp/internal/program"
)

// A combination is factors on a block's columns, with what they sum to in the sampled rows.
type combination struct {
	factors, sums []float64
	pivot         int // the sampled row that it clears from later columns
}

// elimination is Gaussian elimination on the columns of a block. It runs on a sample of the rows.
type elimination struct {
	*block
	sample  []int
	scale   []float64 // of each sampled row
	earlier []combination
}

// eliminate returns the directions among a block's columns, if any of them matters.
func (s *search) eliminate(b *block) (directions []Direction) {
	e := newElimination(b)
	least := wholeDependent
	if slices.ContainsFunc(b.values, func(v float64) bool { return v != math.Trunc(v) || math.Abs(v) > 1<<53 }) {
		least = dependent
	}
	matters := false
	for k := range b.columns {
		if len(e.earlier) == len(e.sample) {
			break
		}
		c, cancellation := e.reduce(k)
		if cancellation <= least {
			continue
		}
		e.earlier = append(e.earlier, c)
		if cancellation > worthwhile {
			continue
		}
		cancellation, largest := b.cancellation(c.factors)
		if cancellation > worthwhile || !(largest > 0) {
			continue
		}
		direction := b.direction(c.factors, 1/program.PowerOfTwo(largest))
		directions = append(directions, direction)
		matters = matters || s.matters(b, direction, cancellation)
	}
	if !matters {
		return nil
	}
	return directions
}

func newElimination(b *block) *elimination {
	size := min(len(b.rows), 2*len(b.columns)+spareRows)
	e := &elimination{block: b, sample: make([]int, size), scale: make([]float64, size)}
	largest := make([]float64, len(b.columns))
	for r := range e.sample {
		e.sample[r] = int(int64(r) * int64(len(b.rows)-1) / int64(max(size-1, 1)))
		for k, v := range b.row(e.sample[r]) {
			largest[k] = max(largest[k], math.Abs(v))
		}
	}
	for r, row := range e.sample {
		for k, v := range b.row(row) {
			if v != 0 {
				e.scale[r] = max(e.scale[r], math.Abs(v)/largest[k])
			}
		}
	}
	return e
}

// reduce clears the earlier pivots from column k, and returns what is left with its cancellation in the sample.
func (e *elimination) reduce(k int) (c combination, cancellation float64) {
	c = combination{factors: make([]float64, k+1), sums: make([]float64, len(e.sample))}
	c.factors[k] = 1
	for r, row := range e.sample {
		c.sums[r] = e.row(row)[k]
	}
	e.clearPivots(&c)
	cancellation = e.choosePivot(&c)
	if cancellation > worthwhile {
		return c, cancellation
	}
	// So much has cancelled that the sums are mostly rounding. Form them exactly, and clear the pivots again.
	for r, row := range e.sample {
		c.sums[r], _ = exactSum(e.row(row), c.factors)
	}
	e.clearPivots(&c)
	return c, e.choosePivot(&c)
}

func (e *elimination) clearPivots(c *combination) {
	for _, earlier := range e.earlier {
		multiple := c.sums[earlier.pivot] / earlier.sums[earlier.pivot]
		for r, v := range earlier.sums {
			c.sums[r] -= float64(multiple * v)
		}
		for k, v := range earlier.factors {
			c.factors[k] -= float64(multiple * v)
		}
		c.sums[earlier.pivot] = 0
	}
}

// choosePivot takes the combination's largest sum for its pivot, and returns its cancellation.
func (e *elimination) choosePivot(c *combination) (cancellation float64) {
	largest := 0.0
	for r, sum := range c.sums {
		if sum == 0 {
			continue
		}
		if size := math.Abs(sum) / e.scale[r]; size > largest {
			largest, c.pivot = size, r
		}
		terms, row := 0.0, e.row(e.sample[r])
		for k, factor := range c.factors {
			terms += math.Abs(factor * row[k])
		}
		cancellation = max(cancellation, math.Abs(sum)/terms)
	}
	return cancellation
}

// cancellation returns that of a combination over all the rows, and its largest sum.
func (b *block) cancellation(factors []float64) (cancellation, largest float64) {
	for r := range b.rows {
		if sum, terms := exactSum(b.row(r), factors); sum != 0 {
			cancellation, largest = max(cancellation, math.Abs(sum)/terms), max(largest, math.Abs(sum))
		}
	}
	return cancellation, largest
}

func exactSum(row, factors []float64) (sum, terms float64) {
	var total exact.Sum
	for k, factor := range factors {
		total.AddProduct(row[k], factor)
		terms += math.Abs(row[k] * factor)
	}
	return total.Value(), terms
}

func (b *block) direction(factors []float64, scale float64) (d Direction) {
	for k, factor := range factors {
		if factor != 0 {
			d = append(d, Term{b.columns[k], factor * scale})
		}
	}
	return d
}

// matters reports whether a direction cancels enough to do harm, and whether the bounds let it be followed far.
func (s *search) matters(b *block, d Direction, cancellation float64) bool {
	// What is left of the direction is near 1, so each of its terms is near 1/cancellation.
	forward, backward, free := math.Inf(1), math.Inf(1), true
	for _, t := range d {
		lower, upper := s.Lower[t.Column], s.Upper[t.Column]
		from := min(max(0, lower), upper)
		up, down := upper-from, from-lower
		if t.Factor < 0 {
			up, down = down, up
		}
		forward, backward = min(forward, up/math.Abs(t.Factor)), min(backward, down/math.Abs(t.Factor))
		free = free && s.free(t.Column)
	}
	if free {
		return cancellation <= amongFree
	}
	var limits program.Sizes
	for _, i := range b.rows {
		limits.Add(s.RowLower[i])
		limits.Add(s.RowUpper[i])
	}
	return cancellation <= amongBounded && max(forward, backward)/cancellation >= farReach*limits.Median()
}
