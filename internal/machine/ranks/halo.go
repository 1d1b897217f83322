package ranks

import (
	"iter"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/saddle/saddle/internal/machine/pages"
)

// Numbering gives local numbers to the entries of a vector that a rank reads. Its own come first.
// Then come its ghosts, which are copies of other ranks' entries.
type Numbering struct {
	cuts   Cuts
	lo, hi int
	ghost  []uint64 // a bit for each entry of the whole vector
	before []uint32 // by word of those, the ghosts in earlier words
}

// Number returns the numbering of a rank that reads these entries, which may repeat.
func (g *Group) Number(cuts Cuts, read iter.Seq[int]) *Numbering {
	words := cuts.Total()/64 + 1
	n := &Numbering{cuts: cuts, ghost: make([]uint64, words), before: make([]uint32, words+1)}
	n.lo, n.hi = cuts.Of(g.Rank())
	for i := range read {
		if i < n.lo || i >= n.hi {
			n.ghost[i/64] |= 1 << (i % 64)
		}
	}
	for w, word := range n.ghost {
		n.before[w+1] = n.before[w] + uint32(bits.OnesCount64(word))
	}
	return n
}

// Len returns the number of own entries and ghosts.
func (n *Numbering) Len() int { return n.hi - n.lo + int(n.before[len(n.ghost)]) }

// Local returns the number of an entry that the rank reads.
func (n *Numbering) Local(i int) int {
	if n.lo <= i && i < n.hi {
		return i - n.lo
	}
	return n.hi - n.lo + int(n.before[i/64]) + bits.OnesCount64(n.ghost[i/64]&(1<<(i%64)-1))
}

// A Halo keeps a rank's ghosts up to date. It sends each neighbour only the entries that it reads.
type Halo struct {
	Group *Group
	// sent lists where the entries to send are, for one rank after another.
	sent                []uint32
	sentCuts, ghostCuts Cuts

	buffer        []uint64
	send, receive [][]byte
}

// NewHalo returns the halo of a numbering. If not nil, places says where this rank keeps each of its own entries.
func (g *Group) NewHalo(n *Numbering, places []uint32) *Halo {
	wanted := make([][]uint32, g.Size())
	for w, word := range n.ghost {
		for ; word != 0; word &= word - 1 {
			i := 64*w + bits.TrailingZeros64(word)
			owner := n.cuts.Owner(i)
			wanted[owner] = append(wanted[owner], uint32(i-n.cuts[owner]))
		}
	}
	h := &Halo{Group: g, sentCuts: Cuts{0}, ghostCuts: Cuts{0}}
	for r, asked := range AllToAll(g, wanted) {
		h.sent = append(h.sent, asked...)
		h.sentCuts, h.ghostCuts = append(h.sentCuts, len(h.sent)), append(h.ghostCuts, h.ghostCuts[r]+len(wanted[r]))
	}
	if places != nil {
		for k, i := range h.sent {
			h.sent[k] = places[i]
		}
	}
	return h
}

// Ghosts returns their number, which is 0 for a nil halo.
func (h *Halo) Ghosts() int {
	if h == nil {
		return 0
	}
	return h.ghostCuts.Total()
}

// Traffic returns the entries that one update sends, and the number of ranks that they go to.
func (h *Halo) Traffic() (entries, messages int) {
	for r := range h.Group.Size() {
		if lo, hi := h.sentCuts.Of(r); hi > lo {
			messages++
		}
	}
	return len(h.sent), messages
}

// Update sets the ghosts from the other ranks' own entries. If not nil, meanwhile runs while they travel.
func Update[T float32 | float64 | uint32](h *Halo, own, ghosts []T, meanwhile func()) {
	outgoing := room[T](h)
	for k, i := range h.sent {
		outgoing[k] = own[i]
	}
	h.send, h.receive = cut(h.send, outgoing, h.sentCuts), cut(h.receive, ghosts, h.ghostCuts)
	h.Group.link.Exchange(h.send, h.receive, meanwhile)
}

// Raise sets each entry, and each ghost of it, to the largest among them.
func (h *Halo) Raise(own, ghosts []float64) {
	incoming := room[float64](h)
	h.send, h.receive = cut(h.send, ghosts, h.ghostCuts), cut(h.receive, incoming, h.sentCuts)
	h.Group.link.Exchange(h.send, h.receive, nil)
	for k, i := range h.sent {
		own[i] = max(own[i], incoming[k])
	}
	Update(h, own, ghosts, nil)
}

// room returns memory for the entries that are sent.
func room[T float32 | float64 | uint32](h *Halo) []T {
	h.buffer = pages.Resize(h.buffer, len(h.sent))
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(h.buffer))), len(h.sent))
}

func cut[T any](views [][]byte, items []T, cuts Cuts) [][]byte {
	views = views[:0]
	for r := range len(cuts) - 1 {
		views = append(views, bytesOf(items[cuts[r]:cuts[r+1]]))
	}
	return views
}

// Narrow makes h the halo of some of the entries of another. Each own entry and ghost of the
// whole has a place: one more than its new index, or 0 if it is left out. It keeps its memory.
func (h *Halo) Narrow(whole *Halo, own, ghosts []uint32) {
	h.Group, h.sent, h.sentCuts, h.ghostCuts = whole.Group, slices.Grow(h.sent[:0], len(whole.sent)), append(h.sentCuts[:0], 0), append(h.ghostCuts[:0], 0)
	for r := range h.Group.Size() {
		for _, i := range whole.sent[whole.sentCuts[r]:whole.sentCuts[r+1]] {
			if own[i] != 0 {
				h.sent = append(h.sent, own[i]-1)
			}
		}
		kept := h.ghostCuts[r]
		for _, place := range ghosts[whole.ghostCuts[r]:whole.ghostCuts[r+1]] {
			kept += int(min(place, 1))
		}
		h.sentCuts, h.ghostCuts = append(h.sentCuts, len(h.sent)), append(h.ghostCuts, kept)
	}
}
