package main

import (
	"fmt"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/mesh"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/sparse"
)

// The cluster of the estimate, in nanoseconds. A rank's share of its node's link is 1 GB/s.
const (
	perEntry, perCoordinate = 0.4, 1.6
	perMessage, perByte     = 2000.0, 1.0
)

// exchange counts what the ranks send in a float32 step that holds nothing, and estimates
// their speed-up from that. It times nothing.
func (c *comparison) exchange() error {
	entries, err := c.matching("large")
	if err != nil {
		return err
	}
	header("Model", "Nonzeros, thousands", "kB at 4", "at 16", "at 64", "Speed-up at 4", "at 16", "at 64")
	for _, e := range entries {
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			return err
		}
		exchangeRow(e.Name, m.A)
	}
	m, _ := corpus.LP(1, 50_000_000)
	exchangeRow("Generated, banded", m.A)
	return nil
}

func exchangeRow(name string, a *sparse.CSR) {
	m, n := a.Dims()
	alone := perEntry*float64(2*a.NNZ()) + perCoordinate*float64(m+n)
	sizes, speedUps := []any{name, a.NNZ() / 1000}, []any{}
	for _, size := range []int{4, 16, 64} {
		var slowest [2]float64 // each half of a step waits for its slowest rank
		bytes := 0
		for _, halves := range mesh.Run(size, func(link lp.Link) [2]load { return loads(ranks.New(link), a) }) {
			for k, l := range halves {
				slowest[k], bytes = max(slowest[k], l.nanoseconds), bytes+l.bytes
			}
		}
		sizes, speedUps = append(sizes, (bytes+500)/1000), append(speedUps, fmt.Sprintf("%.1f", alone/(slowest[0]+slowest[1])))
	}
	row(append(sizes, speedUps...)...)
}

// load is a rank's part in half of a step.
type load struct {
	bytes       int
	nanoseconds float64
}

// loads partitions a as a solve from a file does.
func loads(g *ranks.Group, a *sparse.CSR) (halves [2]load) {
	m, n := a.Dims()
	lo, hi := g.Balance(m, func(yield func(int) bool) {
		for i := g.Rank(); i < m; i += g.Size() {
			for columns, _ := a.Row(i); len(columns) > 0; columns = columns[1:] {
				yield(i)
			}
		}
	}).Of(g.Rank())
	own := mesh.Block(a, lo, hi, 0, n)
	pair := (*layout.CSR)(own).PackAcross(g, g.Balance(n, func(yield func(int) bool) {
		own.DoNonZero(func(_, j int, _ float64) { yield(j) })
	}))
	for k, p := range []*layout.Packed{pair.Forward, pair.Backward} {
		rows, _ := p.Dims()
		sent, messages := p.Halo.Traffic()
		work := perEntry*float64(p.Slots()) + perCoordinate*float64(rows)
		halves[k] = load{4 * sent, work + perMessage*float64(messages) + perByte*float64(4*max(sent, p.Halo.Ghosts()))}
	}
	return halves
}
