package blocks

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/simd"
)

// patch is what a [SingleSide] keeps for the coordinates that have joined it since it was packed.
type patch struct {
	order        layout.Order
	coefficients simd.SingleRoom
	linked       []simd.LinkedRow
}

// Patched returns the places in the whole side of the coordinates that a patch has added.
func (s *SingleSide) Patched() layout.Order { return s.patch.order }

// Patch adds coordinates to a side that is loaded, in place of any that an earlier patch added. It reports
// whether float32 can hold their steps. Call Enter next.
func (s *SingleSide) Patch(p *layout.Patch) bool {
	s.unpatch()
	first := (s.n + layout.Group - 1) &^ (layout.Group - 1)
	s.pass.State = pages.Resize(s.pass.State, first+p.Len+spare)
	clear(s.pass.State[s.n:])

	links, linked := p.Links, slices.Grow(s.patch.linked[:0], len(p.Links))
	for i := range s.blocks {
		links, linked = s.blocks[i].Link(links, linked)
	}
	s.patch.order, s.patch.linked = p.Order, linked

	s.blocks = slices.Grow(s.blocks, len(p.Blocks))[:s.packed+len(p.Blocks)]
	added, fits := s.blocks[s.packed:], true
	s.patch.coefficients.Bind(added, &p.Single, s.function)
	s.pass.Task = simd.Load
	for i := range added {
		b := &added[i]
		b.Lo, b.Hi = first+b.Lo, first+b.Hi
		b.Run(&s.pass, nil)
		fits = fits && !b.Failed
	}
	s.all.choose(s, every)
	return fits
}

func (s *SingleSide) unpatch() {
	s.blocks, s.patch.order = s.blocks[:s.packed], nil
	for i := range s.blocks {
		s.blocks[i].Unlink()
	}
	s.all.choose(s, every)
}
