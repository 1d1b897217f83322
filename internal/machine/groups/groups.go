// Package groups projects groups of coordinates onto cones and balls. Many small second-order cones or balls run across the
// lanes of a kernel, and a large one along its length.
package groups

import (
	"iter"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
)

// largestBatched is the size above which a group fills the lanes by itself.
const largestBatched = 64

// The sets, as package prox numbers them.
const (
	Cone = iota + 1
	PolarCone
	Ball
	ExponentialCone
	PolarExponentialCone
)

// run has the fields of a prox.Group.
type run[S ~int] = struct {
	Set         S
	First, Size int
	Count       int
	Interleaved bool
	Radius      float64
}

func setOf[S ~int](r run[S]) simd.Set {
	switch r.Set {
	case Cone:
		return simd.Set{Size: r.Size, Cone: true, Scalar: 1}
	case PolarCone:
		return simd.Set{Size: r.Size, Cone: true, Scalar: -1}
	}
	return simd.Set{Size: r.Size, Scalar: r.Radius}
}

// coordinate returns the k-th of a run's group g.
func coordinate[S ~int](r run[S], g, k int) int {
	if r.Interleaved {
		return r.First + k*max(r.Count, 1) + g
	}
	return r.First + g*r.Size + k
}

// appendGroup appends the places of the coordinates of a run's group g.
func appendGroup[S ~int](places []uint32, r run[S], g int, position []uint32) []uint32 {
	for k := range r.Size {
		at := uint32(coordinate(r, g, k))
		if position != nil {
			at = position[at]
		}
		places = append(places, at)
	}
	return places
}

// A Plan holds disjoint groups. It is for one goroutine at a time.
type Plan struct {
	n            int
	batches      []simd.Batches
	singles      []single
	exponentials []exponential
	tail         []float64
	projection   simd.Projection
}

type single struct {
	simd.Set
	index []uint32
}

// New returns the plan of some runs within n coordinates, which the caller has checked. If not nil,
// position gives each coordinate's place in the vectors that are to be projected.
func New[S ~int, R ~struct {
	Set         S
	First, Size int
	Count       int
	Interleaved bool
	Radius      float64
}](runs []R, n int, position []uint32) *Plan {
	p := &Plan{n: n}
	var sets []simd.Set
	pooled := map[simd.Set][]uint32{}
	for _, given := range runs {
		r := run[S](given)
		if r.Set == ExponentialCone || r.Set == PolarExponentialCone {
			for g := range max(r.Count, 1) {
				index := [3]uint32(appendGroup(nil, r, g, position))
				p.exponentials = append(p.exponentials, exponential{index, r.Set == PolarExponentialCone})
			}
			continue
		}
		set, done := setOf(r), 0
		if whole := r.Count / simd.Lanes; r.Interleaved && position == nil && whole > 0 && r.Size <= largestBatched {
			p.batches = append(p.batches, simd.Batches{Set: set, Count: whole, First: r.First, Stride: r.Count})
			done = whole * simd.Lanes
		}
		pool, seen := pooled[set]
		if !seen {
			sets = append(sets, set)
		}
		for g := done; g < max(r.Count, 1); g++ {
			pool = appendGroup(pool, r, g, position)
		}
		pooled[set] = pool
	}
	for _, set := range sets {
		p.add(set, pooled[set])
	}
	return p
}

// add takes the coordinates of some groups, one group after another.
func (p *Plan) add(set simd.Set, index []uint32) {
	if count := len(index) / set.Size / simd.Lanes; count > 0 && set.Size <= largestBatched {
		b := simd.Batches{Set: set, Count: count, Index: make([]uint32, 0, count*set.Size*simd.Lanes)}
		for range count {
			for k := range set.Size {
				for lane := range simd.Lanes {
					b.Index = append(b.Index, index[lane*set.Size+k])
				}
			}
			index = index[set.Size*simd.Lanes:]
		}
		p.batches = append(p.batches, b)
	}
	for own := range slices.Chunk(slices.Clone(index), set.Size) {
		p.singles = append(p.singles, single{set, own})
	}
}

// Project projects v in place.
func (p *Plan) Project(v []float64) { p.EndStep(v, v, 0) }

// EndStep projects next, and adds gain times each change to reflected.
func (p *Plan) EndStep(next, reflected []float64, gain float64) {
	p.projection = simd.Projection{Next: next[:p.n], Reflected: reflected[:p.n], Gain: gain}
	for k := range p.batches {
		p.batches[k].Project(&p.projection)
	}
	for _, s := range p.singles {
		tail := s.index[s.Heads():]
		head, factor := s.Shrink(next[s.index[0]], p.length(next, tail))
		if s.Cone {
			p.projection.Move(int(s.index[0]), head)
		}
		for k := 0; k < len(tail) && factor != 1; k++ {
			p.projection.Move(int(tail[k]), float64(factor*p.tail[k]))
		}
	}
	for k := range p.exponentials {
		g := &p.exponentials[k]
		projected, _ := g.split(g.of(next))
		for k, i := range g.index {
			p.projection.Move(int(i), projected[k])
		}
	}
}

// length returns that of some coordinates, which it leaves in p.tail.
func (p *Plan) length(v []float64, index []uint32) float64 {
	p.tail = slices.Grow(p.tail[:0], len(index))[:len(index)]
	for k, i := range index {
		p.tail[k] = v[i]
	}
	return math.Sqrt(panel.Dot(p.tail, p.tail))
}

// All yields each group's coordinates. Those are good until the next.
func (p *Plan) All() iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for _, index := range p.round() {
			if !yield(index) {
				return
			}
		}
		for k := range p.exponentials {
			if !yield(p.exponentials[k].index[:]) {
				return
			}
		}
	}
}

// round yields the set and the coordinates of each second-order cone and ball.
func (p *Plan) round() iter.Seq2[simd.Set, []uint32] {
	return func(yield func(simd.Set, []uint32) bool) {
		var room [largestBatched]uint32
		for _, b := range p.batches {
			for g := range b.Count * simd.Lanes {
				for k := range b.Size {
					room[k] = uint32(b.At(g, k))
				}
				if !yield(b.Set, room[:b.Size]) {
					return
				}
			}
		}
		for _, s := range p.singles {
			if !yield(s.Set, s.index) {
				return
			}
		}
	}
}

// Level lowers each value of a group to the least of them. A projection is a prox only if the group's steps are all the same.
func (p *Plan) Level(values []float64) {
	for index := range p.All() {
		least := math.Inf(1)
		for _, i := range index {
			least = min(least, values[i])
		}
		for _, i := range index {
			values[i] = least
		}
	}
}

// Average sets each value of a group to the mean of them.
func (p *Plan) Average(values []float64) {
	for index := range p.All() {
		total := 0.0
		for _, i := range index {
			total += values[i]
		}
		for _, i := range index {
			values[i] = total / float64(len(index))
		}
	}
}

// onBoundary is the distance, relative to its length, within which a point is on the boundary of its set.
const onBoundary = 1e-12

// AddNormals adds to dst the projection of v onto the normal cone at a point. Outside a set that cone is
// empty, and it adds an infinity.
func (p *Plan) AddNormals(dst, v, at []float64) {
	for k := range p.exponentials {
		g := &p.exponentials[k]
		normal, inside := g.normal(g.of(v), g.of(at))
		if !inside {
			normal[0] = math.Inf(1)
		}
		for k, i := range g.index {
			dst[i] += normal[k]
		}
	}
	for set, index := range p.round() {
		head, tail := index[0], index[set.Heads():]
		length, room := p.length(at, tail), set.Scalar
		if set.Cone {
			room = float64(room * at[head])
		}
		switch slack := room - length; {
		case slack > onBoundary*length:
		case !(slack >= -onBoundary*length):
			dst[head] = math.Inf(1)
		case length == 0: // at the apex, the normal cone is the polar one
			set.Scalar = -set.Scalar
			projected, factor := set.Shrink(v[head], p.length(v, tail))
			dst[head] += projected
			for _, i := range tail {
				dst[i] += float64(factor * v[i])
			}
		default:
			along := 0.0
			for _, i := range tail {
				along += float64(v[i] * at[i])
			}
			along /= length
			if set.Cone {
				along = float64((along - float64(set.Scalar*v[head])) / 2)
				dst[head] -= float64(set.Scalar * max(along, 0))
			}
			for _, i := range tail {
				dst[i] += max(along, 0) * at[i] / length
			}
		}
	}
}
