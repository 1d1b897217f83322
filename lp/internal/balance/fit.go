package balance

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// pointWeight is the weight of what a point shows of a cone, over that of all the cone's data together.
const pointWeight = 3

// A fit finds the scaling that brings all of a program's numbers nearest to 1, by least squares on their logarithms, as Curtis
// and Reid do. Unlike equilibration it counts the limits and the costs too, and so undoes any change of units.
//
// Its unknowns are the logarithms of the factors: of each column, each row, each cone's α, and last the objective. A cone's
// rows share the factor of its first. Each equation says that one number is 1 once scaled.
type fit struct {
	*sided
	starts, unknowns []int
	weights, targets []float64
	// coneOf is the cone of each row, or −1.
	coneOf []int
}

// A factor is an unknown factor, raised to 1 or −1.
type factor struct {
	unknown  int
	exponent float64
}

func (s *sided) rowLog(i int) int   { return len(s.rows.Cost) + i }
func (s *sided) alphaLog(k int) int { return s.rowLog(len(s.rows.RowLower)) + k }
func (s *sided) objectiveLog() int  { return s.alphaLog(len(s.cones)) }

// newFit returns the fit of the program's data.
func (s *sided) newFit() *fit {
	p := s.rows
	f := &fit{sided: s, starts: []int{0}, coneOf: slices.Repeat([]int{-1}, len(p.RowLower))}
	for k, c := range s.cones {
		for i := range c.Size {
			f.coneOf[c.First+i] = k
		}
	}
	objective := factor{s.objectiveLog(), 1}
	for i := range p.RowLower {
		row := f.rowFactors(i)
		columns, values := p.A.Row(i)
		for k, j := range columns {
			f.observe(values[k], 1, append(row, factor{j, 1})...)
		}
		f.observe(nearer(p.RowLower[i], p.RowUpper[i]), 1, row...)
	}
	for j, cost := range p.Cost {
		f.observe(cost, 1, objective, factor{j, 1})
		f.observe(nearer(p.Lower[j], p.Upper[j]), 1, factor{j, -1})
	}
	if p.Q != nil {
		p.Q.DoNonZero(func(j, k int, q float64) { f.observe(q, 1, objective, factor{j, 1}, factor{k, 1}) })
	}
	return f
}

// nearer returns the smaller of two limits that is not 0. The larger may only stand for infinity.
func nearer(lower, upper float64) float64 {
	if lower == 0 || upper != 0 && math.Abs(upper) < math.Abs(lower) {
		return upper
	}
	return lower
}

// rowFactors returns the factors that a row is multiplied by.
func (f *fit) rowFactors(i int) []factor {
	k := f.coneOf[i]
	if k < 0 {
		return []factor{{f.rowLog(i), 1}}
	}
	c := f.cones[k]
	common := factor{f.rowLog(c.First), 1}
	if power := c.Sided.BoostPower(i - c.First); power != 0 {
		return []factor{common, {f.alphaLog(k), power}}
	}
	return []factor{common}
}

// observe adds the equation that a number times some factors is 1. It passes over a number that is 0 or infinite.
func (f *fit) observe(number, weight float64, factors ...factor) {
	if size := math.Abs(number); !(size > 0 && size <= math.MaxFloat64) {
		return
	}
	for _, t := range factors {
		f.unknowns, f.weights = append(f.unknowns, t.unknown), append(f.weights, weight*t.exponent)
	}
	// The fraction is a fair logarithm between two powers of two, and has the same bits everywhere.
	fraction, exponent := math.Frexp(math.Abs(number))
	f.starts, f.targets = append(f.starts, len(f.unknowns)), append(f.targets, -weight*(float64(exponent-2)+float64(2*fraction)))
}

// observePoint adds equations for the sizes that a point of a balanced program gives its cones. They outweigh those of the data.
func (f *fit) observePoint(b *Balanced, z program.Point) {
	values, multipliers := make([]float64, len(z.Y)), program.Scaled(-1, z.Y)
	b.Unrotated.A.MulVec(values, z.X)
	panel.AddScaled(values, -1, b.Unrotated.Apexes)
	b.rotate(multipliers)
	values, multipliers = b.exchanged(values), b.exchanged(multipliers)
	for k, c := range b.cones {
		v, weight := c.Of(values), pointWeight*math.Sqrt(float64(c.Size+f.entriesOf(c.Cone)))
		common, alpha := b.factorsOf(k)
		if c.Sided.BoostPower(0) != 0 {
			more := c.Sided.Evening(c.Of(multipliers))
			if !(more > 0 && more <= math.MaxFloat64) {
				more = 1
			}
			for i := range v {
				v[i] *= raised(more, c.Sided.BoostPower(i))
			}
			c.Sided.Shear(more).Apply(v)
			f.observe(1/(alpha*more), weight, factor{f.alphaLog(k), 1})
		}
		f.observe(math.Sqrt(panel.Dot(v, v))/common, weight, factor{f.rowLog(c.First), 1})
	}
}

func (f *fit) entriesOf(c program.Cone) (entries int) {
	for i := range c.Size {
		columns, _ := f.rows.A.Row(c.First + i)
		entries += len(columns)
	}
	return entries
}

// solve returns the unknowns, by conjugate gradients on the normal equations. One that nothing decides stays near 0.
func (f *fit) solve() []float64 {
	const mostSteps, settled = 200, 1e-4
	n := f.objectiveLog() + 1
	m, _ := sparse.NewCSR(len(f.targets), n, f.starts, f.unknowns, f.weights) // it is valid as it was built
	diagonal := slices.Repeat([]float64{1e-9}, n)
	m.DoNonZero(func(_, k int, w float64) { diagonal[k] += float64(w * w) })
	logs, slope, step, direction := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	residual, image, last := slices.Clone(f.targets), make([]float64, len(f.targets)), math.Inf(1)
	for range mostSteps {
		m.MulTransVec(slope, residual)
		for k, s := range slope {
			step[k] = s / diagonal[k]
		}
		gain := panel.Dot(slope, step)
		if !(gain > settled) {
			break
		}
		for k, s := range step {
			direction[k] = s + float64(gain/last*direction[k])
		}
		m.MulVec(image, direction)
		length := gain / panel.Dot(image, image)
		panel.AddScaled(logs, length, direction)
		panel.AddScaled(residual, -length, image)
		last = gain
	}
	return logs
}
