package interior

import "math"

// orthant is the cone of bounds and one-sided limits.
type orthant struct {
	bounds []bound
	kept   []boundStep
}

// A bound says that sign·(v[index] − limit) = s ≥ 0.
type bound struct {
	index       int
	sign, limit float64
	softness    float64 // the slack that a unit of the multiplier is worth
	precision   float64 // the inverse of what the residual is held against

	s, z, inverseZ  float64
	residual, theta float64
	boundStep
}

type boundStep struct {
	change, ds, dz float64 // change is that of s·z
}

func (o *orthant) degree() int { return len(o.bounds) }

func (o *orthant) measure(v, w []float64, totals *measures) {
	worst, product, drift := totals.primal, 0.0, 0.0
	for k := range o.bounds {
		b := &o.bounds[k]
		b.residual = float64(b.sign*(v[b.index]-b.limit)) - b.s
		w[b.index] -= float64(b.sign * b.z)
		if miss := -(b.residual + b.s) * b.precision; miss > worst {
			worst = miss
		}
		product += float64(b.s * b.z)
		drift += float64(b.residual * b.z)
	}
	totals.primal = worst
	totals.product += product
	totals.primalGap += drift
}

func (o *orthant) scale(theta []float64, delta float64) {
	for k := range o.bounds {
		b := &o.bounds[k]
		b.inverseZ, b.theta = 1/b.z, b.z/(b.s+float64(delta*b.softness*b.z))
		theta[b.index] += b.theta
	}
}

func (o *orthant) aim(h []float64, toward aim) {
	for k := range o.bounds {
		b := &o.bounds[k]
		switch toward.kind {
		case predictor:
			b.change = -b.s * b.z
		case corrector:
			b.change += toward.mu - float64(b.ds*b.dz)
		case centring:
			b.change += toward.drawIn(float64((b.s + float64(toward.trial.primal*b.ds)) * (b.z + float64(toward.trial.dual*b.dz))))
		}
		h[b.index] += float64(b.sign * b.theta * (float64(b.change*b.inverseZ) - b.residual))
	}
}

func (o *orthant) follow(dv []float64, lengths *lengths) {
	primal, dual := lengths.primal, lengths.dual
	for k := range o.bounds {
		b := &o.bounds[k]
		b.dz = b.theta * (float64(b.change*b.inverseZ) - b.residual - float64(b.sign*dv[b.index]))
		b.ds = (b.change - float64(b.s*b.dz)) * b.inverseZ
		if -primal*b.ds > b.s {
			primal = -b.s / b.ds
		}
		if -dual*b.dz > b.z {
			dual = -b.z / b.dz
		}
	}
	lengths.primal, lengths.dual = primal, dual
}

func (o *orthant) product(at lengths) (total float64) {
	for k := range o.bounds {
		b := &o.bounds[k]
		total += float64((b.s + float64(at.primal*b.ds)) * (b.z + float64(at.dual*b.dz)))
	}
	return total
}

func (o *orthant) keep() {
	o.kept = o.kept[:0]
	for k := range o.bounds {
		o.kept = append(o.kept, o.bounds[k].boundStep)
	}
}

func (o *orthant) restore() {
	for k, step := range o.kept {
		o.bounds[k].boundStep = step
	}
}

func (o *orthant) step(at lengths) {
	for k := range o.bounds {
		b := &o.bounds[k]
		b.s += float64(at.primal * b.ds)
		b.z += float64(at.dual * b.dz)
	}
}

// proximalTerm returns the largest residual that the step leaves for each unit of δ.
func (o *orthant) proximalTerm() (largest float64) {
	for k := range o.bounds {
		b := &o.bounds[k]
		if term := math.Abs(b.dz) * b.softness * b.precision; term > largest {
			largest = term
		}
	}
	return largest
}

// far reports whether a bound is so far from 0 that it may only stand for infinity.
func (b *bound) far(unit float64) bool { return -b.sign*b.limit > farLimit*unit }

// attract adds a spring that draws each value to its bound, for the first point.
func (o *orthant) attract(theta, h, units []float64) {
	for _, b := range o.bounds {
		if stiffness := 1 / b.softness; b.far(units[b.index]) {
			theta[b.index] += stiffness / (farLimit * farLimit)
		} else {
			theta[b.index] += stiffness
			h[b.index] += float64(stiffness * b.limit)
		}
	}
}

// start sets the slacks and multipliers from the springs, and shifts them well inside the cone, as Mehrotra does.
func (o *orthant) start(v, units []float64, objective float64) {
	var leastS, leastZ, near float64
	for k := range o.bounds {
		b := &o.bounds[k]
		b.s = b.sign * (v[b.index] - b.limit) / units[b.index]
		if !b.far(units[b.index]) {
			leastS, leastZ, near = min(leastS, b.s), min(leastZ, -b.s), near+1
		}
	}
	shiftS, shiftZ := float64(-1.5*leastS)+leastStart, float64(-1.5*leastZ)+leastStart
	var product, sumS, sumZ float64
	for _, b := range o.bounds {
		if !b.far(units[b.index]) {
			product += float64((b.s + shiftS) * (shiftZ - b.s))
			sumS, sumZ = sumS+(b.s+shiftS), sumZ+(shiftZ-b.s)
		}
	}
	mu := 1.0
	if near > 0 {
		shiftS, shiftZ, mu = shiftS+float64(product/sumZ/2), shiftZ+float64(product/sumS/2), product/near
	}
	for k := range o.bounds {
		b, unit := &o.bounds[k], units[o.bounds[k].index]
		s, z := b.s+shiftS, shiftZ-b.s
		if b.far(unit) {
			s = max(math.Abs(b.s), 1)
			z = mu / s
		}
		b.s, b.z = s*unit, z*objective/unit
	}
}
