package coordinate

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/models/internal/table"
)

// A quadratic is the misfit as a function of the working set's coefficients. It follows one point.
type quadratic interface {
	// moveTo starts afresh at x, and epoch minimises along each coordinate in turn. Both return their work.
	moveTo(x []float64) int
	epoch(x []float64, p Penalty) int
	// misfit returns ‖Ax + b − d‖² at the point, which is x.
	misfit(x []float64) float64
	// slopes returns the gradient of half of that, and the work.
	slopes() ([]float64, int)
	curvatures() []float64
}

// gram keeps the slopes, and updates them from AᵀA.
type gram struct {
	n                            int
	values                       []float64
	curvature, firstSlope, slope []float64
	firstMisfit                  float64
}

func newGram(l *Lasso, r *round) *gram {
	n := len(l.set)
	g := &gram{n, make([]float64, n*n), make([]float64, n), pick(l.firstSlopes, l.set), make([]float64, n), l.firstMisfit}
	l.table.Gram(g.values, n, l.samples, l.set, r.stopped)
	means := pick(l.means, l.set)
	for k, j := range l.set {
		g.curvature[k] = l.centred(g.row(k)[k], j)
		panel.AddScaled(g.row(k), -l.weight*means[k], means)
	}
	return g
}

func (g *gram) row(k int) []float64 { return g.values[k*g.n:][:g.n] }

func (g *gram) rowWork() int { return g.n/(2*table.DensePerVisit) + 8 }

func (g *gram) moveTo(x []float64) (work int) {
	copy(g.slope, g.firstSlope)
	for k, v := range x {
		if v != 0 {
			panel.AddScaled(g.slope, v, g.row(k))
			work += g.rowWork()
		}
	}
	return work + g.n
}

func (g *gram) epoch(x []float64, p Penalty) (work int) {
	for k, old := range x {
		if v := p.minimise(k, old, g.slope[k], g.curvature[k]); v != old {
			x[k] = v
			panel.AddScaled(g.slope, v-old, g.row(k))
			work += g.rowWork()
		}
	}
	return work + 2*g.n
}

func (g *gram) misfit(x []float64) float64 {
	return max(g.firstMisfit+panel.Dot(x, g.firstSlope)+panel.Dot(x, g.slope), 0)
}

func (g *gram) slopes() ([]float64, int) { return g.slope, g.n }

func (g *gram) curvatures() []float64 { return g.curvature }

// columns keeps the residual. To keep them sparse, the columns still have their means, and so the residual has too.
type columns struct {
	*table.Table
	shuffler
	stale                            bool // it is of an earlier set
	curvature, means, targets, slope []float64
	residual                         []float64
	weight, mean                     float64
}

func newColumns(l *Lasso, r *round) *columns {
	c := l.columns
	if c == nil {
		c = &columns{weight: l.weight, targets: slices.Clone(l.targets), residual: make([]float64, len(l.targets))}
		for k, w := range l.samples.Weights {
			c.targets[k] *= -math.Sqrt(w)
		}
	}
	c.Table, c.stale = l.table.Columns(l.samples, l.set, l.counts, c.Table), false
	c.curvature, c.means, c.slope = pick(l.curvatures, l.set), pick(l.means, l.set), make([]float64, len(l.set))
	r.Add(l.table.Work() + 2*c.Entries())
	return c
}

func (c *columns) move(k int, step float64) {
	c.AddTo(c.residual, step, k)
	c.mean += float64(step * c.means[k])
}

func (c *columns) slopeOf(k int) float64 {
	return c.Dot(k, c.residual) - float64(c.weight*c.means[k]*c.mean)
}

func (c *columns) moveTo(x []float64) int {
	copy(c.residual, c.targets)
	c.mean = 0
	for k, v := range x {
		if v != 0 {
			c.move(k, v)
		}
	}
	return c.Work()
}

// epoch goes in random order. Columns that share a mean zigzag for ten times as long in any fixed one.
func (c *columns) epoch(x []float64, p Penalty) int {
	for _, k := range c.shuffled(len(x), 1) {
		old := x[k]
		if v := p.minimise(k, old, c.slopeOf(k), c.curvature[k]); v != old {
			x[k] = v
			c.move(k, v-old)
		}
	}
	return 2 * c.Work()
}

func (c *columns) misfit([]float64) float64 {
	return max(panel.Dot(c.residual, c.residual)-float64(c.weight*c.mean*c.mean), 0)
}

func (c *columns) curvatures() []float64 { return c.curvature }

func (c *columns) slopes() ([]float64, int) {
	for k := range c.slope {
		c.slope[k] = c.slopeOf(k)
	}
	return c.slope, c.Work()
}
