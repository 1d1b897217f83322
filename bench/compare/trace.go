package main

import (
	"context"

	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
)

// trace times the 1,000 steps of saddle trace, with IDS and the KKT residual at
// every iterate and at none. The two take turns, 50 steps at a time.
func (c *comparison) trace() error {
	const turns, steps = 20, 50
	entries, err := c.lps()
	if err != nil {
		return err
	}
	ctx := context.Background()
	var ratios []float64
	header("µs per step", "plain", "with IDS and KKT")
	for _, e := range entries {
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			return err
		}
		problem, err := m.Problem()
		if err != nil {
			return err
		}
		var steppers [2]*pdhg.Stepper
		for k := range steppers {
			if steppers[k], err = pdhg.NewStepper(ctx, problem, &pdhg.StepSettings{Threads: 1}); err != nil {
				return err
			}
		}
		var totals [2]float64
		for turn := range 2 * turns {
			s, measured := steppers[turn%2], turn%2 == 1
			totals[turn%2] += timed(func() {
				for k := 0; k < steps && err == nil; k++ {
					if err = s.Step(ctx); measured && err == nil {
						_, err = s.IDS(ctx)
						s.KKTSquared()
					}
				}
			})
		}
		if err == nil {
			err = agree("the measured run", steppers[1].KKTSquared(), steppers[0].KKTSquared(), 1e-6)
		}
		steppers[0].Close()
		steppers[1].Close()
		if err != nil {
			return err
		}
		row(e.Name, 1e6*totals[0]/(turns*steps), 1e6*totals[1]/(turns*steps))
		ratios = append(ratios, totals[1]/totals[0])
	}
	summarise("A trace with IDS at every iterate, over one without", ratios)
	return nil
}
