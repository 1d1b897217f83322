package main

import (
	"context"
	"runtime"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

// scale runs generated LPs of growing size on one thread. It sets the bytes that
// a step must move, each counted once, beside the machine's streaming bandwidth.
func (c *comparison) scale() error {
	streams := streamers()
	header("nonzeros", "solver bytes per nonzero", "set-up, ns per nonzero", "step, ns per nonzero", "step, GB/s", "streaming, GB/s", "share, %")
	for _, nonzeros := range []int{1e6, 1e7, 1e8} {
		if err := scaleRow(nonzeros, streams); err != nil {
			return err
		}
	}
	return nil
}

// streamers return the seconds for each byte of reading, updating and copying
// vectors that are far too large for any cache.
func streamers() []contender {
	const n = 1 << 25
	x, y := slices.Repeat([]float64{1}, n), slices.Repeat([]float64{1}, n)
	side := blocks.NewSide(team.New(1), n)
	stream := func(vectors float64, pass func()) contender {
		return func() (float64, error) { return timed(pass) / (vectors * 8 * n), nil }
	}
	return []contender{
		stream(2, func() { side.Each(&simd.Dot{X: x, Y: y}) }),
		stream(3, func() { side.Each(&simd.Combine{Dst: x, X: x, Y: y, Alpha: 0.5, Beta: 0.5}) }),
		stream(2, func() { copy(x, y) }),
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func scaleRow(nonzeros int, streams []contender) error {
	ctx := context.Background()
	m, _ := corpus.LP(1, nonzeros)
	problem, err := m.Problem()
	if err != nil {
		return err
	}
	var p *core.Problem
	var solver *halpern.Solver
	before := liveBytes()
	setup := timed(func() {
		if p, err = core.New(ctx, core.Spec{F: problem.F, G: problem.G, A: problem.A}, 1); err == nil {
			solver, err = halpern.New(p, nil, nil)
		}
		if err == nil {
			err = solver.Prepare(ctx, halpern.Recipe{Geometric: true})
		}
	})
	if err != nil {
		return err
	}
	defer p.Close()
	moved := float64(solver.Advance(1))
	held := liveBytes() - before

	steps := 3 + 3e7/nonzeros
	times, err := race(9, append([]contender{func() (float64, error) {
		return timed(func() { solver.Advance(steps) }) / float64(steps), nil
	}}, streams...)...)
	if err != nil {
		return err
	}
	rate, limit, n := moved/times[0], 1/slices.Min(times[1:]), float64(m.A.NNZ())
	row(m.A.NNZ(), held/n, 1e9*setup/n, 1e9*times[0]/n, rate/1e9, limit/1e9, 100*rate/limit)
	return nil
}
