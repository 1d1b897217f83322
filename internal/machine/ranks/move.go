package ranks

import "github.com/saddle/saddle/internal/machine/pages"

// AllToAll sends send[r] to each rank r, and returns what each has sent here. The items must
// hold no pointers. This rank's own are not copied.
func AllToAll[T any](g *Group, send [][]T) [][]T {
	sizes, coming := make([][]int64, len(send)), make([][]int64, len(send))
	for r, items := range send {
		sizes[r], coming[r] = []int64{int64(len(items))}, []int64{0}
	}
	exchange(g, sizes, coming)
	receive := make([][]T, len(send))
	for r, size := range coming {
		receive[r] = pages.Make[T](int(size[0]))
	}
	exchange(g, send, receive)
	receive[g.Rank()] = send[g.Rank()]
	return receive
}

// exchange trades with the other ranks, and leaves this one's own items alone.
func exchange[T any](g *Group, send, receive [][]T) {
	if g == nil {
		return
	}
	views := func(lists [][]T) [][]byte {
		all := make([][]byte, g.Size())
		for r, items := range lists {
			if r != g.Rank() {
				all[r] = bytesOf(items)
			}
		}
		return all
	}
	g.link.Exchange(views(send), views(receive), nil)
}

// Send passes items to another rank, which must call Receive.
func Send[T any](g *Group, to int, items []T) {
	send := make([][]T, g.Size())
	send[to] = items
	exchange(g, send, nil)
}

// Receive fills items from another rank.
func Receive[T any](g *Group, from int, items []T) {
	receive := make([][]T, g.Size())
	receive[from] = items
	exchange(g, nil, receive)
}

// Recut returns this rank's stretch of a vector under other cuts, given its stretch v under the old.
func Recut[T any](g *Group, v []T, from, to Cuts) []T {
	if g == nil {
		return v
	}
	// shared returns the part of this rank's stretch under one cut that rank r holds under the other.
	shared := func(stretch []T, own, theirs Cuts, r int) []T {
		lo, hi := own.Of(g.Rank())
		return stretch[min(max(theirs[r], lo), hi)-lo : min(max(theirs[r+1], lo), hi)-lo]
	}
	lo, hi := to.Of(g.Rank())
	moved, send, receive := pages.Make[T](hi-lo), make([][]T, g.Size()), make([][]T, g.Size())
	for r := range send {
		send[r], receive[r] = shared(v, from, to, r), shared(moved, to, from, r)
	}
	copy(receive[g.Rank()], send[g.Rank()])
	exchange(g, send, receive)
	return moved
}
