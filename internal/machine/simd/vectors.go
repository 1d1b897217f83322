package simd

func square(v float64) float64 { return float64(v * v) }

// Combine sets Dst = Alpha·X + Beta·Y. Any of the three may be the same slice.
type Combine struct {
	Dst, X, Y   []float64
	Alpha, Beta float64
}

func (k *Combine) twin(b *Block, from int) {
	dst, x, y := b.of(k.Dst), b.of(k.X), b.of(k.Y)
	for i := from; i < len(dst); i++ {
		dst[i] = float64(k.Alpha*x[i]) + float64(k.Beta*y[i])
	}
}

// Add sets dst = x + beta·y on the caller's thread, for slices no longer than a
// block. The destination may be x or y.
func Add(dst, x, y []float64, beta float64) {
	k := Combine{Dst: dst, X: x[:len(dst)], Y: y[:len(dst)], Alpha: 1, Beta: beta}
	k.run(&Block{rows: rows{Hi: len(dst)}})
}

// Multiply sets Dst[i] = X[i]·Y[i]. Any of the three may be the same slice.
type Multiply struct{ Dst, X, Y []float64 }

func (k *Multiply) twin(b *Block, from int) {
	dst, x, y := b.of(k.Dst), b.of(k.X), b.of(k.Y)
	for i := from; i < len(dst); i++ {
		dst[i] = x[i] * y[i]
	}
}

// Dot has the one sum ⟨X, Y⟩. The two may be the same slice.
type Dot struct{ X, Y []float64 }

func (k *Dot) twin(b *Block, from int) {
	x, y := b.of(k.X), b.of(k.Y)
	for i := from; i < len(x); i++ {
		b.tally(0, i, float64(x[i]*y[i]))
	}
}
