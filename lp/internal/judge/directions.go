package judge

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/program"
)

// Along a direction in which columns nearly cancel, a step the size of the rows' limits moves the variables so far
// that even a last digit counts. So points and rays are tested along each such direction too.

// hidden holds each direction's reduced cost to the tolerance, as if it were a column. Its variables can
// move so far that violations which pass on their own may add up to half of the objective.
// It also returns the most that a step along one could gain, which no unit of a row can hide.
func (f *floors) hidden(z *core.Point, terms []float64, tol float64) (worst, gain float64) {
	for k, direction := range f.Directions {
		var violation, size float64
		for _, t := range direction {
			j := f.along.column(t.Column)
			if reduced, bound := f.reducedCost(z, j); math.IsInf(bound, 0) {
				violation += float64(t.Factor * reduced)
			}
			size += math.Abs(t.Factor * terms[j])
		}
		cost := direction.Dot(f.Cost)
		worst = max(worst, math.Abs(violation)/(f.unit+math.Abs(cost)+float64(Rounding/tol*size)))
		// The rounding of each column's reduced cost can exceed the whole slope. That of the direction's image cannot.
		slope, size := f.along.slope(k, z)
		slope += cost
		miss := math.Abs(slope) / (f.unit + math.Abs(cost) + float64(Rounding/tol*size))
		room := f.room(direction, z, -slope)
		worst = max(worst, miss*min(room, 1)) // a bound may end the step before it can gain much
		gain = max(gain, f.along.gain(k, math.Abs(slope)-float64(Rounding*(size+math.Abs(cost))), room))
	}
	return worst, gain
}

// room returns the longest step of the given sign that the bounds allow along a direction.
func (f *floors) room(direction collinear.Direction, z *core.Point, sign float64) float64 {
	room := math.Inf(1)
	for _, t := range direction {
		bound := f.Lower[t.Column]
		if t.Factor*sign > 0 {
			bound = f.Upper[t.Column]
		}
		room = min(room, math.Abs((bound-z.X[f.along.column(t.Column)])/t.Factor))
	}
	return room
}

// images are the products of A and of Q with each direction.
type images struct {
	ofA, ofQ [][]collinear.Entry
	// strides are the steps along each that change a typical row by as much as its limit, or 0 if none has a limit.
	strides []float64
	// curvatures are those of xᵀQx along each.
	curvatures []float64
	ties       []tie
	// column and row return a position in working order.
	column, row func(int) int
}

func newImages(m *form.View) *images {
	position := func(order layout.Order) func(int) int {
		if order == nil {
			return func(k int) int { return k }
		}
		inverse := order.Inverse()
		return func(k int) int { return int(inverse[k]) }
	}
	im := &images{column: position(m.Problem.X.Order), row: position(m.Problem.Y.Order)}
	im.ofA, im.ofQ = collinear.Images(m.A, m.Directions), make([][]collinear.Entry, len(m.Directions))
	if m.Q != nil {
		im.ofQ = collinear.Images(m.Q, m.Directions)
	}
	limits := im.limits(m)
	for k, direction := range m.Directions {
		im.strides = append(im.strides, stride(limits, im.ofA[k]))
		im.curvatures = append(im.curvatures, curvature(direction, im.ofQ[k]))
	}
	im.ties = im.findTies(m, limits)
	return im
}

// limits returns the size of each row's smaller limit. A limit of 0 gives way to a typical one in that row's unit, if there is any.
func (im *images) limits(m *form.View) []float64 {
	limits, some := make([]float64, len(m.RowLower)), false
	var even program.Sizes
	for i, lower := range m.RowLower {
		limits[i] = min(math.Abs(lower), math.Abs(m.RowUpper[i]))
		even.Add(limits[i] * m.Scaling.Rows[im.row(i)])
		some = some || limits[i] > 0 && !math.IsInf(limits[i], 0)
	}
	typical := even.Median()
	for i, limit := range limits {
		if limit == 0 && some {
			limits[i] = typical / m.Scaling.Rows[im.row(i)]
		}
	}
	return limits
}

func stride(limits []float64, image []collinear.Entry) float64 {
	var steps []float64
	for _, e := range image {
		if limit := limits[e.Row]; limit > 0 && !math.IsInf(limit, 0) {
			steps = append(steps, limit/math.Abs(e.Value))
		}
	}
	if steps == nil {
		return 0
	}
	slices.Sort(steps)
	return steps[len(steps)/2]
}

func curvature(direction collinear.Direction, image []collinear.Entry) float64 {
	var total exact.Sum
	for _, t := range direction {
		if at, found := slices.BinarySearchFunc(image, t.Column, func(e collinear.Entry, j int) int { return e.Row - j }); found {
			total.AddProduct(t.Factor, image[at].Value)
		}
	}
	return total.Value()
}

// gain returns what a step along direction k could take off the objective, given the size of its slope and the room that
// the bounds leave. Where that is finite, it is the direction's part of the gap. It is 0 if there is nothing to tell how
// long such a step is.
func (im *images) gain(k int, slope, room float64) float64 {
	if room <= math.MaxFloat64 {
		return max(slope, 0) * room
	}
	step := im.strides[k]
	if curve := im.curvatures[k]; curve > 0 && (step == 0 || slope < curve*step) {
		step = slope / curve
	}
	return max(slope, 0) * max(step, 0)
}

// slope returns that of yᵀAx + xᵀQx/2 along direction k, and the sum of the sizes of its terms.
func (im *images) slope(k int, z *core.Point) (slope, size float64) {
	add := func(term float64) { slope, size = slope+term, size+math.Abs(term) }
	for _, e := range im.ofA[k] {
		add(float64(e.Value * z.Y[im.row(e.Row)]))
	}
	for _, e := range im.ofQ[k] {
		add(float64(e.Value * z.X[im.column(e.Row)]))
	}
	return slope, size
}

// hidesFeasiblePoint reports whether a Farkas ray's misses, over such a step, could account for its objective.
func (j *Judge) hidesFeasiblePoint(c *certificate, y []float64) bool {
	var doubt, weight float64
	for _, v := range y {
		weight += math.Abs(v)
	}
	typicalLimit := c.terms / weight
	for k, direction := range j.Directions {
		doubt += float64(math.Abs(direction.Dot(c.misses)) * max(typicalLimit, j.along.strides[k]))
	}
	return !(c.objective > max(rayMargin*doubt, doubtfulRay*c.terms))
}

// hidesLimit reports whether an improving ray's misses could account for its objective. It weighs both against their
// terms once the directions have been taken out, as terms that cancel would hide them.
func (j *Judge) hidesLimit(c *certificate, x []float64) bool {
	rest, rowTerms, curveTerms, costTerms := slices.Clone(x), make([]float64, len(c.misses)), make([]float64, len(x)), 0.0
	for k, direction := range slices.Backward(j.Directions) {
		own := direction[len(direction)-1]
		step := rest[own.Column] / own.Factor
		for _, t := range direction {
			rest[t.Column] -= float64(step * t.Factor)
		}
		rest[own.Column], costTerms = 0, costTerms+math.Abs(step*direction.Dot(j.Cost))
		for _, e := range j.along.ofA[k] {
			rowTerms[e.Row] += math.Abs(step * e.Value)
		}
		for _, e := range j.along.ofQ[k] {
			curveTerms[e.Row] += math.Abs(step * e.Value)
		}
	}
	for k, v := range rest {
		costTerms += math.Abs(v * j.Cost[k])
	}
	hides := func(miss, terms float64) bool {
		return miss != 0 && !(c.objective*terms > rayMargin*math.Abs(miss)*costTerms)
	}
	for i, miss := range c.misses {
		if hides(miss, rowTerms[i]+rowProduct(j.A, i, rest).terms) {
			return true
		}
	}
	for k := 0; k < len(x) && j.Q != nil; k++ {
		if curve := rowProduct(j.Q, k, x); hides(curve.Value(), curveTerms[k]+rowProduct(j.Q, k, rest).terms) {
			return true
		}
	}
	return false
}
