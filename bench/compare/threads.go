package main

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

// threads times 500 iterations on one thread and on two.
func (c *comparison) threads() error {
	if team.Available() < 2 {
		return missing{"a second core"}
	}
	entries, err := c.lps()
	if err != nil {
		return err
	}
	var ratios []float64
	header("µs per iteration", "one thread", "two threads", "round trip between cores, ns")
	for _, e := range entries {
		if e.Number("nonzeros") <= 400_000 {
			continue
		}
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			return err
		}
		var objectives [2]float64
		on := func(threads int) contender {
			return func() (float64, error) {
				s, err := lp.Solve(context.Background(), m, &lp.Settings{Tol: 1e-12, MaxIters: 500, Presolve: lp.Never, Finish: lp.Never, Threads: threads})
				if err != nil {
					return 0, err
				}
				objectives[threads-1] = s.Objective
				return s.SolveTime.Seconds() / float64(s.Iterations), nil
			}
		}
		times, err := race(3, on(1), on(2), roundTrip)
		if err = errors.Join(err, agree("two threads", objectives[1], objectives[0], 0)); err != nil {
			return err
		}
		row(e.Name, 1e6*times[0], 1e6*times[1], 1e9*times[2])
		ratios = append(ratios, times[0]/times[1])
	}
	summarise("Two threads against one", ratios)
	return nil
}

// roundTrip times a cache line's passage to another core and back. Threads trade their
// vectors twice an iteration, so this sets how well they scale, and on a virtual
// machine it can change from one minute to the next.
func roundTrip() (float64, error) {
	const trips = 20_000
	var ball atomic.Int64
	play := func(first int64) {
		for turn := first; turn < 2*trips; turn += 2 {
			for ball.Load() != turn {
				continue
			}
			ball.Store(turn + 1)
		}
	}
	go play(0)
	return timed(func() { play(1) }) / trips, nil
}
