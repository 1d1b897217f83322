package layout

import (
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// A batch is the rows of a large part that are copied out together, on their way to being packed.
type batch struct {
	start, end int   // positions in the part
	rows       Order // for each of those, its row in the excerpt
	listed     Order // the same rows of the whole, in rising order
}

// batchEntries is small enough for a batch to stay in the cache.
const batchEntries = 1 << 15

// prepareBatches finds the order of each part, and where its columns go, without copying it out. On
// several ranks the two are not each other's transposes, so each is read for itself.
func (c *Cutter) prepareBatches() {
	for k := range c.sides {
		s := &c.sides[k]
		if s.choose(s.whole, c.sides[1-k].Rows); s.whole.Halo != nil {
			own, ghosts := s.places()
			ranks.Update(s.whole.Halo, own, ghosts, nil)
		}
	}
	c.both((*Cutter).survey)
	for k := range c.sides {
		whole := c.sides[k].whole
		own, ghosts := c.sides[k].places()
		other := &c.Parts[1-k]
		clear(own)
		for position, j := range other.Order {
			own[j] = uint32(position) + 1
		}
		if whole.Halo != nil {
			ranks.Update(whole.Halo, own, ghosts, nil) // idle ones may have gone
		}
		next := uint32(other.GhostsAt())
		for g, chosen := range ghosts {
			if chosen != 0 {
				next++
				ghosts[g] = next
			}
		}
		if whole.Halo != nil {
			if other.Halo == nil {
				other.Halo = new(ranks.Halo)
			}
			other.Halo.Narrow(whole.Halo, own, ghosts)
		}
	}
}

func (s *cutSide) places() (own, ghosts []uint32) {
	n := s.whole.cols - s.whole.Halo.Ghosts()
	return s.place[:n], s.place[n:s.whole.cols]
}

// survey measures and sorts a side's rows, a block at a time.
func (c *Cutter) survey(k int) {
	s, done := &c.sides[k], 0
	for _, wanted := range s.whole.blocksOf(s.Rows) {
		s.takeRows(s.whole, wanted)
		s.measure(s.lengths[done:][:len(wanted)])
		done += len(wanted)
	}
	c.sort(k)
	s.invert()
}

// takeBatch copies out whole groups of rows, from a position on.
func (s *cutSide) takeBatch(at int) {
	b, size := &s.batch, 0
	least, greatest := s.order[at], s.order[at]
	for b.start = at; at < len(s.order) && (at%Group != 0 || size < batchEntries); at++ {
		i := s.order[at]
		least, greatest, size = min(least, i), max(greatest, i), size+1+int(s.lengths[i])
	}
	b.end, b.rows, b.listed = at, pages.Resize(b.rows, at-b.start), b.listed[:0]
	// Rows are sorted only among their neighbours, so few between these two belong to another batch.
	for i := least; i <= greatest; i++ {
		if within := s.positions[i] - uint32(b.start); within < uint32(len(b.rows)) {
			b.rows[within] = uint32(len(b.listed))
			b.listed = append(b.listed, s.Rows[i])
		}
	}
	s.takeRows(s.whole, b.listed)
}
