package halpern

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/machine/simd"
)

// units guesses the sizes that x and y will have once scaled: those of the limits and of
// the costs. A huge limit is most often slack, and a huge cost a penalty that is never
// paid. So one that dwarfs the rest counts only as far as the start violates it.
func (s *Solver) units() (primal, dual float64) {
	x, y, z := &s.x, &s.y, &s.Point
	primal, dual = y.slopeSize(z.Y, z.Activity), x.slopeSize(z.X, z.Gradient)
	if primal == 0 {
		primal = x.boundSize()
	}
	if dual == 0 {
		dual = y.boundSize()
	}
	return cmp.Or(primal, dual, 1), cmp.Or(dual, primal, 1)
}

func (s *side) slopeSize(z, product []float64) float64 {
	var slopes sizes
	for i := range z {
		unit := at(s.unit, i)
		slopes.add(unit*simd.At(s.Family.A, i), unit*simd.At(s.Family.B, i))
		slopes.demand(unit * s.Family.Project(i, 0, z[i], float64(s.Sign*product[i])))
	}
	return slopes.norm(s.Ranks)
}

func (s *side) boundSize() float64 {
	var bounds sizes
	for i := range s.Len() {
		bounds.add(simd.At(s.Family.L, i)/at(s.unit, i), simd.At(s.Family.U, i)/at(s.unit, i))
	}
	return bounds.norm(s.Ranks)
}

// at returns a factor of a scaling, where nil is none.
func at(factors []float64, i int) float64 {
	if factors == nil {
		return 1
	}
	return factors[i]
}

// sizes sorts numbers into bins by their binary exponents.
type sizes struct {
	counts, squares [bins]float64
	count           float64
	demanded        float64 // the square of a norm
}

const bins = 256 // from 2⁻¹²⁸ up

// outlier is the number of binary orders above the median from which a number is left out.
const outlier = 10

// add counts the smaller of two numbers, passing over zeros and infinities.
func (s *sizes) add(a, b float64) {
	a, b = math.Abs(a), math.Abs(b)
	if a == 0 || 0 < b && b < a {
		a = b
	}
	if a > 0 && a <= math.MaxFloat64 {
		const bias = 1023 - bins/2
		k := min(max(int(math.Float64bits(a)>>52)-bias, 0), bins-1)
		s.counts[k], s.squares[k], s.count = s.counts[k]+1, s.squares[k]+float64(a*a), s.count+1
	}
}

func (s *sizes) demand(v float64) {
	if !math.IsInf(v, 0) {
		s.demanded += float64(v * v)
	}
}

// norm returns that of the numbers without the outliers, or that of the demands if larger.
func (s *sizes) norm(g *ranks.Group) float64 {
	g.Reduce(s.counts[:], bins)
	g.Reduce(s.squares[:], bins)
	g.Add(&s.count, &s.demanded)
	squares, seen, end := 0.0, 0.0, bins
	for k := 0; k < end; k++ {
		squares += s.squares[k]
		if seen += s.counts[k]; 2*seen >= s.count {
			end = min(end, k+outlier)
		}
	}
	return math.Sqrt(max(squares, s.demanded))
}
