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

// Scaled sets Dst = Step·p, for the product p.
type Scaled struct {
	Dst  []float64
	Step float64
}

func (k *Scaled) twin(b *Block, from int) {
	dst := b.of(k.Dst)
	for i := from; i < len(dst); i++ {
		dst[i] = k.Step * b.product[i]
	}
}

// Schur sets W = R − Step·p, for the product p. Its one sum is ⟨R, W⟩.
type Schur struct {
	W, R []float64
	Step float64
}

func (k *Schur) twin(b *Block, from int) {
	w, r := b.of(k.W), b.of(k.R)
	for i := from; i < len(w); i++ {
		w[i] = r[i] - float64(k.Step*b.product[i])
		b.tally(0, i, float64(r[i]*w[i]))
	}
}

// Conjugate is a step of conjugate gradients, in Chronopoulos and Gear's form. With W the matrix times the residual R:
//
//	P = R + Beta·P,  S = W + Beta·S,  V += Alpha·P,  R −= Alpha·S
//
// Its one sum is ‖R‖².
type Conjugate struct {
	V, R, W, P, S []float64
	Alpha, Beta   float64
}

func (k *Conjugate) twin(b *Block, from int) {
	v, r, w, p, s := b.of(k.V), b.of(k.R), b.of(k.W), b.of(k.P), b.of(k.S)
	for i := from; i < len(v); i++ {
		p[i], s[i] = r[i]+float64(k.Beta*p[i]), w[i]+float64(k.Beta*s[i])
		v[i] += float64(k.Alpha * p[i])
		r[i] -= float64(k.Alpha * s[i])
		b.tally(0, i, square(r[i]))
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
