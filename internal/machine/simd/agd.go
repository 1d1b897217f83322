package simd

// Affine sets Dst = Step·(p + Right), for the product p.
type Affine struct {
	Dst, Right []float64
	Step       float64
}

func (k *Affine) twin(b *Block, from int) {
	dst, right := b.of(k.Dst), b.of(k.Right)
	for i := from; i < len(dst); i++ {
		dst[i] = k.Step * (b.product[i] + right[i])
	}
}

// Chebyshev is one step of Chebyshev iteration towards V = Step·(p + Right),
// where the product p depends on V:
//
//	Direction = Keep·Direction + Gain·(Step·(p + Right) − V),  V += Direction
type Chebyshev struct {
	V, Direction, Right []float64
	Step, Keep, Gain    float64
}

func (k *Chebyshev) twin(b *Block, from int) {
	v, direction, right := b.of(k.V), b.of(k.Direction), b.of(k.Right)
	for i := from; i < len(v); i++ {
		residual := float64(k.Step*(b.product[i]+right[i])) - v[i]
		direction[i] = float64(k.Keep*direction[i]) + float64(k.Gain*residual)
		v[i] += direction[i]
	}
}

// Momentum is the projected step of accelerated gradient descent. With
// F = ∂h(Z) + Sign·Gradient:
//
//	w = proj_F(U − Rate·V),  U = w + Inertia·(w − W),  W = w
//
// Its sums are ‖w − old U‖² and ‖w‖².
type Momentum struct {
	W, U, V, Z, Gradient []float64
	Rate, Inertia, Sign  float64
}

func (k *Momentum) twin(b *Block, from int) {
	ws, u, v, z, gradient := b.of(k.W), b.of(k.U), b.of(k.V), b.of(k.Z), b.of(k.Gradient)
	for i := from; i < len(ws); i++ {
		w := b.project(i, u[i]-float64(k.Rate*v[i]), z[i], float64(k.Sign*gradient[i]))
		b.tally(0, i, square(w-u[i]))
		b.tally(1, i, square(w))
		u[i], ws[i] = w+float64(k.Inertia*(w-ws[i])), w
	}
}
