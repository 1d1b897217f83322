package layout

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
)

// A Patch adds a few rows and columns to a part that is already packed, at a cost in proportion to their entries.
// The new coordinates take the positions after the part's last whole group.
type Patch struct {
	// Single holds the new rows, with their entries in both old and new columns.
	Single
	// Links are the entries of old rows in new columns, in the order of their rows.
	Links []Link

	rows    Order    // the new rows, in rising order
	former  []uint32 // the places that those had before
	dormant int      // the number of rows that the part left out as idle
}

// A Link is an entry whose row and column are positions in a part.
type Link struct {
	Row, Column uint32
	Value       float32
}

// dormant marks the place of a coordinate that was chosen, but left out as idle. The other bits hold its index, plus one.
const dormant = 1 << 31

// places returns one more than the position of each of a side's coordinates, or 0, or a dormant mark.
func (c *Cutter) places(k int) []uint32 { return c.sides[1-k].place }

// locate records where a new part has put each coordinate.
func (c *Cutter) locate(k int) {
	other := &c.sides[1-k]
	other.place = pages.Resize(other.place, c.wholes[1-k].cols+1)
	places := other.place
	clear(places)
	for _, i := range c.sides[k].Rows {
		places[i] = dormant + i + 1
	}
	for position, i := range c.Parts[k].Order {
		places[i] = uint32(position) + 1
	}
	p := &c.Patches[k]
	p.former, p.dormant = p.former[:0], len(c.sides[k].Rows)-c.Parts[k].Len
}

// Patch replaces the Patches with those that add every row whose leeway is at most firm. A row that the last Cut left
// out as idle needs no patch while it has any leeway, and no new column. Patch gives up, and returns false, if it
// would add more than so many rows. That Cut must have been of one process's matrix, with idle rows marked.
func (c *Cutter) Patch(leeways [2][]float64, firm float64, most int) bool {
	for k := range c.Patches {
		c.enlist(k, leeways[k], firm)
	}
	if len(c.Patches[0].rows)+len(c.Patches[1].rows) > most {
		return false
	}
	for k := range c.Patches {
		c.rouseNeighbours(k)
	}
	for k := range c.Patches {
		c.admit(k)
	}
	for k := range c.Patches {
		c.takePatch(k)
	}
	for k := range c.Patches {
		c.packPatch(k)
	}
	return true
}

// enlist forgets a side's last patch, and lists the rows that the part lacks.
func (c *Cutter) enlist(k int, leeways []float64, firm float64) {
	p, places := &c.Patches[k], c.places(k)[:len(leeways)]
	for n, place := range p.former {
		places[p.rows[n]] = place
	}
	// The leeway up to which a row joins, if it is in the part, held or dormant. That is unpredictable, and so takes no branch.
	joins, rows := [4]float64{math.Inf(-1), firm, 0}, p.rows[:0]
	for i, place := range places {
		if leeways[i] <= joins[(oneIf(place == 0)+2*int(place/dormant))%len(joins)] {
			rows = append(rows, uint32(i))
		}
	}
	p.rows, p.former = rows, p.former[:0]
}

// rouseNeighbours enlists the dormant columns in which a side's new rows have entries.
func (c *Cutter) rouseNeighbours(k int) {
	s, own, other := &c.sides[k], &c.Patches[k], &c.Patches[1-k]
	if other.dormant == 0 {
		return
	}
	s.takeRows(c.wholes[k], own.rows)
	for _, entry := range s.entries {
		if entry.Column >= dormant {
			other.rows = append(other.rows, entry.Column-dormant)
		}
	}
	slices.Sort(other.rows)
	other.rows = slices.Compact(other.rows)
}

// admit gives a side's new coordinates places, which hold until their order is known.
func (c *Cutter) admit(k int) {
	p, places, first := &c.Patches[k], c.places(k), c.Parts[k].GhostsAt()
	for n, i := range p.rows {
		p.former = append(p.former, places[i])
		places[i] = uint32(first+n) + 1
	}
}

// takePatch copies out a side's new rows, and puts them in packed order.
func (c *Cutter) takePatch(k int) {
	s, p := &c.sides[k], &c.Patches[k]
	s.takeRows(c.wholes[k], p.rows)
	s.whole, s.Choice, s.lengths = nil, Choice{Rows: p.rows}, pages.Resize(s.lengths, len(p.rows))
	s.measure(s.lengths)
	s.sort(&p.Single)
	s.invert()
}

// packPatch names the columns of a side's new rows by their positions, and packs those rows. Their entries in old
// columns are the other side's links.
func (c *Cutter) packPatch(k int) {
	s, other := &c.sides[k], &c.sides[1-k]
	firstRow, firstColumn := uint32(c.Parts[k].GhostsAt()), uint32(c.Parts[1-k].GhostsAt())
	links := c.links[:0]
	for position, i := range s.order {
		row := s.Row(int(i))
		for n, entry := range row {
			if entry.Column < firstColumn {
				links = append(links, Link{Row: entry.Column, Column: firstRow + uint32(position), Value: entry.Value})
			} else {
				row[n].Column = firstColumn + other.positions[entry.Column-firstColumn]
			}
		}
	}
	c.links, c.Patches[1-k].Links = sortLinks(links, c.Patches[1-k].Links, firstColumn)
	c.Patches[k].pack(s)
}

// sortLinks sorts links by their rows, which are below a bound, a byte at a time. It uses both lists, and returns the spare one first.
func sortLinks(links, spare []Link, bound uint32) (_, sorted []Link) {
	spare = pages.Resize(spare, len(links))
	for shift := 0; shift < 32 && bound>>shift > 0; shift += 8 {
		var next [256]int
		for _, l := range links {
			next[uint8(l.Row>>shift)]++
		}
		before := 0
		for digit, count := range next {
			next[digit], before = before, before+count
		}
		for _, l := range links {
			at := &next[uint8(l.Row>>shift)]
			spare[*at] = l
			*at++
		}
		links, spare = spare, links
	}
	return spare, links
}

// Slots returns the number of entries, padding included.
func (s *Single) Slots() (slots int) {
	for b := range s.Blocks {
		slots += s.Blocks[b].Slots
	}
	return slots
}
