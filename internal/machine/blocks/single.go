package blocks

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// A SingleSide is the coordinates of a side that move between two checks. It holds their
// displacements from the anchor, in float32, and keeps its memory from one use to the next.
type SingleSide struct {
	// Order gives each coordinate's place in the whole side.
	Order layout.Order

	blocks       []simd.SingleBlock
	coefficients []float32
	team         *team.Team
	pass         simd.SinglePass
	all          crew

	// On several ranks, the inner blocks read no ghost, and step while those travel.
	halo          *ranks.Halo
	ghosts        []float32
	inner, border crew
}

// A crew is some of a side's blocks, shared out among a team.
type crew struct {
	side         *SingleSide
	blocks, cuts []int
}

func (c *crew) choose(s *SingleSide, a *layout.Single, chosen func(*layout.SingleBlock) bool) {
	c.side, c.blocks = s, c.blocks[:0]
	for i := range a.Blocks {
		if chosen(&a.Blocks[i]) {
			c.blocks = append(c.blocks, i)
		}
	}
	c.cuts = s.team.Split(c.cuts, len(c.blocks), func(k int) int {
		b := &a.Blocks[c.blocks[k]]
		return b.Slots + rowCost*(b.Hi-b.Lo)
	})
}

func (c *crew) run() { c.side.team.Run(c, c.cuts) }

func (c *crew) Do(_, item int) { c.side.blocks[c.blocks[item]].Run(&c.side.pass) }

// Reset makes the side that of a matrix, whose transpose is other. Call Load next.
func (s *SingleSide) Reset(t *team.Team, a, other *layout.Single, f *simd.Family) {
	n := len(a.Order) + 2*layout.Group // whole groups, and room for a window
	s.Order, s.team, s.blocks = a.Order, t, pages.Resize(s.blocks, len(a.Blocks))
	s.pass.State, s.coefficients = pages.Resize(s.pass.State, n+a.Halo.Ghosts()), pages.Resize(s.coefficients, f.SingleStreams()*n)
	clear(s.pass.State[len(a.Order):])
	simd.BindSingle(s.blocks, a, f, s.coefficients)
	s.all.choose(s, a, func(*layout.SingleBlock) bool { return true })
	if s.halo, s.ghosts = a.Halo, s.pass.State[a.GhostsAt():]; a.Halo != nil {
		s.inner.choose(s, a, func(b *layout.SingleBlock) bool { return !b.Reads(other.GhostsAt()) })
		s.border.choose(s, a, func(b *layout.SingleBlock) bool { return b.Reads(other.GhostsAt()) })
	}
}

// Load prepares the steps from an anchor. It reports whether float32 can hold them.
func (s *SingleSide) Load(o simd.Origin) bool {
	s.pass.Origin = o
	return s.run(simd.Load)
}

// Enter takes the displacements from a state of the whole side.
func (s *SingleSide) Enter(state []float64) {
	s.pass.Whole = state
	s.run(simd.Enter)
}

// Leave puts them back, and reports whether all were finite. Any other is left out.
func (s *SingleSide) Leave() bool { return s.run(simd.Leave) }

// Step takes the side's half of a step, as [simd.Displace] says.
func (s *SingleSide) Step(other *SingleSide, before, after float64) {
	s.pass.Task, s.pass.In, s.pass.Before, s.pass.After = simd.Step, other.pass.State, float32(before), float32(after)
	if other.halo == nil {
		s.all.run()
		return
	}
	ranks.Update(other.halo, other.pass.State, other.ghosts, s.inner.run)
	s.border.run()
}

func (s *SingleSide) run(task simd.SingleTask) (ok bool) {
	s.pass.Task = task
	s.all.run()
	failed := false
	for i := range s.blocks {
		failed = failed || s.blocks[i].Failed
	}
	if s.halo != nil {
		failed = s.halo.Group.Any(failed)
	}
	return !failed
}

// Bytes returns the memory that a step moves, with each byte counted once.
func (s *SingleSide) Bytes() int {
	total := 3 * 4 * len(s.Order) // a state is read, written and gathered from
	for i := range s.blocks {
		total += s.blocks[i].Bytes()
	}
	return total
}
