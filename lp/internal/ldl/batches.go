package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
)

const lanes = panel.FringeLanes

// A batch is some supernodes of the fringe, of one width, none of which depends on another. An empty lane holds −1.
type batch [lanes]int32

// A batching deals small branches into batches, in rounds. A branch is ready once all its children have been dealt.
type batching struct {
	branches []branch
	waiting  []int32 // by branch: its children that have not been dealt
	ready    []candidate
	batches  []batch
}

// A candidate is a branch's width, its rows below and its number, so that those of like shape sort together.
type candidate uint64

func (c candidate) width() int    { return int(c >> 48) }
func (c candidate) below() int    { return int(uint16(c >> 32)) }
func (c candidate) branch() int32 { return int32(c) }

// deal returns the batches of the fringe. A branch that is too large is left to the trunk, with all its ancestors. So is
// one that finds no company, unless it is too small to be a panel, as in a band.
func deal(branches []branch) []batch {
	d := batching{branches: branches, waiting: make([]int32, len(branches)), batches: make([]batch, 0, len(branches)/lanes)}
	for _, b := range branches {
		if b.parent >= 0 {
			d.waiting[b.parent]++
		}
	}
	// Each round takes in only a few more leaves, so that a parent is dealt while its children's entries are in the cache.
	leaves := 0
	for k := range int32(len(branches)) {
		if k > 0 && branches[k-1].parent == k { // in postorder, a parent follows its last child
			continue
		}
		d.offer(k)
		if leaves++; leaves%leavesPerRound == 0 {
			d.round(true)
		}
	}
	for dealt := true; dealt; {
		dealt = d.round(true) || d.round(false) || d.dealAlone()
	}
	return d.batches
}

// offer makes a branch ready, if it is small enough.
func (d *batching) offer(k int32) {
	if b := d.branches[k]; b.width <= panel.FringeWidth && b.below <= min(fringeBelow+fringeBelowPerColumn*b.width, mostFringeBelow) {
		d.ready = append(d.ready, candidate(b.width)<<48|candidate(b.below)<<32|candidate(k))
	}
}

// round deals what it can of the ready branches, and reports whether there were any. A strict round makes only
// full batches, of much the same height.
func (d *batching) round(strict bool) bool {
	slices.Sort(d.ready)
	first, left := len(d.batches), d.ready[:0]
	for ready := d.ready; len(ready) > 0; {
		n := 1
		for n < min(lanes, len(ready)) && ready[n].width() == ready[0].width() {
			n++
		}
		if n == 1 || strict && (n < lanes || ready[n-1].below() > ready[0].below()+ready[0].below()/paddedRows) {
			left, ready = append(left, ready[0]), ready[1:]
			continue
		}
		members := batch{-1, -1, -1, -1}
		for lane, c := range ready[:n] {
			members[lane] = c.branch()
		}
		d.batches, ready = append(d.batches, members), ready[n:]
	}
	d.ready = left
	for _, members := range d.batches[first:] {
		for _, k := range members.filled() {
			d.release(k)
		}
	}
	return len(d.batches) > first
}

// dealAlone gives a batch of its own to the first ready branch that is small enough, and to each ancestor that is then next in line.
func (d *batching) dealAlone() bool {
	small := func(c candidate) bool { return c.width()+c.below() <= mostAlone }
	first := len(d.batches)
	for at := slices.IndexFunc(d.ready, small); at >= 0 && at < len(d.ready) && small(d.ready[at]); {
		k := d.ready[at].branch()
		d.batches, d.ready = append(d.batches, batch{k, -1, -1, -1}), slices.Delete(d.ready, at, at+1)
		at = len(d.ready)
		d.release(k)
	}
	return len(d.batches) > first
}

// release offers the parent of a branch that has been dealt, if that was its last child.
func (d *batching) release(k int32) {
	if up := d.branches[k].parent; up >= 0 {
		if d.waiting[up]--; d.waiting[up] == 0 {
			d.offer(up)
		}
	}
}

// lanes returns the number that the batch takes in memory.
func (b *batch) lanes() int {
	if b[1] < 0 {
		return 1
	}
	return lanes
}

// filled returns the lanes that are not empty.
func (b *batch) filled() []int32 {
	n := lanes
	for b[n-1] < 0 {
		n--
	}
	return b[:n]
}
