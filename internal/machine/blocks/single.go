package blocks

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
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
	cuts         []int
	pass         simd.SinglePass
}

// Reset makes the side that of a matrix. Call Load next.
func (s *SingleSide) Reset(t *team.Team, a *layout.Single, f *simd.Family) {
	n := len(a.Order) + 2*layout.Group // whole groups, and room for a window
	s.Order, s.team, s.blocks = a.Order, t, pages.Resize(s.blocks, len(a.Blocks))
	s.pass.State, s.coefficients = pages.Resize(s.pass.State, n), pages.Resize(s.coefficients, f.SingleStreams()*n)
	clear(s.pass.State[len(a.Order):])
	simd.BindSingle(s.blocks, a, f, s.coefficients)
	s.cuts = t.Split(s.cuts, len(a.Blocks), func(i int) int { return a.Blocks[i].Slots + rowCost*(a.Blocks[i].Hi-a.Blocks[i].Lo) })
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
	s.team.Run((*singleJob)(s), s.cuts)
}

func (s *SingleSide) run(task simd.SingleTask) (ok bool) {
	s.pass.Task = task
	s.team.Run((*singleJob)(s), s.cuts)
	for i := range s.blocks {
		if s.blocks[i].Failed {
			return false
		}
	}
	return true
}

type singleJob SingleSide

func (s *singleJob) Do(_, item int) { s.blocks[item].Run(&s.pass) }

// Bytes returns the memory that a step moves, with each byte counted once.
func (s *SingleSide) Bytes() int {
	total := 3 * 4 * len(s.Order) // a state is read, written and gathered from
	for i := range s.blocks {
		total += s.blocks[i].Bytes()
	}
	return total
}
