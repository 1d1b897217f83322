package simd

// Movement measures the step Δ = Reflected − Next that a [ProxStep] took, on
// the product p at the new point. It leaves p in Product. Its sums are
//
//	Σ Δ²/scale,  ⟨Δ, old Product − p⟩,  Σ (Next − Anchor)²/scale
type Movement struct{ Next, Reflected, Anchor, Product []float64 }

func (k *Movement) twin(b *Block, from int) {
	next, reflected, anchor, product := b.of(k.Next), b.of(k.Reflected), b.of(k.Anchor), b.of(k.Product)
	for i := from; i < len(next); i++ {
		step, weight := reflected[i]-next[i], 1/b.scale.at(i)
		b.tally(0, i, float64(weight*square(step)))
		b.tally(1, i, float64(step*(product[i]-b.product[i])))
		b.tally(2, i, float64(weight*square(next[i]-anchor[i])))
		product[i] = b.product[i]
	}
}

// Arrivals measures the step v = Previous − Z. Its sums are ‖v‖²,
// ⟨v, Before − After⟩, ‖Z‖², and the number of coordinates that moved onto a
// bound or a kink.
type Arrivals struct{ Z, Previous, Before, After []float64 }

func (k *Arrivals) twin(b *Block, from int) {
	z, previous, before, after := b.of(k.Z), b.of(k.Previous), b.of(k.Before), b.of(k.After)
	for i := from; i < len(z); i++ {
		v := previous[i] - z[i]
		b.tally(0, i, square(v))
		b.tally(1, i, float64(v*(before[i]-after[i])))
		b.tally(2, i, square(z[i]))
		if b.arrived(i, z[i], previous[i]) {
			b.tally(3, i, 1)
		}
	}
}

func (b *Block) arrived(i int, z, previous float64) bool {
	return z != previous && (z == b.l.at(i) || z == b.u.at(i) || z == 0 && b.a.at(i) < b.b.at(i))
}

// AppendArrivals appends the coordinates that k counted, when k was the last
// kernel to run. It searches only the lanes that counted one.
func (b *Block) AppendArrivals(list []uint32, k *Arrivals) []uint32 {
	z, previous := b.of(k.Z), b.of(k.Previous)
	for lane, count := range b.lanes[3] {
		for i := lane; count > 0; i += sumLanes {
			if b.arrived(i, z[i], previous[i]) {
				list = append(list, uint32(b.Lo+i))
				count--
			}
		}
	}
	return list
}
