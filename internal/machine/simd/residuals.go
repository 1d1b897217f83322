package simd

import "math"

// RowResiduals measures the rows A ≤ Activity ≤ B of an LP or QP. Each Y selects
// a limit: A if negative, else B, an infinite one counting as 0. Its sums are
//
//	Σ violation²,  Σ Y·limit,  Σ |Y·(Activity − limit)|
type RowResiduals struct{ Y, Activity []float64 }

func (k *RowResiduals) twin(b *Block, from int) {
	y, activity := b.of(k.Y), b.of(k.Activity)
	for i := from; i < len(y); i++ {
		lo, hi := b.a.at(i), b.b.at(i)
		b.tally(0, i, square(activity[i]-Clamp(activity[i], lo, hi)))
		limit := hi
		if y[i] < 0 {
			limit = lo
		}
		if math.IsInf(limit, 0) {
			limit = 0
		}
		b.tally(1, i, float64(y[i]*limit))
		b.tally(2, i, math.Abs(y[i]*(activity[i]-limit)))
	}
}

// ColumnResiduals measures the columns L ≤ X ≤ U of an LP or QP with costs A.
// The reduced cost r = A + Q·X + Gradient selects a bound: L if positive, else
// U. If that is infinite it counts as 0, and r is a violation. Its sums are
//
//	Σ violation²,  Σ r·bound,  Σ |r|·min(|X − bound|, Reach·|X|),  Σ A·X,  Σ Q·X²
type ColumnResiduals struct {
	X, Gradient []float64
	Reach       float64
}

func (k *ColumnResiduals) twin(b *Block, from int) {
	x, gradient := b.of(k.X), b.of(k.Gradient)
	for i := from; i < len(x); i++ {
		cost, curve := b.a.at(i), float64(x[i]*b.q.at(i))
		b.tally(3, i, float64(x[i]*cost))
		b.tally(4, i, float64(x[i]*curve))
		reduced := (cost + curve) + gradient[i]
		bound := b.u.at(i)
		if reduced > 0 {
			bound = b.l.at(i)
		}
		if math.IsInf(bound, 0) {
			bound = 0
			b.tally(0, i, square(reduced))
		}
		b.tally(1, i, float64(reduced*bound))
		room := k.Reach * math.Abs(x[i])
		if distance := math.Abs(x[i] - bound); distance < room {
			room = distance
		}
		b.tally(2, i, float64(math.Abs(reduced)*room))
	}
}
