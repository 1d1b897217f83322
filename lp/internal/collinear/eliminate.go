package collinear

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// A combination is factors on a block's columns, with what they sum to in the sampled rows.
type combination struct {
	factors, sums []float64
	pivot         int // the sampled row that it clears from later columns
	// parts are the sizes of what has been added up in each sampled row: its column's entry, and the multiples of earlier sums.
	// Counts says how many of those are not 0.
	parts  []float64
	counts []int
}

func (c *combination) addPart(r int, part float64) {
	if part != 0 {
		c.parts[r] += math.Abs(part)
		c.counts[r]++
	}
}

// elimination is Gaussian elimination on the columns of a block. It runs on a sample of the rows.
type elimination struct {
	*block
	sample  []int
	scale   []float64 // of each sampled row
	largest []float64 // of each column
	earlier []combination
}

// eliminate returns the directions among a block's columns, if any of them matters.
func (s *search) eliminate(b *block) (f finding) {
	e, least, matters := newElimination(b), leastCancellation(b.values), false
	keep := func(d Direction, left float64) {
		_, exponent := math.Frexp(left)
		f.directions, f.worth, matters = append(f.directions, d), f.worth-exponent*exponent*exponent, matters || s.matters(b, d, left)
	}
	for k := range b.columns {
		if len(e.earlier) == len(e.sample) {
			break
		}
		c, sampled := e.reduce(k)
		if sampled.everywhere <= least && s.widen(e, c, least) {
			c, sampled = e.reduce(k)
		}
		if factors := e.dependence(c, sampled, least); factors != nil {
			if direction, left := s.alongCosts(b, factors, least < dependent); direction != nil && s.matters(b, direction, left) {
				keep(direction, left)
			}
			continue
		}
		if left, largest := s.confirm(e, c, sampled, least); left <= worthwhile && largest > 0 {
			keep(b.direction(c.factors, 1/program.PowerOfTwo(largest)), s.withCosts(b, c.factors, left))
		}
		e.earlier = append(e.earlier, c)
	}
	if !matters {
		return finding{}
	}
	return f
}

// dependence returns a combination's factors if nothing is left of it in the sample, and otherwise nil. If its large factors
// cancel by themselves, the rest are only the rounding of the elimination.
func (e *elimination) dependence(c combination, sampled cancellation, least float64) []float64 {
	switch {
	case sampled.everywhere <= least:
		return c.factors
	case sampled.cancelling > dust && sampled.outliers == 0:
		return nil
	}
	largest := 0.0
	for k, factor := range c.factors {
		largest = max(largest, math.Abs(factor)*e.largest[k])
	}
	factors, dusty := slices.Clone(c.factors), false
	for k, factor := range factors[:len(factors)-1] {
		if factor != 0 && math.Abs(factor)*e.largest[k] < dust*largest {
			factors[k], dusty = 0, true
		}
	}
	for r := 0; dusty && r < len(e.sample); r++ {
		sum, terms, _ := exactSum(e.row(e.sample[r]), factors)
		dusty = math.Abs(sum) <= least*terms
	}
	if !dusty {
		return nil
	}
	return factors
}

// costOf returns the cost of a combination, and the sum of the sizes of its terms.
func (s *search) costOf(b *block, factors []float64) (sum, terms float64) {
	costs := make([]float64, len(factors))
	for k := range costs {
		costs[k] = s.cost(b.columns[k])
	}
	sum, terms, _ = exactSum(costs, factors)
	return sum, terms
}

// withCosts returns what counts as left of a combination. If its costs cancel, it does harm whatever is left of its columns,
// because a reduced cost is held only to a part of its cost. The finish makes up for that, but a cone program has none.
func (s *search) withCosts(b *block, factors []float64, left float64) float64 {
	if s.Cones == nil {
		return left
	}
	if sum, terms := s.costOf(b, factors); math.Abs(sum) < inMostRows*terms {
		return min(left, inMostRows)
	}
	return left
}

// alongCosts returns the direction of columns that are dependent, if their costs nearly cancel too, with what is left of those.
func (s *search) alongCosts(b *block, factors []float64, exactly bool) (d Direction, left float64) {
	sum, terms := s.costOf(b, factors)
	// A reduced cost is held only to the tolerance of the objective's unit, even where the cost is 0. That is no reason to
	// magnify the rounding of columns that are not dependent exactly.
	units := 0.0
	for k := 0; exactly && sum != 0 && k < len(factors); k++ {
		units += math.Abs(factors[k] * s.objectiveUnit())
	}
	if left = math.Abs(sum) / (terms + units); !(math.Abs(sum) > dependent*terms && left <= inMostRows) {
		return nil, 1
	}
	return b.direction(factors, 1/program.PowerOfTwo(math.Abs(sum))), left
}

// widen adds a row to the sample in which something is left of a combination, and reports whether it has found one.
func (s *search) widen(e *elimination, c combination, least float64) bool {
	work := len(e.rows) * len(c.factors)
	if len(e.sample) == len(e.rows) || work > s.work {
		return false
	}
	s.work -= work
	for r := range e.rows {
		// The rounding of the factors leaves something in every row, even of exact numbers.
		if sum, terms, _ := exactSum(e.row(r), c.factors); math.Abs(sum) > max(least, dependent)*terms {
			e.take(r)
			return true
		}
	}
	return false
}

// confirm returns how much of a combination is left in all of a block's rows, and its largest sum where it cancels. That is 0
// unless it is a direction.
func (s *search) confirm(e *elimination, c combination, sampled cancellation, least float64) (left, largest float64) {
	pivots, factors := len(e.earlier), c.factors
	if sampled.everywhere > worthwhile && sampled.mostly(pivots) > inMostRows || e.inherits(c) {
		return 1, 0
	}
	var whole cancellation
	var cancelling, anywhere, largestTerms float64 // the first two are the largest sums
	swallows := true                               // nothing is left but in the last column's own rows
	for r := range e.rows {
		sum, terms, count := exactSum(e.row(r), factors)
		whole.add(sum, terms, count)
		swallows = swallows && (math.Abs(sum) <= worthwhile*terms || count == 1 && e.row(r)[len(factors)-1] != 0)
		if !slices.Contains(e.columns, e.rows[r]-len(s.RowLower)) { // a column's own row of Q has its size squared
			largestTerms = max(largestTerms, terms)
		}
		if anywhere = max(anywhere, math.Abs(sum)); math.Abs(sum) <= worthwhile*terms {
			cancelling = max(cancelling, math.Abs(sum))
		}
	}
	switch {
	case whole.everywhere <= worthwhile && s.Cones != nil && anywhere <= amongBounded*largestTerms:
		return min(whole.everywhere, anywhere/largestTerms), anywhere // its deepest rows count, for the reason below
	case whole.everywhere <= worthwhile:
		return whole.everywhere, anywhere
	case whole.mostly(pivots) > inMostRows:
		return 1, 0
	case sampled.cancelling > partialMargin*least:
		return whole.cancelling, cancelling
	case anywhere <= least*largestTerms:
		return 1, 0
	}
	// The columns cancel exactly where they meet, as many do. That does harm only if a free variable can make up
	// for a long step of the last, and if little else is left of that.
	for k, factor := range factors[:len(factors)-1] {
		if factor != 0 && !s.free(e.columns[k]) {
			return 1, 0
		}
	}
	left = s.evenCancellation(e.block, factors)
	// A cone program has no finish to make up for a direction too few. So a column that has taken in the whole of some others
	// counts in the units that it has, too.
	if s.Cones != nil && swallows {
		left = min(left, anywhere/largestTerms)
	}
	if left = s.withCosts(e.block, factors, left); left > inMostRows {
		return 1, 0
	}
	return left, anywhere
}

func newElimination(b *block) *elimination {
	e, sample := &elimination{block: b, largest: make([]float64, len(b.columns))}, b.sample()
	for _, row := range sample {
		for k, v := range b.row(row) {
			e.largest[k] = max(e.largest[k], math.Abs(v))
		}
	}
	for _, row := range sample {
		e.take(row)
	}
	return e
}

// take adds a row to the sample.
func (e *elimination) take(row int) {
	scale := 0.0
	for k, v := range e.row(row) {
		if v != 0 {
			scale = max(scale, math.Abs(v)/max(e.largest[k], math.Abs(v)))
		}
	}
	e.sample, e.scale = append(e.sample, row), append(e.scale, scale)
	for k := range e.earlier {
		c := &e.earlier[k]
		sum, _, _ := exactSum(e.row(row), c.factors)
		c.sums = append(c.sums, sum)
	}
}

// reduce clears the earlier pivots from column k, and returns what is left with its cancellation in the sample.
func (e *elimination) reduce(k int) (c combination, left cancellation) {
	c = combination{factors: make([]float64, k+1), sums: make([]float64, len(e.sample)), parts: make([]float64, len(e.sample)), counts: make([]int, len(e.sample))}
	c.factors[k] = 1
	for r, row := range e.sample {
		c.sums[r] = e.row(row)[k]
		c.addPart(r, c.sums[r])
	}
	e.clearPivots(&c)
	if left = e.choosePivot(&c); left.mostly(len(e.earlier)) > worthwhile {
		return c, left
	}
	// So much has cancelled that the sums are mostly rounding. Form them exactly, and clear the pivots again.
	for r, row := range e.sample {
		c.sums[r], _, _ = exactSum(e.row(row), c.factors)
	}
	parts, counts := slices.Clone(c.parts), slices.Clone(c.counts)
	e.clearPivots(&c)
	c.parts, c.counts = parts, counts
	return c, e.choosePivot(&c)
}

func (e *elimination) clearPivots(c *combination) {
	for _, earlier := range e.earlier {
		multiple := c.sums[earlier.pivot] / earlier.sums[earlier.pivot]
		for r, v := range earlier.sums {
			c.sums[r] -= float64(multiple * v)
			c.addPart(r, multiple*v)
		}
		for k, v := range earlier.factors {
			c.factors[k] -= float64(multiple * v)
		}
		c.sums[earlier.pivot] = 0
	}
}

// inherits reports whether a combination cancels only because it holds a multiple of an earlier one that does. An ordinary
// feature beside timestamps is such, and needs no direction of its own.
func (e *elimination) inherits(c combination) bool {
	var own cancellation
	for r, parts := range c.parts {
		own.add(c.sums[r], parts, c.counts[r])
	}
	return own.mostly(len(e.earlier)) > worthwhile
}

// choosePivot takes the combination's largest sum for its pivot, and returns its cancellation.
func (e *elimination) choosePivot(c *combination) (left cancellation) {
	largest := 0.0
	for r, sum := range c.sums {
		if size := math.Abs(sum) / e.scale[r]; size > largest {
			largest, c.pivot = size, r
		}
		terms, count, row := 0.0, 0, e.row(e.sample[r])
		for k, factor := range c.factors {
			if term := math.Abs(factor * row[k]); term > 0 {
				terms, count = terms+term, count+1
			}
		}
		left.add(sum, terms, count)
	}
	return left
}

// matters reports whether a direction cancels enough to do harm, and whether the bounds let it be followed far.
func (s *search) matters(b *block, d Direction, left float64) bool {
	// What is left of the direction is near 1, so each of its terms is near 1/left.
	forward, backward, bounded, members := math.Inf(1), math.Inf(1), 0, 0
	for _, t := range d {
		if s.isMember(t.Column) {
			members++
		}
		lower, upper := s.Lower[t.Column], s.Upper[t.Column]
		from := min(max(0, lower), upper)
		up, down := upper-from, from-lower
		if t.Factor < 0 {
			up, down = down, up
		}
		forward, backward = min(forward, up/math.Abs(t.Factor)), min(backward, down/math.Abs(t.Factor))
		if !s.free(t.Column) {
			bounded++
		}
	}
	if members > 1 {
		return false // their cones tell them apart, and keep them short
	}
	most := amongBounded
	if bounded < 2 {
		most = amongFree
	}
	var limits program.Sizes
	for _, i := range b.rows {
		if i < len(s.RowLower) {
			limits.Add(s.RowLower[i])
			limits.Add(s.RowUpper[i])
		}
	}
	return left <= most && max(forward, backward)/left >= farReach*limits.Median()
}
