package lu

import (
	"math/bits"

	"github.com/saddle/saddle/internal/machine/panel"
)

// Vector is a dense vector that knows where it is not zero. A bit for each entry lets a
// triangular solve visit only those, in order, at 64 entries a word. One that has lately
// been dense keeps no marks, and is visited in full.
type Vector struct {
	Values []float64
	// Index lists the entries that are not zero, in rising order, as of the last Collect.
	Index []int32
	dust  float64
	marks []uint64
	// length is the number of entries in use, without the room for updates.
	length  int
	density float64
	dense   bool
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

// before returns the last entry before k that may not be 0, or −1.
func (v *Vector) before(k int32) int32 {
	if v.dense || k == 0 {
		return k - 1
	}
	w := int(k-1) >> 6
	word := v.marks[w] << (63 - (k-1)&63) >> (63 - (k-1)&63)
	if word == 0 {
		if w = v.previous(w - 1); w < 0 {
			return -1
		}
		word = v.marks[w]
	}
	return int32(w<<6 + bits.Len64(word) - 1)
}

func empty(m *[span]uint64) bool { return m[0]|m[1]|m[2]|m[3]|m[4]|m[5]|m[6]|m[7] == 0 }

// NewVector returns n zeros. Entries up to the size of dust will be dropped as rounding.
func NewVector(n int, dust float64) *Vector {
	return &Vector{Values: make([]float64, slots(n)), Index: make([]int32, 0, slots(n)), dust: dust, marks: make([]uint64, (slots(n)/64/span+1)*span), length: n}
}

// Add adds to an entry.
func (v *Vector) Add(i int32, x float64) {
	v.Values[i] += x
	v.marks[i>>6] |= 1 << (i & 63)
}

// Set is Add for an entry that is 0.
func (v *Vector) Set(i int32, x float64) {
	v.Values[i] = x
	if !v.dense {
		v.marks[i>>6] |= 1 << (i & 63)
	}
}

// Dense reports whether the vector keeps no marks, so that its Values may be set directly.
func (v *Vector) Dense() bool { return v.dense }

// take zeroes an entry, and returns what it held.
func (v *Vector) take(i int32) float64 {
	x := v.Values[i]
	v.Values[i] = 0
	v.marks[i>>6] &^= 1 << (i & 63)
	return x
}

// AddLine adds factor times a row or column.
func (v *Vector) AddLine(factor float64, line []Entry) {
	values, marks := v.Values, v.marks
	if v.dense {
		for _, e := range line {
			values[e.Index] += float64(factor * e.Value)
		}
		return
	}
	for _, e := range line {
		values[e.Index] += float64(factor * e.Value)
		marks[e.Index>>6] |= 1 << (e.Index & 63)
	}
}

// Collect lists the entries that are more than dust, and returns the work.
func (v *Vector) Collect() (work int) {
	if v.dense {
		v.collectAll(v.length)
		work = v.length/8 + len(v.Index)
	} else {
		v.collectMarked()
		work = len(v.marks)/8 + 3*len(v.Index)
	}
	v.learn()
	return work
}

// learn follows the density of the lists that are collected.
func (v *Vector) learn() {
	const memory = 0.75
	v.density = float64(memory*v.density) + float64((1-memory)*float64(len(v.Index))/float64(v.length+1))
}

// collectAll leaves the dust where it is.
func (v *Vector) collectAll(length int) {
	v.Index = panel.AppendLarge(v.Index[:0], v.Values[:length], v.dust)
}

func (v *Vector) collectMarked() {
	v.Index = v.Index[:0]
	for w := v.next(0); w < len(v.marks); w = v.next(w + 1) {
		for word := v.marks[w]; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			if v.negligible(v.Values[i]) {
				v.Values[i], v.marks[w] = 0, v.marks[w]&^(word&-word)
			} else {
				v.Index = append(v.Index, int32(i))
			}
		}
	}
}

// appendEntries appends those of the first so many that are more than dust.
func (v *Vector) appendEntries(list []Entry, length int) []Entry {
	if v.dense {
		v.collectAll(length)
	} else {
		v.collectMarked()
	}
	for _, i := range v.Index {
		list = append(list, Entry{i, v.Values[i]})
	}
	return list
}

// Clear zeroes a vector that has been collected.
func (v *Vector) Clear() {
	if v.dense {
		clear(v.Values)
		clear(v.marks)
	} else {
		for _, i := range v.Index {
			v.Values[i], v.marks[i>>6] = 0, 0
		}
	}
	v.Index, v.dense = v.Index[:0], v.density > sparsestDense
}
