package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/saddle/saddle/internal/files/chart"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

const (
	timeLimit = 10.0 // seconds, which a miss counts as
	shift     = 0.02 // seconds, so that the smallest LPs do not decide the mean
)

// heat is every solver's outcome on one LP.
type heat struct {
	corpus.Entry
	saddle, hipdlp, pdlp, simplex, ipm outcome
}

func (o outcome) charged() float64 {
	if !o.solved {
		return timeLimit
	}
	return min(o.seconds, timeLimit)
}

func (o outcome) shown() float64 {
	if o.charged() == timeLimit {
		return math.NaN()
	}
	return o.seconds
}

func (o outcome) perIteration() float64 { return (o.seconds - o.setup) / float64(o.iterations) }

// solve times a solve to 1e-4 on one thread. The first-order solvers have no
// presolve; simplex and interior point run as HiGHS ships them, to full accuracy.
func (c *comparison) solve() error {
	entries, err := c.lps()
	if err != nil {
		return err
	}
	var heats []heat
	header("seconds", "saddle", "hipdlp", "pdlp", "simplex", "interior point", "saddle µs/iteration", "hipdlp µs/iteration", "saddle MB", "hipdlp MB")
	for _, e := range entries {
		h, err := c.runHeat(e)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		row(e.Name, h.saddle.shown(), h.hipdlp.shown(), h.pdlp.shown(), h.simplex.shown(), h.ipm.shown(),
			1e6*h.saddle.perIteration(), 1e6*h.hipdlp.perIteration(), h.saddle.megabytes, h.hipdlp.megabytes)
		heats = append(heats, h)
	}

	var iteration, firstOrder, exact, memory []float64
	slices.SortFunc(heats, func(a, b heat) int { return cmp.Compare(b.Number("nonzeros"), a.Number("nonzeros")) })
	for k, h := range heats {
		against := func(ratios *[]float64, peer float64) {
			if ours := h.saddle.charged(); min(ours, peer) < timeLimit {
				*ratios = append(*ratios, (peer+shift)/(ours+shift))
			}
		}
		against(&firstOrder, min(h.hipdlp.charged(), h.pdlp.charged()))
		against(&exact, min(h.simplex.charged(), h.ipm.charged()))
		if iteration = append(iteration, h.hipdlp.perIteration()/h.saddle.perIteration()); k < 5 {
			memory = append(memory, h.saddle.megabytes/h.hipdlp.megabytes)
		}
	}
	summarise("An iteration, checks included, against hipdlp", iteration)
	summarise("Time to 1e-4 against the better of hipdlp and pdlp", firstOrder)
	summarise("Time to 1e-4 against the better of simplex and interior point", exact)
	summarise("Peak memory over hipdlp's, on the five largest", memory)
	return c.drawHeats(heats)
}

func (c *comparison) runHeat(e corpus.Entry) (h heat, err error) {
	path, err := c.unpack(e)
	if err != nil {
		return h, err
	}
	h.Entry = e
	highs := func(solver string, options ...string) (o outcome) {
		if err == nil {
			o, err = c.runHiGHS(path, append(options, "solver="+solver, fmt.Sprint("time_limit=", timeLimit))...)
		}
		return o
	}
	const loose, bare = "kkt_tolerance=1e-4", "presolve=off"
	h.hipdlp = highs("hipdlp", loose, bare)
	if err == nil {
		h.saddle, err = c.runSaddle("solve", path, "--tol=1e-4", "--stop=norm", "--threads=1", fmt.Sprint("--time-limit=", timeLimit))
	}
	h.pdlp = highs("pdlp", loose, bare)
	// HiGHS does not time its set-up, so a run of one check's length stands for it.
	brief := highs("hipdlp", loose, bare, "pdlp_iteration_limit=40")
	h.hipdlp.setup, h.hipdlp.iterations = brief.seconds, h.hipdlp.iterations-brief.iterations
	h.simplex, h.ipm = highs("simplex"), highs("ipm")

	if err != nil {
		return h, err
	}
	return h, h.checkAnswers()
}

// checkAnswers counts a wrong objective as a miss. Residuals of 1e-4 can leave the
// objective some way further off than that.
func (h *heat) checkAnswers() error {
	const agreement = 1e-2
	reference := h.Number("objective")
	for name, o := range map[string]*outcome{"saddle": &h.saddle, "hipdlp": &h.hipdlp, "pdlp": &h.pdlp, "simplex": &h.simplex, "ipm": &h.ipm} {
		if !o.solved {
			continue
		}
		if math.IsNaN(reference) {
			reference = o.objective
		}
		err := agree(name, o.objective, reference, agreement)
		if err != nil && math.IsNaN(h.Number("objective")) {
			return err // nothing says which is wrong
		}
		if o.solved = err == nil; !o.solved {
			log.Printf("%s counts as a miss: %v", h.Name, err)
		}
	}
	return nil
}

// drawHeats plots how many LPs each solver has solved after each time.
func (c *comparison) drawHeats(heats []heat) error {
	if c.chart == "" {
		return nil
	}
	curve := func(name string, seconds func(heat) float64) chart.Series {
		const earliest = 0.01
		var times []float64
		for _, h := range heats {
			times = append(times, max(seconds(h), earliest))
		}
		slices.Sort(times)
		points := plotter.XYs{{X: earliest}}
		for solved, t := range append(times, timeLimit) {
			if points = append(points, plotter.XY{X: t, Y: float64(solved)}); t == timeLimit {
				break
			}
			points = append(points, plotter.XY{X: t, Y: float64(solved + 1)})
		}
		return chart.Series{Name: name, Points: points}
	}
	p := chart.New(fmt.Sprintf("%d Kennington and large LPs, on one thread", len(heats)), "seconds", "LPs solved")
	err := chart.Lines(p,
		curve("saddle, to 1e-4", func(h heat) float64 { return h.saddle.charged() }),
		curve("HiGHS: better of hipdlp and pdlp, to 1e-4", func(h heat) float64 { return min(h.hipdlp.charged(), h.pdlp.charged()) }),
		curve("HiGHS: better of simplex and interior point", func(h heat) float64 { return min(h.simplex.charged(), h.ipm.charged()) }))
	if err != nil {
		return err
	}
	chart.Logarithmic(&p.X)
	p.Legend.Left, p.Y.Max = true, float64(len(heats))
	return chart.Save(c.chart, 7.5, 4.2, p)
}
