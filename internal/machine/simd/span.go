package simd

import (
	"math"
	"unsafe"
)

// A Span is some neighbouring coordinates of one function in a sum, with all that half a reflected Halpern step needs.
// The function is φ(t − Shift) + Tilt·t, and each kernel knows one φ. With the product p in Point, a step sets
//
//	z = Anchor + Before·(State − Anchor),  s = Step·Scale
//	u = z − Shift + s·(Sign·p − Tilt)
//	Point = Shift + prox_sφ(u),  State = Anchor + After·(2·Point − z − Anchor)
//
// The span is as long as Point. Its vectors must be separate, and no longer than a block.
type Span[V float] struct {
	State, Anchor, Point []V
	// Work and Result are room for the kernels that take several passes.
	Work, Result []V

	// The coefficients are those of a longer stretch, in which the span starts at First.
	First                 int
	Scale, Shift, Tilt    Coefficient[V]
	Q, A, B, Lower, Upper Coefficient[V]

	Before, After, Step, Sign V

	lanes [group]V
}

// A Coefficient has a value for each coordinate, or one for all.
type Coefficient[V float] struct {
	values []V
	// The mask is that of an index, and advance is the bytes of a group. Both are 0 for a constant, which has one group of values.
	mask, advance int
}

// Varying returns the coefficient with these values.
func Varying[V float](values []V) Coefficient[V] {
	return Coefficient[V]{values, -1, group * int(unsafe.Sizeof(V(0)))}
}

// Uniform returns the coefficient that is v everywhere.
func Uniform[V float](v V) Coefficient[V] {
	return Coefficient[V]{values: []V{v, v, v, v, v, v, v, v}}
}

// From returns the coefficient of the coordinates from i on.
func (c Coefficient[V]) From(i int) Coefficient[V] {
	c.values = c.values[i&c.mask:]
	return c
}

// At returns the value of coordinate i.
func (c *Coefficient[V]) At(i int) V { return c.values[i&c.mask] }

// at returns a coefficient of the span's coordinate i.
func (s *Span[V]) at(c *Coefficient[V], i int) V { return c.At(s.First + i) }

// Assembly reads a span through these.
type (
	span32        Span[float32]
	span64        Span[float64]
	coefficient32 Coefficient[float32]
	coefficient64 Coefficient[float64]
)

var _, _ = coefficient32{}, coefficient64{}

// spanAsm is a kernel's assembly in each precision.
type spanAsm struct {
	single func(s *span32, groups int)
	double func(s *span64, groups int)
}

// run calls the assembly on the span's whole groups, and returns the coordinate from which the twin is to go on.
func (s *Span[V]) run(asm spanAsm) (from int) {
	groups := len(s.Point) / group
	switch s.lanes = [group]V{}; {
	case !vectorised || groups == 0:
		return 0
	case s.single():
		asm.single((*span32)(unsafe.Pointer(s)), groups)
	default:
		asm.double((*span64)(unsafe.Pointer(s)), groups)
	}
	return groups * group
}

func (s *Span[V]) single() bool { return unsafe.Sizeof(s.Step) == 4 }

const badSpan = "saddle: a vector or a coefficient does not fit its span"

// need panics unless the vectors cover the span.
func (s *Span[V]) need(vectors ...[]V) {
	for _, v := range vectors {
		if len(v) < len(s.Point) {
			panic(badSpan)
		}
	}
}

// needAny does the same for coefficients.
func (s *Span[V]) needAny(coefficients ...*Coefficient[V]) {
	for _, c := range coefficients {
		if len(c.values) < max((s.First+len(s.Point))&c.mask, group&^c.mask) || s.First < 0 {
			panic(badSpan)
		}
	}
}

// needUniform panics unless the coefficients are constant.
func (s *Span[V]) needUniform(coefficients ...*Coefficient[V]) {
	for _, c := range coefficients {
		if c.mask != 0 || len(c.values) < group {
			panic(badSpan)
		}
	}
}

// Distance returns the sum of Scale·(Point − Shift)².
//
//nolint:unconvert // a conversion stops the compiler from fusing
func (s *Span[V]) Distance() V {
	s.needAny(&s.Scale, &s.Shift)
	for i := s.run(distanceAsm); i < len(s.Point); i++ {
		d := s.Point[i] - s.at(&s.Shift, i)
		s.lanes[i%group] += V(V(d*s.at(&s.Scale, i)) * d)
	}
	return collapse(&s.lanes, add)
}

// larger and smaller choose as the assembly does: b, unless the comparison holds.

func larger[V float](a, b V) V {
	if a > b {
		return a
	}
	return b
}

func smaller[V float](a, b V) V {
	if a < b {
		return a
	}
	return b
}

func squareRoot[V float](v V) V { return V(math.Sqrt(float64(v))) }
