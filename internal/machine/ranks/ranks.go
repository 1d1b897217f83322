// Package ranks lets several processes work on one problem. Each holds a stretch of every vector.
//
// All ranks run the same code, and must make the same calls here in the same order. So whatever
// steers that code is first agreed: a sum, an error, and even the end of a context. Sums are
// taken in the order of the ranks, and so a run repeats bit for bit.
package ranks

import (
	"errors"
	"slices"
	"unsafe"
)

// Link joins the ranks. Package lp documents its methods.
type Link interface {
	Rank() int
	Size() int
	Exchange(send, receive [][]byte, meanwhile func())
	AllGather(all, own []byte)
}

// Group is one rank's view of all. A nil Group is a process on its own, for which every
// method is trivial. It is for one goroutine at a time.
type Group struct {
	link     Link
	followed []*agreedContext
	own, all []float64
}

// New returns the group of a link, which may be nil.
func New(link Link) *Group {
	if link == nil || link.Size() == 1 {
		return nil
	}
	return &Group{link: link}
}

// Rank returns this process's number, from 0.
func (g *Group) Rank() int {
	if g == nil {
		return 0
	}
	return g.link.Rank()
}

// Size returns the number of ranks.
func (g *Group) Size() int {
	if g == nil {
		return 1
	}
	return g.link.Size()
}

// Reduce replaces the first values with their sums over the ranks, and the rest with their maxima.
func (g *Group) Reduce(values []float64, sums int) {
	if g == nil {
		return
	}
	g.own = append(g.own[:0], values...)
	for _, c := range g.followed {
		g.own = append(g.own, c.vote())
	}
	n := len(g.own)
	g.all = slices.Grow(g.all[:0], n*g.Size())[:n*g.Size()]
	g.link.AllGather(bytesOf(g.all), bytesOf(g.own))
	total := g.all[:n]
	for theirs := range slices.Chunk(g.all[n:], max(n, 1)) {
		for k, v := range theirs {
			if k < sums {
				total[k] += v
			} else {
				total[k] = max(total[k], v)
			}
		}
	}
	for k, vote := range total[copy(values, total):] {
		g.followed[k].settle(vote)
	}
}

// Add replaces each value with its sum over the ranks.
func (g *Group) Add(values ...*float64) {
	if g == nil {
		return
	}
	sums := make([]float64, len(values))
	for k, v := range values {
		sums[k] = *v
	}
	g.Reduce(sums, len(sums))
	for k, v := range values {
		*v = sums[k]
	}
}

// Sum returns that of the ranks' values.
func (g *Group) Sum(v float64) float64 {
	g.Add(&v)
	return v
}

// Count is Sum for whole numbers.
func (g *Group) Count(n int) int { return int(g.Sum(float64(n))) }

// Max returns the largest of the ranks' values.
func (g *Group) Max(v float64) float64 {
	values := [...]float64{v}
	g.Reduce(values[:], 0)
	return values[0]
}

// Any reports whether the claim holds on some rank.
func (g *Group) Any(claim bool) bool {
	votes := 0
	if claim {
		votes = 1
	}
	return g.Count(votes) > 0
}

// Same reports whether every rank has the same values.
func (g *Group) Same(values ...float64) bool {
	largest := slices.Clone(values)
	g.Reduce(largest, 0)
	return !g.Any(!slices.Equal(largest, values))
}

// First returns the text of the first rank that has any.
func (g *Group) First(text string) string {
	if !g.Any(text != "") {
		return ""
	}
	for _, theirs := range AllToAll(g, slices.Repeat([][]byte{[]byte(text)}, g.Size())) {
		if len(theirs) > 0 {
			return string(theirs)
		}
	}
	return text
}

// Agree returns, on every rank, the error of the first that has one.
func (g *Group) Agree(err error) error {
	if g == nil {
		return err
	}
	own := ""
	if err != nil {
		own = err.Error()
	}
	if first := g.First(own); first != own {
		return errors.New(first)
	}
	return err
}

// bytesOf returns the memory of items that hold no pointers. The ranks share a byte order.
func bytesOf[T any](items []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(items[0])))
}
