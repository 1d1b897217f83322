package simd

import "math"

// RowExcess holds each row A ≤ Activity ≤ B against its own limit:
//
//	Excess = violation / (Floor + |the limit that it violates|)
//
// Its [Peak] is the largest Excess.
type RowExcess struct{ Activity, Floor, Excess []float64 }

func (k *RowExcess) twin(b *Block, from int) {
	activity, floor, excess := b.of(k.Activity), b.of(k.Floor), b.of(k.Excess)
	for i := from; i < len(activity); i++ {
		nearest := Clamp(activity[i], b.a.at(i), b.b.at(i))
		excess[i] = math.Abs(activity[i]-nearest) / (math.Abs(nearest) + floor[i])
		b.raise(i, excess[i])
	}
}

// ColumnExcess holds each reduced cost against its own cost A. With the violation
// of [ColumnResiduals]:
//
//	Excess = violation / (Floor + |A|)
//
// Its [Peak] is the largest Excess.
type ColumnExcess struct{ X, Gradient, Floor, Excess []float64 }

func (k *ColumnExcess) twin(b *Block, from int) {
	x, gradient, floor, excess := b.of(k.X), b.of(k.Gradient), b.of(k.Floor), b.of(k.Excess)
	for i := from; i < len(x); i++ {
		cost, bound := b.a.at(i), b.u.at(i)
		violation := (cost + float64(x[i]*b.q.at(i))) + gradient[i]
		if violation > 0 {
			bound = b.l.at(i)
		}
		if !math.IsInf(bound, 0) {
			violation = 0
		}
		excess[i] = math.Abs(violation) / (math.Abs(cost) + floor[i])
		b.raise(i, excess[i])
	}
}
