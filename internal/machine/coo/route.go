package coo

import (
	"iter"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// Route sends each entry to the rank whose stretch has its row. It returns those that come here, in the
// order of their senders, with rows counted from the stretch's start. It goes through entries twice.
func Route(g *ranks.Group, rows ranks.Cuts, entries iter.Seq[Entry]) iter.Seq[Entry] {
	last := 0
	owner := func(e Entry) int {
		if lo, hi := rows.Of(last); int(e.Row) < lo || int(e.Row) >= hi {
			last = rows.Owner(int(e.Row))
		}
		return last
	}
	counts, send := make([]int, g.Size()), make([][]Entry, g.Size())
	for e := range entries {
		counts[owner(e)]++
	}
	for r, count := range counts {
		send[r] = pages.Make[Entry](count)[:0]
	}
	for e := range entries {
		r := owner(e)
		send[r] = append(send[r], Entry{e.Row - uint32(rows[r]), e.Col, e.Value})
	}
	return (&List{chunks: ranks.AllToAll(g, send)}).All
}
