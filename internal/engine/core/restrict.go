package core

import (
	"context"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
)

// A Part is some of the coordinates of a problem with no Q, for steps in float32. The
// rest stay at their anchors. It keeps its memory from one restriction to the next.
type Part struct {
	X, Y   blocks.SingleSide
	cutter layout.Cutter
}

// Restrict makes part that of the chosen coordinates of a packed problem.
func (p *Problem) Restrict(ctx context.Context, part *Part, x, y layout.Choice) error {
	if err := part.cutter.Cut(ctx, p.team, [2]*layout.Packed{p.X.Matrix, p.Y.Matrix}, [2]layout.Choice{x, y}); err != nil {
		return err
	}
	columns, rows := &part.cutter.Parts[0], &part.cutter.Parts[1]
	part.X.Reset(p.team, columns, rows, &p.X.Family)
	part.Y.Reset(p.team, rows, columns, &p.Y.Family)
	return nil
}

// PatchSize counts what a patch adds to both sides.
type PatchSize struct{ Coordinates, Slots, Links int }

// PreparePatch finds what a restricted part lacks, as [layout.Cutter.Patch] says, from the leeways of x and y.
func (part *Part) PreparePatch(x, y []float64, firm float64, most int) (size PatchSize, ok bool) {
	if !part.cutter.Patch([2][]float64{x, y}, firm, most) {
		return size, false
	}
	for k := range part.cutter.Patches {
		p := &part.cutter.Patches[k]
		size = PatchSize{size.Coordinates + p.Len, size.Slots + p.Slots(), size.Links + len(p.Links)}
	}
	return size, true
}

// ApplyPatch adds those coordinates to the part, once that is loaded. It reports whether float32 can hold their steps.
func (part *Part) ApplyPatch() bool {
	return part.X.Patch(&part.cutter.Patches[0]) && part.Y.Patch(&part.cutter.Patches[1])
}
