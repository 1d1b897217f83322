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

	n            int
	blocks       []simd.SingleBlock
	coefficients simd.SingleRoom
	scratch      [][]float32 // a block's products, by worker
	team         *team.Team
	pass         simd.SinglePass
	all          subset
	function     *simd.Family

	// The blocks of a patch follow the packed ones.
	packed int
	patch  patch

	// On several ranks, the inner blocks read no ghost, and step while those travel.
	halo          *ranks.Halo
	ghosts        []float32
	inner, border subset
}

// A subset is some of a side's blocks, shared out among a team.
type subset struct {
	side         *SingleSide
	blocks, cuts []int
}

func (c *subset) choose(s *SingleSide, chosen func(*simd.SingleBlock) bool) {
	c.side, c.blocks = s, c.blocks[:0]
	for i := range s.blocks {
		if chosen(&s.blocks[i]) {
			c.blocks = append(c.blocks, i)
		}
	}
	c.cuts = s.team.Split(c.cuts, len(c.blocks), func(k int) int {
		b := &s.blocks[c.blocks[k]]
		return b.Slots + rowCost*(b.Hi-b.Lo)
	})
}

func (c *subset) run() { c.side.team.Run(c, c.cuts) }

func (c *subset) Do(worker, item int) {
	c.side.blocks[c.blocks[item]].Run(&c.side.pass, c.side.scratch[worker])
}

func (s *SingleSide) bind(t *team.Team, a *layout.Single, f *simd.Family) {
	s.function, s.packed, s.patch.order = f, len(a.Blocks), nil
	s.Order, s.n, s.team, s.blocks = a.Order, a.Len, t, pages.Resize(s.blocks, len(a.Blocks))
	s.pass.State = pages.Resize(s.pass.State, a.Len+spare+a.Halo.Ghosts())
	clear(s.pass.State[a.Len:])
	for len(s.scratch) < t.Size() {
		s.scratch = append(s.scratch, make([]float32, layout.BlockRows))
	}
	s.coefficients.Bind(s.blocks, a, f)
	s.all.choose(s, every)
}

func every(*simd.SingleBlock) bool { return true }

// spare is the room after a side's last coordinate, for whole groups and a window.
const spare = 2 * layout.Group

// Reset makes the side that of a matrix, whose transpose is other. Call Load next.
func (s *SingleSide) Reset(t *team.Team, a, other *layout.Single, f *simd.Family) {
	s.bind(t, a, f)
	if a.Len+other.Len+a.Slots() > 2*layout.StreamingSize { // each takes half the bytes
		s.Stream(other.Len)
	}
	if s.halo, s.ghosts = a.Halo, s.pass.State[a.GhostsAt():]; a.Halo != nil {
		s.inner.choose(s, func(b *simd.SingleBlock) bool { return b.Reach < other.GhostsAt() })
		s.border.choose(s, func(b *simd.SingleBlock) bool { return b.Reach >= other.GhostsAt() })
	}
}

// Stream makes a side with so many inputs prefetch until its next Reset, as one does that is too large for the cache.
func (s *SingleSide) Stream(inputs int) { simd.StreamSingles(s.blocks, inputs) }

// Load prepares the steps from an anchor. It reports whether float32 can hold them. It drops any patch.
func (s *SingleSide) Load(o simd.Origin) bool {
	s.unpatch()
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
	total := 3 * 4 * s.n // a state is read, written and gathered from
	for i := range s.blocks {
		total += s.blocks[i].Bytes()
	}
	return total
}
