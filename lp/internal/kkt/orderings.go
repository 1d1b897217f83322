package kkt

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/ordering"
)

// Orderings remembers those of the last few patterns, for matrices that come again with other values. Its zero value
// knows none, and a nil one remembers none.
type Orderings struct{ known []knownOrder }

type knownOrder struct {
	pattern pattern
	order   []int32
}

// A pattern stands for a graph. Any order of as many nodes is valid, so two that shared a hash would only cost fill.
type pattern struct {
	nodes int
	hash  uint64
}

func patternOf(g *ordering.Graph) pattern {
	const golden = 0x9e3779b97f4a7c15
	p := pattern{nodes: len(g.Starts) - 1}
	for node := range p.nodes {
		for _, other := range g.Neighbours[g.Starts[node]:g.Starts[node+1]] {
			edge := (uint64(node)<<32 | uint64(other)) * golden
			p.hash += (edge ^ edge>>29) * golden
		}
	}
	return p
}

// find returns the order of a graph or else nil, and what to add one under.
func (o *Orderings) find(g *ordering.Graph) (order []int32, p pattern) {
	if o == nil {
		return nil, p
	}
	p = patternOf(g)
	if at := slices.IndexFunc(o.known, func(k knownOrder) bool { return k.pattern == p }); at >= 0 {
		order = o.known[at].order
	}
	return order, p
}

func (o *Orderings) add(p pattern, order []int32) {
	if o != nil {
		o.known = slices.Insert(o.known[:min(len(o.known), mostOrderings-1)], 0, knownOrder{p, slices.Clone(order)})
	}
}
