// Package mesh runs ranks as goroutines of one process, so that tests and benchmarks need no MPI.
package mesh

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// Run calls rank once for each, all at the same time, and returns their results.
func Run[T any](size int, rank func(lp.Link) T) []T {
	const inFlight = 2 // an Exchange sends before it receives, and a rank can be one ahead
	wires := make([]chan []byte, size*size)
	for k := range wires {
		wires[k] = make(chan []byte, inFlight)
	}
	results := make([]T, size)
	var running sync.WaitGroup
	for r := range size {
		running.Go(func() { results[r] = rank(link{r, size, wires}) })
	}
	running.Wait()
	return results
}

type link struct {
	rank, size int
	wires      []chan []byte // by sender, and then by receiver
}

func (l link) Rank() int { return l.rank }
func (l link) Size() int { return l.size }

func (l link) Exchange(send, receive [][]byte, meanwhile func()) {
	for to, message := range send {
		if len(message) > 0 {
			l.wires[l.rank*l.size+to] <- bytes.Clone(message)
		}
	}
	if meanwhile != nil {
		meanwhile()
	}
	for from, room := range receive {
		if len(room) == 0 {
			continue
		}
		if message := <-l.wires[from*l.size+l.rank]; copy(room, message) != max(len(room), len(message)) {
			panic(fmt.Sprintf("rank %d expects %d bytes from rank %d, which has sent %d", l.rank, len(room), from, len(message)))
		}
	}
}

func (l link) AllGather(all, own []byte) {
	if len(own) > 0 {
		l.Exchange(slices.Repeat([][]byte{own}, l.size), slices.Collect(slices.Chunk(all, len(own))), nil)
	}
}

// Part returns a rank's part of a model whose Q, if any, is diagonal. Each has as many rows, and as many columns.
func Part(m *lp.Model, l lp.Link) *lp.Model {
	rows, cols := m.A.Dims()
	cut := func(n int) (lo, hi int) { return n * l.Rank() / l.Size(), n * (l.Rank() + 1) / l.Size() }
	top, bottom := cut(rows)
	left, right := cut(cols)
	part := &lp.Model{
		Maximize: m.Maximize, A: Block(m.A, top, bottom, 0, cols), RowLower: m.RowLower[top:bottom], RowUpper: m.RowUpper[top:bottom],
		Cost: m.Cost[left:right], Lower: m.Lower[left:right], Upper: m.Upper[left:right],
	}
	if l.Rank() == 0 {
		part.Constant = m.Constant
	}
	if m.Q != nil {
		part.Q = Block(m.Q, left, right, left, right)
	}
	return part
}

// Block returns the rows of a from top up to bottom, and its columns from left up to right.
func Block(a *sparse.CSR, top, bottom, left, right int) *sparse.CSR {
	starts, columns, values := []int{0}, []int{}, []float64{}
	for i := top; i < bottom; i++ {
		js, vs := a.Row(i)
		for k, j := range js {
			if left <= j && j < right {
				columns, values = append(columns, j-left), append(values, vs[k])
			}
		}
		starts = append(starts, len(columns))
	}
	block, err := sparse.NewCSR(bottom-top, right-left, starts, columns, values)
	if err != nil {
		panic(err)
	}
	return block
}

// Join returns the solution of the whole model, given those of its parts.
func Join(parts []*lp.Solution) *lp.Solution {
	whole := &lp.Solution{Report: parts[0].Report, Whole: parts[0].Whole, Reason: parts[0].Reason}
	for _, p := range parts {
		whole.Values, whole.ReducedCosts = append(whole.Values, p.Values...), append(whole.ReducedCosts, p.ReducedCosts...)
		whole.Activities, whole.Duals = append(whole.Activities, p.Activities...), append(whole.Duals, p.Duals...)
		whole.Ray = append(whole.Ray, p.Ray...)
	}
	return whole
}
