package main

import (
	"context"
	"errors"

	"github.com/saddle/saddle/internal/team"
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
	header("µs per iteration", "one thread", "two threads")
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
				s, err := lp.Solve(context.Background(), m, &lp.Settings{Tol: 1e-12, MaxIters: 500, Threads: threads})
				if err != nil {
					return 0, err
				}
				objectives[threads-1] = s.Objective
				return s.SolveTime.Seconds() / float64(s.Iterations), nil
			}
		}
		times, err := race(3, on(1), on(2))
		if err = errors.Join(err, agree("two threads", objectives[1], objectives[0], 0)); err != nil {
			return err
		}
		row(e.Name, 1e6*times[0], 1e6*times[1])
		ratios = append(ratios, times[0]/times[1])
	}
	summarise("Two threads against one", ratios)
	return nil
}
