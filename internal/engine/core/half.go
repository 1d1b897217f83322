package core

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/groups"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/prox"
)

// Family is a separable function, with a value or a slice of them for each coefficient.
type Family = simd.Family

// FamilyOf returns the coefficients of h.
func FamilyOf(h prox.Separable) Family {
	return simd.NewFamily(h.Quadratic, h.Left, h.Right, h.Lower, h.Upper)
}

// Half is x with f and Aᵀ, or y with g and A. It hides whether the operator and
// the function are built in or the user's own.
type Half struct {
	*blocks.Side
	// Order maps working order to the caller's.
	Order layout.Order
	// Sign is that of the product in F(z): +1 for x, −1 for y.
	Sign float64
	// Family is the function in working order, unless Custom is not nil. The
	// side's kernels then see the zero function.
	Family simd.Family
	Custom prox.Function
	// Groups, if not nil, are projected after the Family's prox.
	Groups *groups.Plan

	whole   func(dst, in []float64) // the user's own product, if not nil
	product []float64               // what whole writes to

	folder unpacked    // nil unless the matrix is stored but not packed
	spare  [][]float64 // vectors that are free for reuse

	// Kernels reach the team by pointer, so they live here to spare an allocation.
	combine simd.Combine
	dot     simd.Dot
}

func (h *Half) bind(fn prox.Function) {
	s, builtIn := separablePart(fn)
	if !builtIn {
		h.Custom = fn
	}
	h.setFamily(FamilyOf(s), h.coefficient)
	if grouped, ok := fn.(prox.Grouped); ok {
		var position layout.Order
		if h.Order != nil {
			position = h.Order.Inverse()
		}
		h.Groups = groups.New(grouped.Groups, h.Len(), position)
	}
}

// separablePart returns that of a function which the kernels know.
func separablePart(fn prox.Function) (s prox.Separable, builtIn bool) {
	if grouped, ok := fn.(prox.Grouped); ok {
		return grouped.Separable, true
	}
	s, builtIn = fn.(prox.Separable)
	return s, builtIn
}

// Separable reports whether the Family is the whole function.
func (h *Half) Separable() bool { return h.Custom == nil && h.Groups == nil }

// setFamily brings f into working order, its slopes by the given function.
func (h *Half) setFamily(f simd.Family, slopes func([]float64) []float64) {
	h.Family = simd.Family{Q: h.coefficient(f.Q), A: slopes(f.A), L: h.coefficient(f.L), U: h.coefficient(f.U)}
	if h.Family.B = h.Family.A; !simd.SameBits(f.A, f.B) {
		h.Family.B = slopes(f.B)
	}
	h.Bind(h.Family)
}

// coefficient returns values in working order, or as one value if all are alike.
func (h *Half) coefficient(values []float64) []float64 {
	switch {
	case len(values) > 0 && simd.Constant(values):
		return values[:1]
	case h.Order == nil:
		return values
	}
	packed := h.Vector()
	h.Order.Pack(packed, values)
	return packed
}

// Vector returns a new vector of zeros.
func (h *Half) Vector() []float64 {
	last := len(h.spare) - 1
	if last < 0 {
		return pages.Make[float64](h.Len())
	}
	v := h.spare[last]
	h.spare = h.spare[:last]
	clear(v)
	return v
}

// Recycle gives up vectors, for Vector to return.
func (h *Half) Recycle(vectors ...[]float64) { h.spare = append(h.spare, vectors...) }

// Fold implements [Folder] for a matrix that is stored.
func (h *Half) Fold(how simd.Fold, dst, in []float64) {
	if h.folder != nil {
		h.folder.Fold(how, dst, in)
	} else {
		h.Side.Fold(how, dst, in)
	}
}

// Export returns a copy of v in the caller's order.
func (h *Half) Export(v []float64) []float64 {
	out := h.Vector()
	h.Order.Unpack(out, v)
	return out
}

func (h *Half) start(dst, given []float64) error {
	if given == nil {
		clear(dst)
		h.Clip(dst)
		return nil
	}
	if len(given) != h.Len() {
		return fmt.Errorf("%d entries, want %d", len(given), h.Len())
	}
	for i, v := range given {
		if !(math.Abs(v) <= math.MaxFloat64) {
			return fmt.Errorf("entry %d is %v", i, v)
		}
	}
	h.Order.Pack(dst, given)
	return nil
}

// Clip moves v into the domain of a function that is built in.
func (h *Half) Clip(v []float64) {
	f := &h.Family
	for i, t := range v {
		// The slopes are tested first, as a branch on them is easier to predict.
		if simd.At(f.A, i) < -math.MaxFloat64 && t < 0 || simd.At(f.B, i) > math.MaxFloat64 && t > 0 {
			t = 0
		}
		v[i] = simd.Clamp(t, simd.At(f.L, i), simd.At(f.U, i))
	}
	if h.Groups != nil {
		h.Groups.Project(v)
	}
}

// MulVec sets dst to the half's product with in.
func (h *Half) MulVec(dst, in []float64) {
	if h.whole != nil {
		h.whole(dst, in)
	} else {
		h.Fold(simd.Sum, dst, in)
	}
}

// Terms sets dst to the sum of the sizes of the terms in each product with in. The matrix
// must be stored.
func (h *Half) Terms(dst, in []float64) { h.Fold(simd.AbsSum, dst, in) }

// Product sets dst to the half's product with in, plus offset if that is not nil.
func (h *Half) Product(dst, in, offset []float64) {
	h.MulVec(dst, in)
	if offset != nil {
		h.Combine(dst, 1, dst, 1, offset)
	}
}

// Apply runs k on the half's product with in, plus offset if that is not nil.
func (h *Half) Apply(k simd.RowKernel, in, offset []float64) {
	if h.whole == nil {
		h.Side.Apply(k, in, offset)
		return
	}
	h.Product(h.product, in, offset)
	h.Feed(k, h.product)
}

// Step takes this half of a PDHG step. Next must not be Z.
func (h *Half) Step(k *simd.ProxStep, in, offset []float64) {
	k.Sign = -h.Sign
	if h.Custom == nil {
		h.Apply(k, in, offset)
		if h.Groups != nil {
			h.Groups.EndStep(k.Next, k.Reflected, 2)
		}
		return
	}
	h.Product(k.Product, in, offset)
	h.Combine(k.Next, 1, k.Z, k.Sign*k.Step, k.Product)
	h.Custom.Prox(k.Next, k.Next, k.Step)
	if !simd.Overlap(k.Reflected, k.Next) {
		h.Combine(k.Reflected, 2, k.Next, -1, k.Z)
	}
}

// Combine sets dst = alpha·x + beta·y.
func (h *Half) Combine(dst []float64, alpha float64, x []float64, beta float64, y []float64) {
	h.combine = simd.Combine{Dst: dst, X: x, Y: y, Alpha: alpha, Beta: beta}
	h.Each(&h.combine)
}

// Copy copies src to dst, each part on the thread whose cache holds it.
func (h *Half) Copy(dst, src []float64) { h.Combine(dst, 1, src, 0, src) }

// Dot returns ⟨x, y⟩.
func (h *Half) Dot(x, y []float64) float64 {
	h.dot = simd.Dot{X: x, Y: y}
	h.Each(&h.dot)
	return h.Sums()[0]
}

// SlopeNorm returns the norm of each coordinate's larger finite slope: for an LP,
// that of the costs or of the row limits.
func (h *Half) SlopeNorm() float64 {
	total := 0.0
	for i := range h.Len() {
		larger := 0.0
		for _, slope := range [...]float64{h.Family.Left(i), h.Family.Right(i)} {
			if size := math.Abs(slope); size > larger && size <= math.MaxFloat64 {
				larger = size
			}
		}
		total += float64(larger * larger)
	}
	return math.Sqrt(h.Ranks.Sum(total))
}
