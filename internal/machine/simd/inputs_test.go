package simd_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// source draws a test's inputs from a seed. Every slice touches a guard page: at
// its end for an odd seed, where it is also unaligned, and else at its start.
type source struct {
	*rand.Rand
	t     *testing.T
	atEnd bool
	wild  bool // whether to draw special values
	frees []func() error
}

func newSource(t *testing.T, seed int, wild bool) *source {
	return &source{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), t: t, atEnd: seed%2 == 1, wild: wild}
}

func (s *source) close() {
	for _, free := range s.frees {
		if err := free(); err != nil {
			s.t.Error(err)
		}
	}
}

func guard[T int | uint32 | layout.Float](s *source, items []T) []T {
	if len(items) == 0 {
		return items
	}
	size := len(items) * int(unsafe.Sizeof(items[0]))
	memory, free, err := fenced(size)
	if err != nil {
		s.t.Fatal(err)
	}
	if s.frees = append(s.frees, free); s.atEnd {
		memory = memory[len(memory)-size:]
	}
	guarded := unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), len(items))
	copy(guarded, items)
	return guarded
}

var (
	inf      = math.Inf(1)
	specials = []float64{0, math.Copysign(0, -1), 5e-324, -1e-310, 1e308, inf, -inf, math.NaN()}
)

// number is often a half, so that values meet bounds and kinks exactly.
func (s *source) number() float64 {
	switch {
	case s.wild && s.IntN(8) == 0:
		return specials[s.IntN(len(specials))]
	case s.IntN(3) == 0:
		return float64(s.IntN(5)-2) / 2
	}
	return s.NormFloat64()
}

func (s *source) vector(n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = s.number()
	}
	return guard(s, v)
}

// coefficient picks from the choices: once for all coordinates, or for each.
func (s *source) coefficient(n int, choices ...float64) []float64 {
	if s.IntN(4) == 0 {
		n = 1
	}
	v := make([]float64, n)
	for i := range v {
		v[i] = choices[s.IntN(len(choices))]
	}
	return guard(s, v)
}

// family returns a function of each shape in turn.
func (s *source) family(n, shape int) simd.Family {
	minusZero := specials[1]
	lower, upper := s.coefficient(n, -inf, -1, minusZero, 0), s.coefficient(n, minusZero, 0, 0.5, inf)
	left, right := s.coefficient(n, -inf, -1, -0.3, 0), s.coefficient(n, 0, 0.7, inf)
	switch shape % 3 {
	case 0:
		slope := s.coefficient(n, -1, minusZero, 0.3, 2)
		return simd.NewFamily(nil, slope, slope, lower, upper)
	case 1:
		return simd.NewFamily(nil, left, right, nil, nil)
	}
	return simd.NewFamily(s.coefficient(n, 0, 1, 0.1), left, right, lower, upper)
}

// matrix has empty, short and long rows, runs of columns, repeated columns, stored
// zeros, and rows whose values are all alike.
func (s *source) matrix(rows, cols, longest int) *layout.CSR {
	starts, columns, values := []int{0}, []int{}, []float64{}
	for range rows {
		n := s.IntN(6)
		if kind := s.IntN(8); cols == 0 {
			n = 0
		} else if kind == 0 {
			n = s.IntN(longest + 1)
		}
		alike, runs, j := s.IntN(2) == 0, s.IntN(2) == 0, 0
		for range n {
			if j = (j + 1) % cols; !runs || s.IntN(10) == 0 {
				j = s.IntN(cols)
			}
			v := -1.0
			if !alike {
				v = float64(s.IntN(9)-4) / 3
			}
			columns, values = append(columns, j), append(values, v)
		}
		starts = append(starts, len(columns))
	}
	a, err := layout.NewCSR(rows, cols, guard(s, starts), guard(s, columns), guard(s, values))
	if err != nil {
		s.t.Fatal(err)
	}
	return a
}

// banded has a few diagonals, of which some entries are missing or lie elsewhere.
func (s *source) banded(n int) *layout.CSR {
	starts, columns, values := []int{0}, []int{}, []float64{}
	for i := range n {
		for _, j := range []int{i - 9, i - 1, i, i + 1, s.IntN(n), i + 9} {
			if 0 <= j && j < n && s.IntN(200) > 0 {
				columns, values = append(columns, j), append(values, float64(1+s.IntN(9))/3)
			}
		}
		starts = append(starts, len(columns))
	}
	a, err := layout.NewCSR(n, n, starts, columns, values)
	if err != nil {
		s.t.Fatal(err)
	}
	return a
}

func (s *source) relocate(p *layout.Packed) *layout.Packed {
	var values []float64
	for b := range p.Blocks {
		block := &p.Blocks[b]
		if b == 0 {
			values = guard(s, block.Values)
		}
		block.Indexes, block.Values = guard(s, block.Indexes), values
		for k := range block.Pieces {
			block.Pieces[k].Values = values
		}
	}
	return p
}

// lengths covers every tail of a group, and both sides of several blocks' ends.
func lengths() []int {
	all := []int{63, 64, 65, 511, 513, 1023, 1024, 1025, 2056, 3100}
	for n := range 42 {
		all = append(all, n)
	}
	return all
}

// sameBits reports whether the vectors agree in all but the payloads of NaNs.
func sameBits(a, b [][]float64) bool {
	return slices.EqualFunc(a, b, func(a, b []float64) bool {
		return slices.EqualFunc(a, b, func(x, y float64) bool {
			return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
		})
	})
}

func near(got, want float64) bool {
	return got == want || math.Abs(got-want) <= 1e-10*(1+math.Abs(want)) || !(math.Abs(got) < inf) && !(math.Abs(want) < inf)
}
