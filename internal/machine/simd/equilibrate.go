package simd

import "math"

// Centre sets Factor = 1/√(Largest·Least), where Least counts as at least Largest/Widest. Its peak is
// the largest change, relative to the new value. A Factor that would be extreme stays as it is.
type Centre struct {
	Factor, Largest, Least []float64
	Widest                 float64
}

func (k *Centre) twin(b *Block, from int) {
	factor, largest, least := b.of(k.Factor), b.of(k.Largest), b.of(k.Least)
	for i := from; i < len(factor); i++ {
		smallest := largest[i] / k.Widest
		if least[i] > smallest {
			smallest = least[i]
		}
		b.rescale(factor, i, 1/math.Sqrt(largest[i]*smallest))
	}
}

// Balance is [Centre] for Factor = √(Factor/Size).
type Balance struct{ Factor, Size []float64 }

func (k *Balance) twin(b *Block, from int) {
	factor, size := b.of(k.Factor), b.of(k.Size)
	for i := from; i < len(factor); i++ {
		b.rescale(factor, i, math.Sqrt(factor[i]/size[i]))
	}
}

func (b *Block) rescale(factor []float64, i int, next float64) {
	if !(1e-100 < next && next < 1e100) { // squares and their products must stay finite
		next = factor[i]
	}
	b.raise(i, math.Abs(next-factor[i])/next)
	factor[i] = next
}
