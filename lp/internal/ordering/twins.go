package ordering

import (
	"math/bits"
	"slices"
)

// twins is a hash table of one clique's members, by their lists. It is only as large as that needs, and so stays in the cache.
type twins struct {
	heads   []int32 // places in members, counted from 1
	members []hashed
}

type hashed struct {
	node, next int32 // next is counted from 1, and node is −1 once it has been merged
	hash       uint32
}

// reset empties the table, and makes room for so many members.
func (t *twins) reset(members int) {
	size := 1 << bits.Len(uint(members))
	t.heads, t.members = slices.Grow(t.heads[:0], size)[:size], t.members[:0]
	clear(t.heads)
}

func (t *twins) add(node int32, hash uint32) {
	head := &t.heads[uint64(hash*0x9e3779b1)*uint64(len(t.heads))>>32]
	t.members = append(t.members, hashed{node, *head, hash})
	*head = int32(len(t.members))
}

// mergeTwins makes one supervariable of the members that have the same list.
func (d *MinimumDegree) mergeTwins() {
	members := d.twins.members
	for k := len(members) - 1; k > 0; k-- {
		own, marked := members[k], false
		for next := own.next; next != 0 && own.node >= 0; next = members[next-1].next {
			other := &members[next-1]
			if other.hash != own.hash || other.node < 0 {
				continue
			}
			if !marked {
				d.mark(own.node)
				marked = true
			}
			if d.matchesMarks(own.node, other.node) {
				d.merge(own.node, other.node)
				other.node = -1
			}
		}
		if marked {
			d.stamp++
		}
	}
}

// mark stamps a member's list, except for the pivot, which starts them all.
func (d *MinimumDegree) mark(i int32) {
	for _, k := range d.nodes[i].list[1:] {
		d.outside[k] = d.stamp
	}
}

// matchesMarks reports whether j is a twin of i, whose list is stamped.
func (d *MinimumDegree) matchesMarks(i, j int32) bool {
	n, other := &d.nodes[i], &d.nodes[j]
	return len(other.list) == len(n.list) && other.elements == n.elements && d.isHeld(i) == d.isHeld(j) &&
		!slices.ContainsFunc(other.list[1:], func(k int32) bool { return d.outside[k] != d.stamp })
}

// merge makes j a part of i's supervariable.
func (d *MinimumDegree) merge(i, j int32) {
	d.weight[i], d.weight[j] = d.weight[i]+d.weight[j], 0
	d.nodes[i].follower, d.nodes[j].follower = d.nodes[j].follower, d.nodes[i].follower
	d.byDegree.Remove(j)
}
