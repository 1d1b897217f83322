package lu

import (
	"math"
	"math/bits"
)

// A sweep solves with a triangle by visiting the marked entries, and a pass by visiting all. Each returns its work.

// sweepUp is for a triangle whose line k reaches only later entries. It stops at the end.
func (v *Vector) sweepUp(triangle *Lines, inverses []float64, end int) (work int) {
	marks := v.marks
	for w := v.next(0); w < len(marks); w = v.next(w + 1) {
		for seen := uint64(0); marks[w] != seen; {
			bit := bits.TrailingZeros64(marks[w] &^ seen)
			if w<<6+bit >= end {
				return work
			}
			seen |= 1 << bit
			work += v.eliminate(int32(w<<6+bit), triangle, inverses)
		}
	}
	return work
}

// sweepDown is for lines that reach only earlier entries.
func (v *Vector) sweepDown(triangle *Lines, inverses []float64) (work int) {
	marks := v.marks
	for w := v.previous(len(marks) - 1); w >= 0; w = v.previous(w - 1) {
		for seen := uint64(0); marks[w] != seen; {
			bit := bits.Len64(marks[w]&^seen) - 1
			seen |= 1 << bit
			work += v.eliminate(int32(w<<6+bit), triangle, inverses)
		}
	}
	return work
}

func (v *Vector) eliminate(k int32, triangle *Lines, inverses []float64) (work int) {
	values, marks := v.Values, v.marks
	x := values[k]
	if inverses != nil {
		x *= inverses[k]
	}
	if v.negligible(x) {
		values[k] = 0
		return 2
	}
	values[k] = x
	line := triangle.At(k)
	for _, e := range line {
		values[e.Index] -= float64(x * e.Value)
		marks[e.Index>>6] |= 1 << (e.Index & 63)
	}
	return 5 + len(line)
}

// pass is for a unit triangle, whose lines are listed in the order to take them.
func (v *Vector) pass(triangle *Lines, lines []int32) (work int) {
	values := v.Values
	for _, k := range lines {
		if x := values[k]; !v.negligible(x) {
			work += subtractLine(values, x, triangle.At(k))
		}
	}
	return work + len(lines)
}

func (v *Vector) passUp(triangle *Lines, inverses []float64) (work int) {
	values := v.Values
	for k, inverse := range inverses {
		x := float64(values[k] * inverse)
		values[k] = x
		if !v.negligible(x) {
			work += subtractLine(values, x, triangle.At(int32(k)))
		}
	}
	return work + len(inverses)/2
}

// passDown is told how many of the first lines are empty, as those of logical columns are.
func (v *Vector) passDown(triangle *Lines, inverses []float64, empty int) (work int) {
	values, ends, dust := v.Values[:len(inverses)], triangle.ends[:len(inverses)+1], v.dust
	for k := len(inverses) - 1; k >= empty; k-- {
		x := float64(values[k] * inverses[k])
		values[k] = x
		if math.Abs(x) > dust {
			work += subtractLine(values, x, triangle.Entries[ends[k]:ends[k+1]])
		}
	}
	for k, inverse := range inverses[:empty] {
		values[k] *= inverse
	}
	return work + len(inverses)/2
}

func subtractLine(values []float64, x float64, line []Entry) (work int) {
	for _, e := range line {
		values[e.Index] -= float64(x * e.Value)
	}
	return 3 + len(line)/2
}
