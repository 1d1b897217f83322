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
}

// Cut takes the listed rows of each of two matrices that are each other's transposes. The
// lists must be in rising order. It gives up between stages if ctx is done.
func (c *Cutter) Cut(ctx context.Context, t *team.Team, wholes [2]*Packed, rows [2]Order) error {
	// Only the side with fewer entries to look through is read. The other is its transpose.
	slots, first := [2]int{wholes[0].SlotsIn(rows[0]), wholes[1].SlotsIn(rows[1])}, 0
	if slots[1] < slots[0] {
		first = 1
	}
	read, turned := &c.sides[first], &c.sides[1-first]
	read.Take(wholes[first], rows[first], rows[1-first], slots[first])
	if err := ctx.Err(); err != nil {
		return err
	}
	read.lengths, turned.lengths = pages.Resize(read.lengths, len(rows[first])), pages.Resize(turned.lengths, len(rows[1-first]))
	clear(turned.lengths)
	for i := range read.lengths {
		read.lengths[i] = uint32(read.starts[i+1] - read.starts[i])
	}
	for _, j := range read.columns {
		turned.lengths[j]++
	}
	for k := range c.sides {
		s, part := &c.sides[k], &c.Parts[k]
		s.order, part.Order = orderByLength(s.order, s.lengths), pages.Resize(part.Order, len(s.lengths))
		for position, i := range s.order {
			part.Order[position] = rows[k][i]
		}
	}
	turned.transpose(&read.Excerpt, turned.lengths, read.order)
	for position, j := range turned.order {
		read.place[j] = uint32(position)
	}
	for k, j := range read.columns {
		read.columns[k] = read.place[j]
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	c.cuts = t.Split(c.cuts, len(c.sides), func(int) int { return 1 })
	t.Run((*cutJob)(c), c.cuts)
	return nil
}

type cutJob Cutter

func (c *cutJob) Do(_, k int) {
	c.Parts[k].pack(&c.sides[k].Excerpt, c.sides[k].lengths, c.sides[k].order)
}
