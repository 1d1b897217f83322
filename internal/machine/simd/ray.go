package simd

import "math"

// Ray makes a direction in which the side can move for ever. It sets Dst = X − Beta·Y, with 0 for each
// entry that would meet a bound or an infinite slope, or whose size |Dst|/Unit is below Dust. Dst may be X or Y.
// The [Peak] is the largest size. The sums are the ray's cost Σ Dst·slope, and the sizes of those terms.
type Ray struct {
	Dst, X, Y, Unit []float64
	Beta, Dust      float64
}

func (k *Ray) twin(b *Block, from int) {
	dst, x, y, unit := b.of(k.Dst), b.of(k.X), b.of(k.Y), b.of(k.Unit)
	for i := from; i < len(dst); i++ {
		v := b.endless(i, x[i]-float64(k.Beta*y[i]))
		size := math.Abs(v) / unit[i]
		if b.raise(i, size); size < k.Dust {
			v = 0
		}
		if dst[i] = v; v < 0 {
			b.spend(i, float64(v*b.a.at(i)))
		} else if v != 0 {
			b.spend(i, float64(v*b.b.at(i)))
		}
	}
}

// Pull weighs the force v = Sign·Product that the other side's [Ray] exerts. The sums are its cost Σ v·bound,
// for the bounds that stop it, the sizes of those terms, and its misses Σ (v·Unit)² where nothing stops it.
type Pull struct {
	Product, Unit []float64
	Sign          float64
}

func (k *Pull) twin(b *Block, from int) {
	product, unit := b.of(k.Product), b.of(k.Unit)
	for i := from; i < len(product); i++ {
		v, bound := k.Sign*product[i], b.u.at(i)
		if b.tally(2, i, square(b.endless(i, v)*unit[i])); v < 0 {
			bound = b.l.at(i)
		}
		if math.Abs(bound) <= math.MaxFloat64 {
			b.spend(i, float64(v*bound))
		}
	}
}

// endless returns v if coordinate i can go that way for ever at a finite slope, and else 0.
func (b *Block) endless(i int, v float64) float64 {
	down := math.IsInf(b.l.at(i), -1) && !math.IsInf(b.a.at(i), -1)
	up := math.IsInf(b.u.at(i), 1) && !math.IsInf(b.b.at(i), 1)
	if v < 0 && !down || v > 0 && !up {
		return 0
	}
	return v
}

func (b *Block) spend(i int, term float64) {
	b.tally(0, i, term)
	b.tally(1, i, math.Abs(term))
}
