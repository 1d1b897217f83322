package main

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/saddle/saddle/internal/files/chart"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

const stagesLimit = 20.0 // seconds

// trial is the outcomes on one LP at default settings, and to a vertex.
type trial struct{ highs, defaults, vertex outcome }

// stages times saddle as a user would run it, beside the best of HiGHS's simplex and its two interior points.
func (c *comparison) stages() error {
	var all []trial
	for _, sets := range [][]string{{"kennington", "large"}, {"energy"}} {
		entries, err := c.matching(sets...)
		if err != nil {
			return err
		}
		var defaults, vertex speedUps
		finished := 0
		fmt.Println()
		header(fmt.Sprint("seconds, ", sets), "HiGHS", "saddle", "on a vertex", "--finish always")
		for _, e := range entries {
			t, err := c.runTrial(e)
			if err != nil {
				return fmt.Errorf("%s: %w", e.Name, err)
			}
			row(e.Name, t.highs.shown(), t.defaults.shown(), t.defaults.finished, t.vertex.shown())
			defaults.add(t.defaults, t.highs, stagesLimit)
			vertex.add(t.vertex, t.highs, stagesLimit)
			if all = append(all, t); t.defaults.finished {
				finished++
			}
		}
		summarise(fmt.Sprintf("At defaults, %d of them on a vertex, against HiGHS", finished), defaults)
		summarise("To a vertex, against HiGHS", vertex)
	}
	return c.drawTrials(all)
}

func (c *comparison) runTrial(e corpus.Entry) (t trial, err error) {
	const agreement = 1e-4
	path, err := c.unpack(e)
	saddle := func(flags ...string) (o outcome) {
		if err == nil {
			o, err = c.runSaddle(append([]string{"solve", path, "--threads=1", fmt.Sprint("--time-limit=", stagesLimit)}, flags...)...)
		}
		return o.checked(e, "saddle", agreement)
	}
	t.defaults, t.vertex = saddle(), saddle("--finish=always")
	t.vertex.solved = t.vertex.solved && t.vertex.finished
	highs := func(solver string) rival {
		return func(limit float64) (outcome, error) { return runScript("highspy", "highs.py", solver, path, limit) }
	}
	if err == nil {
		t.highs, err = best(e, stagesLimit, agreement, outcome{}, highs("ipx"), highs("simplex"), highs("hipo"))
	}
	return t, err
}

// drawTrials plots how many LPs each solver has solved after each time.
func (c *comparison) drawTrials(trials []trial) error {
	if c.chart == "" {
		return nil
	}
	curve := func(name string, of func(trial) outcome) chart.Series {
		const earliest = 0.01
		var times []float64
		for _, t := range trials {
			times = append(times, max(of(t).charged(stagesLimit), earliest))
		}
		slices.Sort(times)
		points := plotter.XYs{{X: earliest}}
		for solved, t := range append(times, stagesLimit) {
			if points = append(points, plotter.XY{X: t, Y: float64(solved)}); t == stagesLimit {
				break
			}
			points = append(points, plotter.XY{X: t, Y: float64(solved + 1)})
		}
		return chart.Series{Name: name, Points: points}
	}
	p := chart.New(fmt.Sprintf("%d Kennington, large and energy LPs, on one core", len(trials)), "seconds", "LPs solved")
	err := chart.Lines(p,
		curve("saddle, at its defaults", func(t trial) outcome { return t.defaults }),
		curve("saddle, to a vertex", func(t trial) outcome { return t.vertex }),
		curve("HiGHS: best of simplex, ipx and hipo", func(t trial) outcome { return t.highs }))
	if err != nil {
		return err
	}
	chart.Logarithmic(&p.X)
	p.Legend.Left, p.X.Max, p.Y.Max = true, stagesLimit, float64(len(trials))
	return chart.Save(c.chart, 7.5, 4.2, p)
}
