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
	// Patches are the results of [Cutter.Patch].
	Patches [2]Patch

	wholes [2]*Packed
	links  []Link // room to sort them
	sides  [2]cutSide
	team   *team.Team
	cuts   []int
	stage  func(c *Cutter, side int)
}

type cutSide struct {
	Excerpt[float32]
	arrangement
	// whole becomes nil once the excerpt holds the whole part. Until then it holds one batch.
	whole *Packed
	Choice
	batch batch
	// positions is the inverse of the order, where that is needed.
	positions Order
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

// lopsided is the ratio of the sides' entries beyond which only the fewer are looked through. Transposing
// them costs about as much as looking, but takes one thread.
const lopsided = 2

// Cut takes the chosen rows of each of two matrices that are each other's transposes.
// It gives up between stages if ctx is done.
func (c *Cutter) Cut(ctx context.Context, t *team.Team, wholes [2]*Packed, choices [2]Choice) error {
	slots, first := [2]int{wholes[0].slotsIn(choices[0].Rows), wholes[1].slotsIn(choices[1].Rows)}, 0
	if slots[1] < slots[0] {
		first = 1
	}
	for k := range c.sides {
		s := &c.sides[k]
		s.whole, s.Choice, s.lengths = wholes[k], choices[k], pages.Resize(s.lengths, len(choices[k].Rows))
	}
	c.wholes, c.team, c.cuts = wholes, t, t.Split(c.cuts, len(c.sides), func(int) int { return 1 })
	switch {
	case wholes[0].Halo != nil || slots[first] > mostCopied:
		c.prepareBatches()
	case slots[1-first] <= lopsided*slots[first]:
		c.both(func(c *Cutter, k int) { c.copyOut(k); c.sort(k) })
		c.both((*Cutter).renumber)
	default:
		c.turn(first)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	c.both(func(c *Cutter, k int) { c.Parts[k].pack(&c.sides[k]) })
	if wholes[0].Halo == nil && choices[0].Idle != nil {
		c.both((*Cutter).locate)
	}
	return nil
}

// both does a stage for each side, on two threads.
func (c *Cutter) both(stage func(c *Cutter, side int)) {
	c.stage = stage
	c.team.Run((*cutJob)(c), c.cuts)
}

type cutJob Cutter

func (c *cutJob) Do(_, k int) { c.stage((*Cutter)(c), k) }

func (c *Cutter) copyOut(k int) {
	s := &c.sides[k]
	s.entries = pages.Resize(s.entries, s.whole.slotsIn(s.Rows)+blockEntries)
	s.Take(s.whole, s.Rows, c.sides[1-k].Rows)
	s.measure(s.lengths)
	s.whole = nil
}

// renumber names each column by its place in the other side's order.
func (c *Cutter) renumber(k int) {
	entries, place := c.sides[k].entries, c.sides[k].place
	for position, j := range c.sides[1-k].order {
		place[j] = uint32(position)
	}
	for n := range entries {
		entries[n].Column = place[entries[n].Column]
	}
}

// turn copies out one side, and makes the other its transpose.
func (c *Cutter) turn(first int) {
	read, turned := &c.sides[first], &c.sides[1-first]
	c.copyOut(first)
	lengths := turned.lengths
	clear(lengths)
	for _, entry := range read.entries {
		lengths[entry.Column]++
	}
	c.both((*Cutter).sort)
	turned.transpose(&read.Excerpt, lengths, read.order)
	turned.whole = nil
	c.renumber(first)
}

// sort puts a part's rows in packed order.
func (c *Cutter) sort(k int) { c.sides[k].sort(&c.Parts[k]) }

func (s *cutSide) sort(part *Single) {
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

// invert finds the position of each of the chosen rows. That of one which is left out is [absent].
func (s *cutSide) invert() {
	s.positions = pages.Resize(s.positions, len(s.Rows))
	for i := range s.positions {
		s.positions[i] = absent
	}
	for position, i := range s.order {
		s.positions[i] = uint32(position)
	}
}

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
