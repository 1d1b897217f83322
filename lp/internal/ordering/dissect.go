package ordering

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
)

// Dissect returns an order by nested dissection, or nil if the meter runs out. A separator is some nodes without
// which the graph falls in two. It goes after both halves, which then make no fill in each other. That suits grids.
func Dissect(g *Graph, meter *effort.Meter) []int32 {
	whole := &weighted{Graph: *g}
	sides, names := make([]side, g.Len()), make([]int32, g.Len())
	for i := range int32(g.Len()) {
		names[i] = i
		if g.dense(i) {
			sides[i] = separator
		}
	}
	d := dissection{meter: meter}
	d.split(whole.part(sides, left, names))
	slices.Reverse(d.separators)
	held := make([]bool, g.Len())
	for _, i := range d.separators {
		held[i] = true
	}
	rest := newMinimumDegree(g, held)
	if meter.Spent() || rest.Advance(meter) == nil {
		return nil
	}
	return slices.Concat(rest.order, d.separators, rest.last)
}

type dissection struct {
	meter      *effort.Meter
	level      int
	separators []int32 // each before those within its halves
	random     uint64
}

// A side is where a node lies.
type side uint8

const (
	left side = iota
	right
	separator
)

// weighted is a graph whose nodes and edges may each stand for several.
type weighted struct {
	Graph
	nodeWeights, edgeWeights []int32
}

func (d *dissection) split(g *weighted, names []int32) {
	if g.Len() < leastPart || d.level == mostLevels || d.meter.Spent() {
		return
	}
	sides := d.separate(g, int32(g.Len()))
	for i, s := range sides {
		if s == separator {
			d.separators = append(d.separators, names[i])
		}
	}
	d.level++
	d.split(g.part(sides, left, names))
	d.split(g.part(sides, right, names))
	d.level--
}

// part returns the graph of one side, and the names of its nodes.
func (g *weighted) part(sides []side, of side, names []int32) (part *weighted, kept []int32) {
	index, edges := make([]int32, g.Len()), 0
	for i, s := range sides {
		if s == of {
			index[i], kept = int32(len(kept)), append(kept, names[i])
			edges += len(g.Of(int32(i)))
		}
	}
	part = &weighted{Graph: Graph{Starts: make([]int, 1, len(kept)+1), Neighbours: make([]int32, 0, edges)}}
	for i, s := range sides {
		if s != of {
			continue
		}
		for _, j := range g.Of(int32(i)) {
			if sides[j] == of {
				part.Neighbours = append(part.Neighbours, index[j])
			}
		}
		part.Starts = append(part.Starts, len(part.Neighbours))
	}
	part.nodeWeights, part.edgeWeights = slices.Repeat([]int32{1}, len(kept)), slices.Repeat([]int32{1}, len(part.Neighbours))
	return part, kept
}

// separate finds a separator of a coarser graph, carries it back, and refines it.
func (d *dissection) separate(g *weighted, total int32) []side {
	d.meter.Add(12*len(g.Neighbours) + 30*g.Len())
	if g.Len() <= coarsest || d.meter.Spent() {
		return d.grow(g, total)
	}
	coarse, merged := d.coarsen(g, max(2*total/coarsest, 2))
	if 10*coarse.Len() > 9*g.Len() {
		return d.grow(g, total)
	}
	coarseSides := d.separate(coarse, total)
	sides := make([]side, g.Len())
	for i, c := range merged {
		sides[i] = coarseSides[c]
	}
	refine(g, sides)
	return sides
}

func (d *dissection) below(n int) int32 {
	d.random = d.random*6364136223846793005 + 1442695040888963407
	return int32(d.random >> 32 * uint64(n) >> 32)
}

// coarsen merges each node with the neighbour that its heaviest edge leads to, and returns where each has gone.
func (d *dissection) coarsen(g *weighted, heaviest int32) (coarse *weighted, merged []int32) {
	n := g.Len()
	visits, mate := make([]int32, n), slices.Repeat([]int32{-1}, n)
	for k := range int32(n) {
		const near = 64 // a shuffle within so many keeps the visits in the cache
		other := k - d.below(int(min(k, near)+1))
		visits[k] = visits[other]
		visits[other] = k
	}
	for _, i := range visits {
		if mate[i] >= 0 {
			continue
		}
		best, weight := i, int32(0)
		for k := g.Starts[i]; k < g.Starts[i+1]; k++ {
			if j := g.Neighbours[k]; mate[j] < 0 && g.edgeWeights[k] > weight && g.nodeWeights[i]+g.nodeWeights[j] <= heaviest {
				best, weight = j, g.edgeWeights[k]
			}
		}
		mate[i], mate[best] = best, i
	}
	merged, count := visits, int32(0)
	for i, j := range mate {
		if int32(i) <= j {
			merged[i], merged[j] = count, count
			count++
		}
	}
	return g.contract(mate, merged, int(count)), merged
}

func (g *weighted) contract(mate, merged []int32, count int) *weighted {
	starts, neighbours, weights := make([]int, 1, count+1), make([]int32, 0, len(g.Neighbours)), make([]int32, 0, len(g.Neighbours))
	nodeWeights, seenAt := make([]int32, count), make([]int, count) // one more than where each last was in the lists
	for i, j := range mate {
		if int32(i) > j {
			continue
		}
		own, start := merged[i], len(neighbours)
		for _, member := range slices.Compact([]int32{int32(i), j}) {
			nodeWeights[own] += g.nodeWeights[member]
			for k := g.Starts[member]; k < g.Starts[member+1]; k++ {
				switch other := merged[g.Neighbours[k]]; {
				case other == own:
				case seenAt[other] > start:
					weights[seenAt[other]-1] += g.edgeWeights[k]
				default:
					neighbours, weights = append(neighbours, other), append(weights, g.edgeWeights[k])
					seenAt[other] = len(neighbours)
				}
			}
		}
		starts = append(starts, len(neighbours))
	}
	return &weighted{Graph{starts, neighbours}, nodeWeights, weights}
}

// grow returns the best of a few separators. Each is the front of a breadth-first search that has covered half.
func (d *dissection) grow(g *weighted, total int32) (best []side) {
	least := total + 1
	for range seeds {
		sides := slices.Repeat([]side{right}, g.Len())
		var front []int32
		for covered, seed := int32(0), d.below(g.Len()); 5*int64(covered) < 2*int64(total); front = front[1:] {
			for ; len(front) == 0; seed = (seed + 1) % int32(g.Len()) {
				if sides[seed] == right {
					front = append(front, seed)
				}
			}
			sides[front[0]] = left
			covered += g.nodeWeights[front[0]]
			for _, j := range g.Of(front[0]) {
				if sides[j] == right {
					sides[j], front = separator, append(front, j)
				}
			}
		}
		if weight := refine(g, sides); weight < least {
			best, least = sides, weight
		}
	}
	return best
}
