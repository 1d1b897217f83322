package simd

import (
	"iter"
	"math"
)

// Cones are a block of an interior point's second-order cones, all of one size. Their scaling is that of Nesterov and Todd:
// Wz = W⁻¹s = λ, where W is η times the hyperbolic rotation that takes (1, 0, …) to w.
//
// Their algebra has the product a∘b = (⟨a, b⟩, a₀·tail(b) + b₀·tail(a)). The eigenvalues of a are a₀ ± ‖tail(a)‖, and it is
// inside the cone if both are positive.
//
// They lie in batches. A batch is eight cones abreast, one to a lane, or one cone alone, whose tail is padded with zeros to whole groups.
type Cones struct {
	// These have an entry for each place, and must keep their lengths.
	S, Z, Residual, W, Lambda []float64
	// A step has the right-hand side H, and the solution DY = −Δz. Quotient, DS and DZ are scaled like λ, and the first is the sum of the others.
	H, DY, Quotient, DS, DZ []float64
	Work                    []float64

	// These have one for each cone. Root is that of λ's determinant.
	precision, eta, root []float64
	// A batch has width cones and stride places. Their tails take so many groups.
	width, stride, groups int

	// These pass a call's arguments and results to and from assembly.
	mu, primal, dual float64
	joined           float64 //nolint:unused // the assembly passes a sum through it, from one lane to all
	centring         Centring
	peaks            [2]float64
}

// NewCones returns cones of a size, which lie abreast if they fill whole batches. Each has a precision, which is the inverse
// of what its violation is held against. A call covers them all, so there should be few unless they are small.
func NewCones(size int, precision []float64) *Cones {
	n := len(precision)
	c := &Cones{precision: precision, eta: make([]float64, n), root: make([]float64, n), width: group, groups: size - 1}
	if n%group != 0 {
		c.width, c.groups = 1, (c.groups+group-1)/group
	}
	c.stride = c.width + c.groups*group
	vectors, places := c.vectors(), n/c.width*c.stride
	room := make([]float64, len(vectors)*places)
	for k, v := range vectors {
		*v = room[k*places:][:places:places]
	}
	return c
}

func (c *Cones) vectors() [11]*[]float64 {
	return [...]*[]float64{&c.S, &c.Z, &c.Residual, &c.W, &c.Lambda, &c.H, &c.DY, &c.Quotient, &c.DS, &c.DZ, &c.Work}
}

// Place returns where entry i of cone k lies in the vectors.
func (c *Cones) Place(k, i int) int { return k/c.width*c.stride + k%c.width + i*c.width }

// Eta returns the η of cone k.
func (c *Cones) Eta(k int) float64 { return c.eta[k] }

// A cone is one of them, for the twins.
type cone struct {
	*Cones
	k, head int
}

// run calls the assembly for the cones' layout, or else the twin on each cone.
func (c *Cones) run(abreast, alone func(*Cones, int), twin func(cone)) {
	batches := len(c.precision) / c.width
	for _, v := range c.vectors() {
		CheckLengths(batches*c.stride, *v)
	}
	switch c.peaks = [2]float64{}; {
	case !vectorised:
		for k := range c.precision {
			twin(cone{c, k, c.Place(k, 0)})
		}
	case c.width == group:
		abreast(c, batches)
	default:
		alone(c, batches)
	}
}

// tail yields the places of the tail, with its padding.
func (c cone) tail() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := c.head + c.width; i < c.head+c.stride && yield(i); {
			i += c.width
		}
	}
}

// tails returns ⟨tail(a), tail(b)⟩, summed in lanes.
func (c cone) tails(a, b []float64) float64 {
	var t [group]float64
	for i := range c.tail() {
		t[uint(i-c.head-c.width)%group] += float64(a[i] * b[i])
	}
	return sumOf(t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7])
}

func (c cone) length(a []float64) float64 { return math.Sqrt(c.tails(a, a)) }

func (c cone) inner(a, b []float64) float64 { return float64(a[c.head]*b[c.head]) + c.tails(a, b) }

// againstLambda returns λ₀·a₀ − ⟨tail(λ), tail(a)⟩.
func (c cone) againstLambda(a []float64) float64 {
	return float64(c.Lambda[c.head]*a[c.head]) - c.tails(c.Lambda, a)
}

// rootDeterminant returns the geometric mean of the eigenvalues.
func (c cone) rootDeterminant(a []float64) float64 {
	length := c.length(a)
	return math.Sqrt((a[c.head] - length) * (a[c.head] + length))
}

// boost passes on each entry of factor times the hyperbolic rotation of v.
func (c cone) boost(factor float64, v []float64, use func(i int, v float64)) {
	along, w0, v0 := c.tails(c.W, v), c.W[c.head], v[c.head]
	shift := v0 + along/(1+w0)
	use(c.head, float64(factor*(float64(w0*v0)+along)))
	for i := range c.tail() {
		use(i, float64(factor*(v[i]+float64(shift*c.W[i]))))
	}
}

// fall returns the inverse of the longest t for which λ + t·d is in the cone.
func (c cone) fall(d []float64) float64 {
	// In the frame in which λ is root·(1, 0, …), d is head and then the tail of Work.
	root := c.root[c.k]
	head := c.againstLambda(d) / root
	shift := (head + d[c.head]) / (root + c.Lambda[c.head])
	for i := range c.tail() {
		c.Work[i] = d[i] - float64(shift*c.Lambda[i])
	}
	return (c.length(c.Work) - head) / root
}

// Violation returns the most by which Work is outside a cone, times that cone's precision.
func (c *Cones) Violation() float64 {
	c.run(measureConesAbreastAsm, measureConesAloneAsm, func(c cone) {
		c.peaks[0] = larger((c.length(c.Work)-c.Work[c.head])*c.precision[c.k], c.peaks[0])
	})
	return c.peaks[0]
}

// Scale sets η, W and Lambda from S and Z.
func (c *Cones) Scale() {
	c.run(scaleConesAbreastAsm, scaleConesAloneAsm, func(c cone) {
		rootS, rootZ := c.rootDeterminant(c.S), c.rootDeterminant(c.Z)
		perS, perZ := 1/rootS, 1/rootZ
		root := math.Sqrt(rootS * rootZ)
		c.eta[c.k], c.root[c.k] = math.Sqrt(rootS*perZ), root
		gamma := math.Sqrt((1 + float64(c.inner(c.S, c.Z)*perS*perZ)) / 2)
		c.Lambda[c.head] = gamma * root
		ofZ, ofS := gamma+float64(perS*c.S[c.head]), gamma+float64(perZ*c.Z[c.head])
		half, part := 0.5/gamma, root/(ofS+ofZ)
		for i := range c.tail() {
			s, z := float64(perS*c.S[i]), float64(perZ*c.Z[i])
			c.W[i] = (s - z) * half
			c.Lambda[i] = (float64(ofS*s) + float64(ofZ*z)) * part
		}
		c.W[c.head] = math.Sqrt(1 + c.tails(c.W, c.W))
	})
}

// Predict aims at products of 0. It sets Quotient = −λ and H = −S − Residual.
func (c *Cones) Predict() {
	Accumulate(c.Quotient, -1, c.Lambda, 0)
	copy(c.H, c.S)
	Accumulate(c.H, -1, c.Residual, -1)
}

// Correct adds (μ, 0, …) − DS∘DZ to the change that the last step was to make in the products.
func (c *Cones) Correct(mu float64) {
	c.mu = mu
	c.run(correctConesAbreastAsm, correctConesAloneAsm, func(c cone) {
		c.Work[c.head] = c.mu - c.inner(c.DS, c.DZ)
		ds, dz := -c.DS[c.head], -c.DZ[c.head]
		for i := range c.tail() {
			c.Work[i] = float64(ds*c.DZ[i]) + float64(dz*c.DS[i])
		}
	})
	c.aim()
}

// Centre adds to that change what draws in the eigenvalues of each product.
func (c *Cones) Centre(centring Centring) {
	c.centring = centring
	c.run(centreConesAbreastAsm, centreConesAloneAsm, func(c cone) {
		trial := func(i int) (s, z float64) {
			return c.Lambda[i] + float64(c.centring.Primal*c.DS[i]), c.Lambda[i] + float64(c.centring.Dual*c.DZ[i])
		}
		s, z := trial(c.head)
		for i := range c.tail() {
			c.Work[i], c.H[i] = trial(i)
		}
		head := float64(s*z) + c.tails(c.Work, c.H)
		for i := range c.tail() {
			c.Work[i] = float64(s*c.H[i]) + float64(z*c.Work[i])
		}
		length := c.length(c.Work)
		upper, lower := c.centring.drawIn(head+length), c.centring.drawIn(head-length)
		c.Work[c.head] = (upper + lower) / 2
		factor := 0.0
		if upper != lower {
			factor = (upper - lower) / (length + length)
		}
		for i := range c.tail() {
			c.Work[i] *= factor
		}
	})
	c.aim()
}

// aim adds to Quotient the q with λ∘q = Work, and sets H = W·Quotient − Residual.
func (c *Cones) aim() {
	c.run(aimConesAbreastAsm, aimConesAloneAsm, func(c cone) {
		head, inverse := c.againstLambda(c.Work)/(c.root[c.k]*c.root[c.k]), 1/c.Lambda[c.head]
		c.Quotient[c.head] += head
		for i := range c.tail() {
			c.Quotient[i] += float64((c.Work[i] - float64(head*c.Lambda[i])) * inverse)
		}
		c.boost(c.eta[c.k], c.Quotient, func(i int, v float64) { c.H[i] = v - c.Residual[i] })
	})
}

// Follow sets DS and DZ from DY. It returns the inverses of the longest steps that keep S and Z in their cones.
func (c *Cones) Follow() (primal, dual float64) {
	c.run(followConesAbreastAsm, followConesAloneAsm, func(c cone) {
		c.boost(-c.eta[c.k], c.DY, func(i int, dz float64) { c.DS[i], c.DZ[i] = c.Quotient[i]-dz, dz })
		c.peaks[0] = larger(c.fall(c.DS), c.peaks[0])
		c.peaks[1] = larger(c.fall(c.DZ), c.peaks[1])
	})
	return c.peaks[0], c.peaks[1]
}

// Step moves S and Z by steps of these lengths.
func (c *Cones) Step(primal, dual float64) {
	c.primal, c.dual = primal, dual
	c.run(stepConesAbreastAsm, stepConesAloneAsm, func(c cone) {
		c.boost(c.eta[c.k], c.DS, func(i int, ds float64) {
			c.S[i] += float64(c.primal * ds)
			c.Z[i] -= float64(c.dual * c.DY[i])
		})
	})
}
