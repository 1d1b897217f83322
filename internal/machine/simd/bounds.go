package simd

// Bounds are a block of an interior point's bounds. Each says that Sign·(v[index] − Limit) = S ≥ 0, and has the multiplier Z.
// The vectors must keep their lengths.
type Bounds struct {
	Sign float64
	// Softness is the slack that a unit of the multiplier is worth. Precision is the inverse of what a violation is held against.
	Limit, Softness, Precision []float64
	S, Z, Residual             []float64
	// Change is what a step is to add to S·Z. The step is DS and DZ.
	Change, DS, DZ []float64

	index           []uint32
	theta, inverseZ []float64

	// These pass a call's arguments and results to and from assembly.
	measured  []float64
	delta, mu float64
	centring  Centring
	peaks     [2]float64
}

// Centring draws in the products of slacks and multipliers that a trial step would leave outside a range.
type Centring struct {
	// Primal and Dual are the lengths of that step.
	Primal, Dual float64
	Low, High    float64
}

// drawIn returns the change that brings a product into the range. It takes off no more than High.
func (c *Centring) drawIn(product float64) float64 {
	return larger(Clamp(product, c.Low, c.High)-product, -c.High)
}

// NewBounds returns the bounds on some values, whose indexes must rise. It keeps them.
func NewBounds(index []uint32, sign float64) *Bounds {
	n := len(index)
	for i := 1; i < n; i++ {
		if index[i] <= index[i-1] {
			panic("saddle: the indexes of bounds do not rise")
		}
	}
	b := &Bounds{Sign: sign, index: index}
	vectors := b.vectors()
	room := make([]float64, len(vectors)*n)
	for k, v := range vectors {
		*v = room[k*n:][:n:n]
	}
	return b
}

// Index returns that of each bound's value. The caller must not change it.
func (b *Bounds) Index() []uint32 { return b.index }

func (b *Bounds) vectors() [11]*[]float64 {
	return [...]*[]float64{&b.Limit, &b.Softness, &b.Precision, &b.S, &b.Z, &b.Residual, &b.Change, &b.DS, &b.DZ, &b.theta, &b.inverseZ}
}

// run calls the assembly on the whole groups, and returns the bound from which the twin is to go on.
func (b *Bounds) run(asm func(*Bounds, *float64, int), values []float64) (from int) {
	b.peaks = [2]float64{}
	groups := len(b.index) / group
	if !vectorised || groups == 0 {
		return 0
	}
	_ = values[b.index[len(b.index)-1]]
	for _, v := range b.vectors() {
		_ = (*v)[len(b.index)-1]
	}
	asm(b, &values[0], groups)
	return groups * group
}

// Measure sets the residuals at v, and takes Sign·Z off w. It returns the largest violation, times its precision.
func (b *Bounds) Measure(v, w []float64) float64 {
	CheckLengths(len(v), w)
	b.measured = v
	for i := b.run(measureBoundsAsm, w); i < len(b.index); i++ {
		room := float64(b.Sign * (v[b.index[i]] - b.Limit[i]))
		b.Residual[i] = room - b.S[i]
		b.peaks[0] = larger(-room*b.Precision[i], b.peaks[0])
		w[b.index[i]] += float64(-b.Sign * b.Z[i])
	}
	return b.peaks[0]
}

// Scale adds each θ = Z/(S + δ·Softness·Z) to theta.
func (b *Bounds) Scale(theta []float64, delta float64) {
	b.delta = delta
	for i := b.run(scaleBoundsAsm, theta); i < len(b.index); i++ {
		b.theta[i] = b.Z[i] / (b.S[i] + float64(delta*b.Softness[i]*b.Z[i]))
		b.inverseZ[i] = 1 / b.Z[i]
		theta[b.index[i]] += b.theta[i]
	}
}

// aim sets a bound's change, and adds Sign·θ·(Change/Z − Residual) to h.
func (b *Bounds) aim(h []float64, i int, change float64) {
	b.Change[i] = change
	h[b.index[i]] += float64(b.Sign * b.theta[i] * b.pull(i))
}

func (b *Bounds) pull(i int) float64 { return float64(b.Change[i]*b.inverseZ[i]) - b.Residual[i] }

// Predict aims at products of 0, and adds that step's part to h.
func (b *Bounds) Predict(h []float64) {
	for i := b.run(predictBoundsAsm, h); i < len(b.index); i++ {
		b.aim(h, i, -b.S[i]*b.Z[i])
	}
}

// Correct does the same for the last change plus μ − DS·DZ.
func (b *Bounds) Correct(h []float64, mu float64) {
	b.mu = mu
	for i := b.run(correctBoundsAsm, h); i < len(b.index); i++ {
		b.aim(h, i, b.Change[i]+(mu-float64(b.DS[i]*b.DZ[i])))
	}
}

// Centre does the same for the last change plus that of a centring.
func (b *Bounds) Centre(h []float64, c Centring) {
	b.centring = c
	for i := b.run(centreBoundsAsm, h); i < len(b.index); i++ {
		s, z := b.S[i]+float64(c.Primal*b.DS[i]), b.Z[i]+float64(c.Dual*b.DZ[i])
		b.aim(h, i, b.Change[i]+c.drawIn(float64(s*z)))
	}
}

// Follow sets DS and DZ from the step of the values. It returns the largest fractions of S and of Z that they take off.
func (b *Bounds) Follow(dv []float64) (primal, dual float64) {
	for i := b.run(followBoundsAsm, dv); i < len(b.index); i++ {
		b.DZ[i] = b.theta[i] * (b.pull(i) - float64(b.Sign*dv[b.index[i]]))
		b.DS[i] = (b.Change[i] - float64(b.S[i]*b.DZ[i])) * b.inverseZ[i]
		b.peaks[0] = larger(-b.DS[i]/b.S[i], b.peaks[0])
		b.peaks[1] = larger(-b.DZ[i]*b.inverseZ[i], b.peaks[1])
	}
	return b.peaks[0], b.peaks[1]
}
