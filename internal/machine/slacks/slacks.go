// Package slacks holds an interior point's slacks and multipliers, in the blocks that the kernels work on.
package slacks

import "github.com/saddle/saddle/internal/machine/simd"

type (
	// Bounds are a block of lower bounds, or of upper ones.
	Bounds = simd.Bounds
	// Cones are a block of second-order cones of one size.
	Cones = simd.Cones
	// Centring is the aim of a centring step.
	Centring = simd.Centring
)

// blockEntries is the size of a block. One kernel then leaves its vectors in the cache for the next, and they start in different sets of it.
const blockEntries = 1000

// MostBounds is the most bounds of a block.
const MostBounds = blockEntries

// NewBounds is [simd.NewBounds].
func NewBounds(index []uint32, sign float64) *Bounds { return simd.NewBounds(index, sign) }

// NewCones is [simd.NewCones].
func NewCones(size int, precision []float64) *Cones { return simd.NewCones(size, precision) }

// ConesInBlock returns how many of some cones of one size the next block should take. They fill whole batches if they can.
func ConesInBlock(size, cones int) int {
	n := min(cones, max(blockEntries/size, 1))
	if n > simd.Lanes {
		n -= n % simd.Lanes
	}
	return n
}
