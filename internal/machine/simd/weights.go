package simd

import "math"

// Travel has the one sum Σ |Next − Anchor|/Unit.
type Travel struct{ Next, Anchor, Unit []float64 }

func (k *Travel) twin(b *Block, from int) {
	next, anchor, unit := b.of(k.Next), b.of(k.Anchor), b.of(k.Unit)
	for i := from; i < len(next); i++ {
		b.tally(0, i, math.Abs(next[i]-anchor[i])/unit[i])
	}
}

// Reweigh sets Weights = Keep·Weights + Floor·Unit + Gain·|Next − Anchor|.
type Reweigh struct {
	Weights, Unit, Next, Anchor []float64
	Keep, Floor, Gain           float64
}

func (k *Reweigh) twin(b *Block, from int) {
	weights, unit, next, anchor := b.of(k.Weights), b.of(k.Unit), b.of(k.Next), b.of(k.Anchor)
	for i := from; i < len(weights); i++ {
		weights[i] = float64(k.Keep*weights[i]) + float64(k.Floor*unit[i]) + float64(k.Gain*math.Abs(next[i]-anchor[i]))
	}
}

// Restep sets Scale = Weights/Scale, or Unit² where Scale is not positive. Its one
// sum is Σ (Next − Anchor)²/Scale, with the new Scale.
type Restep struct{ Scale, Weights, Unit, Next, Anchor []float64 }

func (k *Restep) twin(b *Block, from int) {
	scale, weights, unit, next, anchor := b.of(k.Scale), b.of(k.Weights), b.of(k.Unit), b.of(k.Next), b.of(k.Anchor)
	for i := from; i < len(scale); i++ {
		if scale[i] > 0 {
			scale[i] = weights[i] / scale[i]
		} else {
			scale[i] = square(unit[i])
		}
		b.tally(0, i, square(next[i]-anchor[i])/scale[i])
	}
}

// Favour sets Weights += Gain·Excess²·Unit.
type Favour struct {
	Weights, Unit, Excess []float64
	Gain                  float64
}

func (k *Favour) twin(b *Block, from int) {
	weights, unit, excess := b.of(k.Weights), b.of(k.Unit), b.of(k.Excess)
	for i := from; i < len(weights); i++ {
		weights[i] += float64(k.Gain * square(excess[i]) * unit[i])
	}
}
