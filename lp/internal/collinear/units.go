package collinear

import "math"

// evenCancellation returns a combination's largest sum over its largest terms, once the block's rows are evened out. It
// returns 1 if there is no work left for that.
func (s *search) evenCancellation(b *block, factors []float64) float64 {
	if b.exponents == nil && !s.evenOut(b) {
		return 1
	}
	var largestSum, largestTerms float64
	for r, exponent := range b.exponents {
		sum, terms, _ := exactSum(b.row(r), factors)
		largestSum = max(largestSum, math.Ldexp(math.Abs(sum), int(exponent)))
		largestTerms = max(largestTerms, math.Ldexp(terms, int(exponent)))
	}
	return largestSum / largestTerms
}

// A size is the binary exponent of an entry of a block's rows, whichever column that is in.
type size struct {
	row, column int32
	exponent    float32
}

// evenOut sets the binary exponents that bring all entries of a block's rows nearest to 1, together with some for their
// columns, in the sense of least squares. It reports whether there was the work for that.
func (s *search) evenOut(b *block) bool {
	entries := 0
	for _, i := range b.rows {
		columns, _ := s.row(i)
		entries += len(columns)
	}
	if evenings*entries > s.work {
		return false
	}
	s.work -= evenings * entries
	sizes, width := s.sizes(b)
	rows, columns := make([]float32, len(b.rows)), make([]float32, width)
	lengths, heights := make([]float32, len(b.rows)), make([]float32, width)
	for _, e := range sizes {
		lengths[e.row]++
		heights[e.column]++
	}
	for range evenings {
		clear(rows)
		for _, e := range sizes {
			rows[e.row] -= (e.exponent + columns[e.column]) / lengths[e.row]
		}
		clear(columns)
		for _, e := range sizes {
			columns[e.column] -= (e.exponent + rows[e.row]) / heights[e.column]
		}
	}
	b.exponents = rows
	return true
}

// sizes returns those of a block's rows, and the number of columns that they are in. The limits count as one more column.
func (s *search) sizes(b *block) (sizes []size, width int) {
	if s.numbers == nil {
		s.numbers = make([]int32, len(s.Cost)+1)
	}
	var met []int
	add := func(r, j int, v float64) {
		if v == 0 || math.IsInf(v, 0) {
			return
		}
		if s.numbers[j] == 0 {
			met = append(met, j)
			s.numbers[j] = int32(len(met))
		}
		_, exponent := math.Frexp(v)
		sizes = append(sizes, size{int32(r), s.numbers[j] - 1, float32(exponent)})
	}
	for r, i := range b.rows {
		columns, values := s.row(i)
		for k, j := range columns {
			add(r, j, values[k])
		}
		if i < len(s.RowLower) {
			add(r, len(s.Cost), min(math.Abs(s.RowLower[i]), math.Abs(s.RowUpper[i])))
		}
	}
	for _, j := range met {
		s.numbers[j] = 0
	}
	return sizes, len(met)
}
