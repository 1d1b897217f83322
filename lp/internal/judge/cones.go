package judge

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
)

// asEqualities returns a point whose activities in each cone are the apex, plus the way from the nearest point of the cone
// to the true ones. Each row then misses its equal limits by its part of that distance.
func (j *Judge) asEqualities(z *core.Point) *core.Point {
	y := &j.Problem.Y
	if y.Groups == nil {
		return z
	}
	if j.levelled.Activity == nil {
		j.levelled.Activity, j.members = y.Vector(), nil
		for index := range y.Groups.All() {
			j.members = append(j.members, index...)
		}
	}
	v := j.levelled.Activity
	copy(v, z.Activity)
	for _, i := range j.members {
		v[i] -= y.Family.Left(int(i))
	}
	y.Groups.Project(v) // what a cone's projection leaves is the polar cone's
	for _, i := range j.members {
		v[i] += y.Family.Left(int(i))
	}
	j.levelled = core.Point{X: z.X, Y: z.Y, Gradient: z.Gradient, Activity: v}
	return &j.levelled
}

// outsideCone returns the first row of a cone that −y is not in, or −1.
func outsideCone(p *program.Program, y []float64) int {
	k := slices.IndexFunc(p.Cones, func(c program.Cone) bool {
		dual := program.Scaled(-1, c.Of(y))
		return !(c.Shape().Dual().Miss(dual) <= rayNoise*max(slices.Max(dual), -slices.Min(dual)))
	})
	if k < 0 {
		return -1
	}
	return p.Cones[k].First
}

// missCones notes how far Ax is from each cone.
func (c *certificate) missCones(p *program.Program, x []float64) {
	for _, cone := range p.Cones {
		var whole product
		activities := make([]float64, cone.Size)
		for k := range activities {
			row := rowProduct(p.A, cone.First+k, x)
			activities[k], whole.terms, whole.count = row.Value(), whole.terms+row.terms, whole.count+row.count
		}
		c.misses[cone.First] = cone.Miss(activities)
		c.miss(c.misses[cone.First], &whole)
	}
}
