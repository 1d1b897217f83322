package interior

// A cone confines some of the values v, which are the variables and then the activities. It has slacks s, which tend
// to an affine function of those values, and multipliers z. Both stay strictly inside it.
//
// Eliminating their steps from Newton's equations leaves Δw = Θ·Δv − h, where w is what z adds to the values' multipliers.
type cone interface {
	// degree is what ⟨s, z⟩ is divided by to give μ.
	degree() int
	// measure notes the slacks' residuals, and adds to w and to the totals.
	measure(v, w []float64, totals *measures)
	// scale adds the cone's block Θ of the KKT matrix, under the regularisation δ.
	scale(theta []float64, delta float64)
	// aim adds the h of a step.
	aim(h []float64, toward aim)
	// follow finds the steps of s and z from that of the values, and shortens the lengths to what the cone allows.
	follow(dv []float64, lengths *lengths)
	// product returns ⟨s, z⟩ after a step.
	product(at lengths) float64
	// tilt makes the step change each product by a further multiple of itself, and multiplies the residuals by a factor.
	tilt(multiple, factor float64)
	// drift returns the product of the residuals with the step of z.
	drift() float64
	// keep remembers the step, and restore goes back to it.
	keep()
	restore()
	// step takes it.
	step(at lengths)
}

// A curved cone keeps its rows in the KKT matrix. For those rows theta is the diagonal's own entry, h is the right-hand
// side, and the step that it follows is Δy.
type curved interface {
	cone
	// attract adds a spring that draws each cone's activities v to its apex, for the first point.
	attract(theta, h, v []float64)
	// start sets the slacks and the multipliers well inside the cones, from where the springs have left v. It is given the objective's unit.
	start(v []float64, objective float64)
}

// lengths are those of a step: for the values and slacks, and for the multipliers.
type lengths struct{ primal, dual float64 }

func (l lengths) atMostOne() lengths { return lengths{min(l.primal, 1), min(l.dual, 1)} }
func (l lengths) sum() float64       { return l.primal + l.dual }

// An aim says what a step is to make of the products of the slacks and the multipliers.
type aim struct {
	kind aimKind
	mu   float64
	// trial is where a centring step looks at the last one.
	trial lengths
}

// drawIn returns the change that brings a product of a slack and its multiplier near μ.
func (a aim) drawIn(product float64) float64 {
	if lo := a.mu / neighbourhood; product < lo {
		return lo - product
	}
	hi := float64(a.mu * neighbourhood)
	return max(min(hi-product, 0), -hi)
}

type aimKind int

const (
	// predictor aims at 0.
	predictor aimKind = iota
	// corrector aims at μ, and allows for the second-order term of the predictor. That is Mehrotra's method.
	corrector
	// centring is the last step, and also draws in the products that it would leave far from μ. That is Gondzio's.
	centring
)
