package interior

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/units"
)

// iterate is a point, and the room for its steps. Its vectors have an entry for each column, and then for each row.
type iterate struct {
	*program.Program
	n      int
	system *kkt.System
	units  *kkt.Units
	meter  *effort.Meter

	kinds  []kind
	bounds *orthant
	curved []curved // one for each kind that the program has
	cones  []cone   // the bounds, and then those
	// precision is the inverse of what each residual is held against, which is much as the judge holds it.
	precision     []float64
	objectiveUnit float64
	// weights are what a step's equations are measured by. With curved cones they also count what each residual adds to the gap.
	weights []float64
	// objectiveFloor is added to the size of the objective, which the gap is held against.
	objectiveFloor float64

	// u is x and y, v is x and Ax, and w is the multipliers that the cones put on v.
	u, v, w []float64
	// residual is that of each column's reduced cost, and of each equality.
	residual []float64
	now      measures

	// rough says that the last step's equations needed refinement. The predictor's then get it too, or its errors would spoil the corrector.
	rough bool

	regularisation
	embedding           *embedding // nil unless it is used
	theta, h, diagonal  []float64
	rhs, du, dv, keptDu []float64
}

// A kind says what confines a variable or an activity.
type kind uint8

const (
	free kind = iota
	bounded
	fixed
	// coupled is a row of a curved cone.
	coupled
)

// measures are those of an iterate. The first three are relative.
type measures struct {
	primal, dual, gap float64
	// The gap is the sum of ⟨s, z⟩ and the parts that are due to the two residuals.
	product, primalGap, dualGap float64
	objective, objectiveSize    float64
}

func (m *measures) worst() float64 { return max(m.primal, m.dual, m.gap) }

func newIterate(p *program.Program, system *kkt.System, scaling []float64) *iterate {
	for _, c := range p.Cones { // a cone's rows have one unit
		rows := c.Of(scaling[len(p.Cost):])
		least := slices.Min(rows)
		for i := range rows {
			rows[i] = least
		}
	}
	fitted := units.New(scaling, len(p.Cost))
	fitted.FitData(p, leastTypical)
	it := &iterate{Program: p, n: len(p.Cost), system: system, units: kkt.NewUnits(fitted, len(p.Cost)), objectiveUnit: p.ObjectiveUnit()}
	it.objectiveFloor = min(it.objectiveUnit, headroom*it.units.Objective)
	if slices.ContainsFunc(p.Cones, func(c program.Cone) bool { return c.Kind == program.Exponential }) {
		it.objectiveFloor *= tinyExponential
	}
	it.regularisation = regularisation{rho: firstWeight, delta: firstWeight, balance: 1}
	return it
}

// classify sorts the values by kind, and makes their cones.
func (it *iterate) classify() {
	size := len(it.units.Value)
	it.kinds, it.precision = make([]kind, size), make([]float64, size)
	for k, unit := range it.units.Value {
		lower, upper := it.Limits(k)
		floor := min(1, headroom*unit)
		if k < it.n {
			it.precision[k] = 1 / (min(it.objectiveUnit, headroom*it.units.Objective/unit) + math.Abs(it.Cost[k]))
		}
		if k >= it.n {
			it.precision[k] = 1 / (floor + math.Abs(min(max(0, lower), upper)))
		}
		if lower == upper {
			it.kinds[k] = fixed
		} else if !math.IsInf(lower, 0) || !math.IsInf(upper, 0) {
			it.kinds[k] = bounded
		}
	}
	it.bounds = newOrthant(it)
	it.cones = []cone{it.bounds}
	for _, c := range [...]curved{newSecondOrder(it), newExponentials(it)} {
		if c.degree() > 0 {
			it.curved, it.cones = append(it.curved, c), append(it.cones, c)
		}
	}
}

// allocate makes the cones and the vectors, unless that has been done.
func (it *iterate) allocate() {
	if it.u != nil {
		return
	}
	it.classify()
	it.weights = slices.Clone(it.precision)
	for _, v := range []*[]float64{&it.u, &it.v, &it.w, &it.residual, &it.theta, &it.h, &it.diagonal, &it.rhs, &it.du, &it.dv} {
		*v = make([]float64, len(it.kinds))
	}
}

// start finds the first point. It minimises the objective on the equalities, with each bound replaced by a spring.
func (it *iterate) start() bool {
	it.allocate()
	clear(it.theta)
	clear(it.h)
	for j, kind := range it.kinds[:it.n] {
		if kind == fixed {
			it.u[j] = it.Lower[j]
		}
	}
	it.system.Multiply(it.v, it.u, it.meter)
	it.setResiduals()
	it.bounds.attract(it.theta, it.h, it.units.Value)
	for i := it.n; i < len(it.h); i++ {
		it.h[i] -= float64(it.theta[i] * it.v[i])
	}
	for _, c := range it.curved {
		c.attract(it.theta, it.h, it.v)
	}
	if !it.factor() {
		return false
	}
	it.solve()
	it.system.Refine(it.du, it.rhs, it.diagonal, it.precision, accurate, it.meter)
	for k, d := range it.du {
		if k >= it.n || it.kinds[k] != fixed {
			it.u[k] += d
		}
	}
	it.system.Multiply(it.v, it.u, it.meter)
	copy(it.v, it.u[:it.n])
	it.bounds.start(it.v, it.units.Value, it.units.Objective)
	for _, c := range it.curved {
		c.start(it.v, it.units.Objective)
	}
	it.measure()
	return true
}

// setResiduals turns the products in v into the residuals, without the cones' multipliers.
func (it *iterate) setResiduals() {
	for j, c := range it.Cost {
		it.residual[j], it.v[j] = c+it.v[j], it.u[j]
	}
	for i, lower := range it.RowLower {
		if k := it.n + i; it.kinds[k] == fixed {
			it.residual[k] = it.v[k] - lower
		}
	}
}

// measure sets the residuals and the measures.
func (it *iterate) measure() {
	n, m := it.n, measures{}
	it.A.MulVec(it.v[n:], it.u[:n])
	copy(it.v, it.u[:n])
	clear(it.w)
	for _, c := range it.cones {
		c.measure(it.v, it.w, &m)
	}
	weighed := 0.0 // yᵀAx
	for i, lower := range it.RowLower {
		k := n + i
		if it.kinds[k] != fixed {
			it.u[k] = it.w[k]
		} else {
			it.residual[k] = it.v[k] - lower
			m.primalGap -= float64(it.residual[k] * it.u[k])
			if miss := math.Abs(it.residual[k]) * it.precision[k]; miss > m.primal {
				m.primal = miss
			}
		}
		weighed += float64(it.u[k] * it.v[k])
	}
	it.system.Gradient(it.residual[:n], it.u, it.meter)
	twice := -weighed // the objective
	for j, c := range it.Cost {
		x, gradient := it.u[j], it.residual[j]
		twice += float64(x * (c + c + gradient))
		it.residual[j] = 0
		if it.kinds[j] != fixed {
			it.residual[j] = c + gradient + it.w[j]
			m.dualGap += float64(x * it.residual[j])
			if miss := math.Abs(it.residual[j]) * it.precision[j]; miss > m.dual {
				m.dual = miss
			}
		}
	}
	m.objective = twice / 2
	m.objectiveSize = it.objectiveFloor + math.Abs(twice)
	m.gap = (m.product + math.Abs(m.primalGap) + math.Abs(m.dualGap)) / m.objectiveSize
	it.now = m
	for k := 0; k < len(it.u) && it.curved != nil; k++ {
		it.weights[k] = it.precision[k] + math.Abs(it.u[k])/m.objectiveSize
	}
	it.meter.Add(it.A.NNZ()/2 + 6*len(it.u) + 4*it.bounds.degree())
}
