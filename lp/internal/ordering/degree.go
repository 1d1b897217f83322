package ordering

import (
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/buckets"
)

// MinimumDegree always eliminates a node of least degree, which it bounds as Amestoy, Davis and Duff do.
//
// The neighbours of an eliminated node would all be joined. It stands for that clique instead, as an element, so the
// graph never grows. Nodes that have the same neighbours become one supervariable, and are eliminated together.
//
// A node with a long list would be scanned once for each of its many small neighbours. It sits out most of those
// eliminations instead, and catches up when it next takes part, or when it seems to be of least degree.
type MinimumDegree struct {
	nodes    []node
	weight   []int32 // the nodes that a supervariable stands for; 0 once it is gone, and negated while in the pivot's clique
	outside  []int64 // of an element: stamp plus its weight outside the clique, or 0 once it is absorbed
	stamp    int64
	byDegree buckets.Lists
	least    int
	held     []bool // nil, or the nodes that the caller orders last

	left, dense int // nodes that are still in the graph, and that were set aside
	widest      int // the largest clique so far
	twins       twins
	active      []int32 // the members of the clique that take part
	arena       []int32 // holds the elements' members, end to end
	order       []int32
	last        []int32
	cost        Cost
}

type node struct {
	// list holds a variable's elements and then its neighbours, or an element's members.
	list     []int32
	elements int32
	degree   int32
	// follower is the next node of its supervariable, in a ring.
	follower int32
	// missed counts the eliminations that a variable has sat out since its list was right. An element has it negative
	// while catchUp has it listed.
	missed int32
	// heir is the element that now stands for a pivot, counted from 1. It is 0 for any other node.
	heir int32
}

// NewMinimumDegree starts on a graph.
func NewMinimumDegree(g *Graph) *MinimumDegree { return newMinimumDegree(g, nil) }

func newMinimumDegree(g *Graph, held []bool) *MinimumDegree {
	n := g.Len()
	d := &MinimumDegree{nodes: pages.Make[node](n), weight: make([]int32, n), outside: make([]int64, n), stamp: 2, held: held}
	d.order = make([]int32, 0, n)
	entries := 0
	for i := range int32(n) {
		if g.dense(i) {
			d.last = append(d.last, i)
		} else {
			d.weight[i] = 1
			entries += len(g.Of(i))
		}
	}
	d.dense, d.left = len(d.last), n-len(d.last)
	d.byDegree.Reset(n, n)
	lists := pages.Make[int32](entries)[:0]
	for i := int32(n) - 1; i >= 0; i-- {
		if d.weight[i] == 0 {
			continue
		}
		start := len(lists)
		for _, j := range g.Of(i) {
			if d.weight[j] != 0 {
				lists = append(lists, j)
			}
		}
		d.nodes[i], d.outside[i] = node{list: lists[start:], degree: int32(len(lists) - start), follower: i}, 1
		d.file(i)
	}
	return d
}

func (d *MinimumDegree) isHeld(i int32) bool { return d.held != nil && d.held[i] }

func (d *MinimumDegree) file(i int32) {
	if !d.isHeld(i) {
		d.byDegree.Move(i, int(d.nodes[i].degree))
		d.least = min(d.least, int(d.nodes[i].degree))
	}
}

// Advance returns the order, or nil if the meter runs out first. It may then be called again.
func (d *MinimumDegree) Advance(meter *effort.Meter) []int32 {
	for d.least <= len(d.nodes) && d.left > 0 {
		pivot := d.byDegree.First(d.least)
		if pivot < 0 {
			d.least++
			continue
		}
		if meter.Spent() {
			return nil
		}
		if d.nodes[pivot].missed > 0 {
			meter.Add(d.catchUp(pivot) + d.recount(pivot))
			continue
		}
		meter.Add(d.eliminate(pivot))
	}
	return append(d.order, d.last...)
}

// Cost estimates the least that the factor can cost, as far as the order is known. It leaves out the dense nodes' fill.
func (d *MinimumDegree) Cost() Cost {
	cost := d.cost
	cost.AddColumns(min(d.least, d.left), 0)
	cost.AddColumns(d.dense, 0)
	return cost
}

// eliminate turns a supervariable into an element, and returns the work.
func (d *MinimumDegree) eliminate(pivot int32) (work int) {
	p, first := &d.nodes[pivot], len(d.order)
	d.byDegree.Remove(pivot)
	d.retire(pivot, d.weight[pivot])
	clique := d.gather(pivot)
	active, work := d.enlist(clique)
	d.bequeath(pivot)
	d.twins.reset(len(active))
	d.measureElements(active, len(active) < len(clique))
	for _, i := range active {
		work += 14 + 3*len(d.nodes[i].list)
		d.prune(i, pivot)
	}
	size := int32(0)
	for _, i := range clique {
		size -= d.weight[i]
	}
	d.widest = max(d.widest, len(d.order)-first+int(size))
	d.stamp += int64(d.widest)
	d.mergeTwins()

	members := clique[:0]
	for _, i := range clique {
		if weight := -d.weight[i]; weight > 0 {
			d.weight[i], members = weight, append(members, i)
			if n := &d.nodes[i]; n.missed == 0 {
				n.degree = min(n.degree+size, int32(d.left)) - weight
			} else {
				n.degree = max(n.degree, size-weight)
			}
			d.file(i)
		}
	}
	d.arena = d.arena[:len(d.arena)-len(clique)+len(members)]
	p.list, p.degree = members, size
	d.cost.AddColumns(len(d.order)-first, int(size))
	return work + 40 + 4*len(clique)
}

// retire puts a supervariable's nodes next in the order.
func (d *MinimumDegree) retire(i, weight int32) {
	d.weight[i] = 0
	d.left -= int(weight)
	for range weight {
		d.order, i = append(d.order, i), d.nodes[i].follower
	}
}

// gather returns the pivot's neighbours, and absorbs the elements through which it has them.
func (d *MinimumDegree) gather(pivot int32) []int32 {
	p := &d.nodes[pivot]
	most := len(p.list)
	for _, e := range p.list[:p.elements] {
		most += len(d.nodes[e].list)
	}
	if most = min(most, d.left); cap(d.arena)-len(d.arena) < most {
		d.arena = make([]int32, 0, max(most, len(d.nodes)))
	}
	start := len(d.arena)
	join := func(nodes []int32) {
		for _, i := range nodes {
			if weight := d.weight[i]; weight > 0 {
				d.weight[i], d.arena = -weight, append(d.arena, i)
			}
		}
	}
	for _, e := range p.list[:p.elements] {
		join(d.nodes[e].list)
		d.nodes[e].list, d.outside[e] = nil, 0
	}
	join(p.list[p.elements:])
	return d.arena[start:]
}

// measureElements finds how much of each element that touches the active members lies outside the clique. If some members
// sit out, that is too much by their weight, so a small element is counted directly.
func (d *MinimumDegree) measureElements(active []int32, partial bool) {
	for _, i := range active {
		n, inside := &d.nodes[i], int64(-d.weight[i])
		for _, e := range n.list[:n.elements] {
			switch outside := d.outside[e]; {
			case outside == 0:
			case partial && len(d.nodes[e].list) <= countedMembers:
				if outside < d.stamp {
					outside = d.stamp
					for _, j := range d.nodes[e].list {
						outside += int64(max(d.weight[j], 0))
					}
					d.outside[e] = outside
				}
			case outside >= d.stamp:
				d.outside[e] = outside - inside
			default:
				d.outside[e] = d.stamp + int64(d.nodes[e].degree) - inside
			}
		}
	}
}

// prune takes from a member's list what the pivot's element now covers, and bounds its degree outside the clique.
func (d *MinimumDegree) prune(i, pivot int32) {
	n := &d.nodes[i]
	list, kept := n.list, 0
	var degree int64
	var hash uint32
	for _, e := range list[:n.elements] {
		if outside := d.outside[e] - d.stamp; outside > 0 {
			list[kept], degree, hash = e, degree+outside, hash+uint32(e)
			kept++
		} else if outside == 0 {
			d.outside[e], d.nodes[e].heir = 0, pivot+1 // the pivot's element holds all of it
		}
	}
	elements := kept
	for _, j := range list[n.elements:] {
		if weight := d.weight[j]; weight > 0 {
			list[kept], degree, hash = j, degree+int64(weight), hash+uint32(j)
			kept++
		}
	}
	if degree == 0 && !d.isHeld(i) { // it makes no further fill
		d.byDegree.Remove(i)
		d.retire(i, -d.weight[i])
		return
	}
	// The pivot, or an element that it has absorbed, has left a place.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = pivot
	n.list, n.elements, n.degree = list[:kept+1], int32(elements+1), int32(min(int64(n.degree), degree))
	d.twins.add(i, hash)
}
