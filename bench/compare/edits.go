package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

// edits times fifty solves of mid-sized LPs, each after three bounds have changed: cold, and by one lp.Solver.
func (c *comparison) edits() error {
	entries, err := c.matching("kennington", "energy")
	if err != nil {
		return err
	}
	var ratios []float64
	header("seconds for 50 solves", "cold", "lp.Solver", "its first solve")
	for _, e := range entries {
		if !slices.Contains([]string{"ken-11", "pds-06", "ots-1803", "tulipa-2-168h"}, e.Name) {
			continue
		}
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			return err
		}
		cold, warm, first, err := solveWithEdits(m)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		row(e.Name, cold, warm, first)
		ratios = append(ratios, cold/warm)
	}
	summarise("Re-solves against cold ones", ratios)
	return nil
}

// solveWithEdits gives more room to variables that the last solution presses against a bound, so
// that each edit moves the optimum and leaves the model feasible.
func solveWithEdits(m *lp.Model) (cold, warm, first float64, err error) {
	ctx, settings, r := context.Background(), &lp.Settings{Threads: 1}, corpus.Random(1)
	solver, err := lp.NewSolver(m, settings)
	if err != nil {
		return 0, 0, 0, err
	}
	var again, fresh *lp.Solution
	first = timed(func() { again, err = solver.Solve(ctx) })
	for range 50 {
		for edited := 0; edited < 3 && err == nil; {
			if j := r.IntN(len(m.Cost)); math.Abs(again.ReducedCosts[j]) > 1e-6*(1+math.Abs(m.Cost[j])) {
				m.Lower[j], m.Upper[j], edited = m.Lower[j]-0.1, m.Upper[j]+0.1, edited+1
				solver.SetBounds(j, m.Lower[j], m.Upper[j])
			}
		}
		var coldErr error
		warm += timed(func() { again, err = solver.Solve(ctx) })
		cold += timed(func() { fresh, coldErr = lp.Solve(ctx, m, settings) })
		if err = errors.Join(err, coldErr); err == nil {
			err = agree("a re-solve", again.Objective, fresh.Objective, 1e-4)
		}
		if err != nil {
			break
		}
	}
	return cold, warm, first, err
}
