package simd

// Sweep is half of a dual sweep, on the product p with the other side's v. With
// F = ∂h(Z) + Sign·Gradient:
//
//	r = p − Last,  Last = p,  w = proj_F(−p),  V = Step·(w + p)
//
// Its sums are ⟨w, new V⟩, ⟨r, old V⟩ and ‖r‖².
type Sweep struct {
	V, Last, Z, Gradient []float64
	Step, Sign           float64
}

func (k *Sweep) twin(b *Block, from int) {
	v, last, z, gradient := b.of(k.V), b.of(k.Last), b.of(k.Z), b.of(k.Gradient)
	for i := from; i < len(v); i++ {
		p := b.product[i]
		r := p - last[i]
		b.tally(1, i, float64(r*v[i]))
		b.tally(2, i, float64(r*r))
		w := b.project(i, 0-p, z[i], float64(k.Sign*gradient[i]))
		last[i], v[i] = p, k.Step*(w+p)
		b.tally(0, i, float64(w*v[i]))
	}
}
