package lu

import (
	"math"
	"math/bits"
)

// Vector is a dense vector that knows where it is not zero. A bit for each entry lets a
// triangular solve visit only those, in order, at 64 entries a word.
type Vector struct {
	Values []float64
	// Index lists the entries that are not zero, in rising order, as of the last Collect.
	Index []int32
	dust  float64
	marks []uint64
}

// span is the number of words of marks that are passed over at once if all are empty.
const span = 8

// next returns the first word from w on that has a mark, or the number of words.
func (v *Vector) next(w int) int {
	for marks := v.marks; w < len(marks) && marks[w] == 0; {
		if w++; w%span == 0 {
			for w < len(marks) && empty((*[span]uint64)(marks[w:])) {
				w += span
			}
		}
	}
	return w
}

// previous returns the last word up to w that has a mark, or −1.
func (v *Vector) previous(w int) int {
	for marks := v.marks; w >= 0 && marks[w] == 0; w-- {
		for w%span == 0 && w > 0 && empty((*[span]uint64)(marks[w-span:])) {
			w -= span
		}
	}
	return w
}

func empty(m *[span]uint64) bool { return m[0]|m[1]|m[2]|m[3]|m[4]|m[5]|m[6]|m[7] == 0 }

// NewVector returns n zeros. Entries up to the size of dust will be dropped as rounding.
func NewVector(n int, dust float64) *Vector {
	return &Vector{Values: make([]float64, n), dust: dust, marks: make([]uint64, (n/64/span+1)*span)}
}

// Add adds to an entry.
func (v *Vector) Add(i int32, x float64) {
	v.Values[i] += x
	v.marks[i>>6] |= 1 << (i & 63)
}

// AddLine adds factor times a row or column.
func (v *Vector) AddLine(factor float64, line []Entry) {
	values, marks := v.Values, v.marks
	for _, e := range line {
		values[e.Index] += float64(factor * e.Value)
		marks[e.Index>>6] |= 1 << (e.Index & 63)
	}
}

// Collect drops the dust, and lists the rest.
func (v *Vector) Collect() {
	v.Index = v.Index[:0]
	for w := v.next(0); w < len(v.marks); w = v.next(w + 1) {
		for word := v.marks[w]; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			if math.Abs(v.Values[i]) <= v.dust {
				v.Values[i], v.marks[w] = 0, v.marks[w]&^(word&-word)
			} else {
				v.Index = append(v.Index, int32(i))
			}
		}
	}
}

// Clear zeroes a vector that has been collected.
func (v *Vector) Clear() {
	for _, i := range v.Index {
		v.Values[i], v.marks[i>>6] = 0, 0
	}
	v.Index = v.Index[:0]
}

// sweepUp solves with a triangle whose line k reaches only later entries, and returns the work.
func (v *Vector) sweepUp(triangle *Lines, diagonal []float64) (work int) {
	marks := v.marks
	for w := v.next(0); w < len(marks); w = v.next(w + 1) {
		for seen := uint64(0); marks[w] != seen; {
			bit := bits.TrailingZeros64(marks[w] &^ seen)
			seen |= 1 << bit
			work += v.eliminate(int32(w<<6+bit), triangle, diagonal)
		}
	}
	return work
}

// sweepDown is sweepUp for lines that reach only earlier entries.
func (v *Vector) sweepDown(triangle *Lines, diagonal []float64) (work int) {
	marks := v.marks
	for w := v.previous(len(marks) - 1); w >= 0; w = v.previous(w - 1) {
		for seen := uint64(0); marks[w] != seen; {
			bit := bits.Len64(marks[w]&^seen) - 1
			seen |= 1 << bit
			work += v.eliminate(int32(w<<6+bit), triangle, diagonal)
		}
	}
	return work
}

func (v *Vector) eliminate(k int32, triangle *Lines, diagonal []float64) (work int) {
	x := v.Values[k]
	if math.Abs(x) <= v.dust {
		v.Values[k] = 0
		return 2
	}
	if diagonal != nil {
		x /= diagonal[k]
		v.Values[k] = x
	}
	line := triangle.At(k)
	v.AddLine(-x, line)
	return 6 + len(line)
}
