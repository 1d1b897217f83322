package simd

import "math"

// Rest measures how firmly each coordinate lies on a bound or a kink. Drift is a
// fading maximum of the changes in its Gradient:
//
//	Drift = max(Fade·Drift, |Sign·(Gradient − Last)|),  Last = Gradient
//
// Leeway is the depth of 0 within ∂h(Z) + Sign·Gradient, in Drifts, and at least Margin. It is 0 unless
// the coordinate has been still: Z equals State and Anchor, and 0 is within that set, as it was
// at the Last gradient. The sums count the Leeways above 0, and above Margin.
type Rest struct {
	Z, State, Anchor, Gradient, Last, Drift, Leeway []float64
	Sign, Fade, Margin                              float64
}

func (k *Rest) twin(b *Block, from int) {
	zs, state, anchor, gradient := b.of(k.Z), b.of(k.State), b.of(k.Anchor), b.of(k.Gradient)
	last, drifts, leeways := b.of(k.Last), b.of(k.Drift), b.of(k.Leeway)
	for i := from; i < len(zs); i++ {
		z, shift := zs[i], k.Sign*(gradient[i]-last[i])
		drift, leeway := k.Fade*drifts[i], 0.0
		if change := math.Abs(shift); drift < change {
			drift = change
		}
		if state[i] == z && anchor[i] == z {
			lo, hi := subgradients(z, float64(k.Sign*gradient[i]), b.q.at(i), b.a.at(i), b.b.at(i), b.l.at(i), b.u.at(i))
			if lo <= min(shift, 0) && max(shift, 0) <= hi {
				if leeway = min(-lo, hi) / drift; !(leeway > k.Margin) {
					leeway = k.Margin
				}
			}
		}
		last[i], drifts[i], leeways[i] = gradient[i], drift, leeway
		for sum, threshold := range [...]float64{0, k.Margin} {
			if threshold < leeway {
				b.tally(sum, i, 1)
			}
		}
	}
}
