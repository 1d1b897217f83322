package layout

import (
	"context"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/team"
)

// A Cutter packs part of a matrix and of its transpose. It keeps its memory, and so
// allocates nothing once it has met the largest part.
type Cutter struct {
	// Parts are the results, in the order of the wholes.
	Parts [2]Single

	sides [2]cutSide
	cuts  []int
}

type cutSide struct {
	Excerpt[float32]
	arrangement
	// whole is nil if the excerpt holds the whole part. Otherwise it holds one batch.
	whole *Packed
	Choice
	batch batch
}

// A Choice is some of the rows of a matrix.
type Choice struct {
	Rows Order // in rising order
	// Idle, if not nil, marks those of the Rows that are to be left out if they have no entry in a chosen column.
	Idle []bool
}

// mostCopied is the most entries of a part that is copied out whole. That is faster while it fits the
// cache, but doubles the part's memory.
const mostCopied = 1 << 19

// Cut takes the chosen rows of each of two matrices that are each other's transposes.
// It gives up between stages if ctx is done.
func (c *Cutter) Cut(ctx context.Context, t *team.Team, wholes [2]*Packed, choices [2]Choice) error {
	slots, first := [2]int{wholes[0].slotsIn(choices[0].Rows), wholes[1].slotsIn(choices[1].Rows)}, 0
	if slots[1] < slots[0] {
		first = 1
	}
	for k := range c.sides {
		s := &c.sides[k]
		s.whole, s.Choice, s.lengths = nil, choices[k], pages.Resize(s.lengths, len(choices[k].Rows))
	}
	c.cuts = t.Split(c.cuts, len(c.sides), func(int) int { return 1 })
	if wholes[0].Halo != nil || slots[first] > mostCopied {
		c.prepareBatches(t, wholes)
	} else {
		c.copyOut(wholes[first], first)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	t.Run((*cutJob)(c), c.cuts)
	return nil
}

// copyOut reads only the side with fewer entries to look through. The other is its transpose.
func (c *Cutter) copyOut(whole *Packed, first int) {
	read, turned := &c.sides[first], &c.sides[1-first]
	read.Take(whole, read.Rows, turned.Rows)
	read.measure(read.lengths)
	lengths := turned.lengths
	clear(lengths)
	for _, entry := range read.entries {
		lengths[entry.Column]++
	}
	c.sort()
	turned.transpose(&read.Excerpt, lengths, turned.order, read.order)
}

// sort puts each part's rows in packed order.
func (c *Cutter) sort() {
	for k := range c.sides {
		s, part := &c.sides[k], &c.Parts[k]
		lengths, rows := s.lengths[:len(s.Idle)], s.Rows
		for i, idle := range s.Idle {
			lengths[i] |= absent * uint32(oneIf(idle)&oneIf(lengths[i] == 0))
		}
		s.order = orderByLength(s.order, s.lengths)
		order := pages.Resize(part.Order, len(s.order))
		for position, i := range s.order {
			order[position] = rows[i]
		}
		part.Len, part.Order = len(order), order
	}
}

type cutJob Cutter

func (c *cutJob) Do(_, k int) { c.Parts[k].pack(&c.sides[k]) }

// group returns the excerpt's rows for the group that starts at a position. Calls must come in rising order.
func (s *cutSide) group(at int) Order {
	end := min(at+Group, len(s.order))
	if s.whole == nil {
		return s.order[at:end]
	}
	if at == 0 || at == s.batch.end {
		s.takeBatch(at)
	}
	return s.batch.rows[at-s.batch.start : end-s.batch.start]
}
