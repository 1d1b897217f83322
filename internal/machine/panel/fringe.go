package panel

import "github.com/saddle/saddle/internal/machine/simd"

type (
	// A Fringe is supernodes that are too small to be panels, and lie abreast instead.
	Fringe = simd.Fringe
	// A Shape is that of one batch of them.
	Shape = simd.Shape
)

const (
	// FringeLanes is the most supernodes in a batch.
	FringeLanes = simd.FringeLanes
	// FringeWidth is the most columns that they may have.
	FringeWidth = simd.FringeWidth
)

// NewFringe is [simd.NewFringe].
func NewFringe(batches []Shape, rows, targets []uint32, length int) *Fringe {
	return simd.NewFringe(batches, rows, targets, length)
}
