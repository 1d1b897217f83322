package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/testkit/corpus"
)

// heat is the first-order solvers' outcomes on one LP.
type heat struct {
	corpus.Entry
	saddle, hipdlp, best outcome
}

func (o outcome) perIteration() float64 { return (o.seconds - o.setup) / float64(o.iterations) }

const firstOrderLimit = 10.0 // seconds

// solve times PDHG alone to 1e-4 by the peers' test, beside first-order solvers without their presolve.
func (c *comparison) solve() error {
	entries, err := c.lps()
	if err != nil {
		return err
	}
	var heats []heat
	header("seconds", "saddle", "hipdlp", "best of hipdlp, pdlp and OR-Tools", "saddle µs/iteration", "hipdlp µs/iteration", "saddle MB", "hipdlp MB")
	for _, e := range entries {
		h, err := c.runHeat(e)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		row(e.Name, h.saddle.shown(), h.hipdlp.shown(), h.best.shown(), 1e6*h.saddle.perIteration(), 1e6*h.hipdlp.perIteration(), h.saddle.megabytes, h.hipdlp.megabytes)
		heats = append(heats, h)
	}

	var iteration, memory []float64
	var solving speedUps
	slices.SortFunc(heats, func(a, b heat) int { return cmp.Compare(b.Number("nonzeros"), a.Number("nonzeros")) })
	for k, h := range heats {
		solving.add(h.saddle, h.best, firstOrderLimit)
		if iteration = append(iteration, h.hipdlp.perIteration()/h.saddle.perIteration()); k < 5 {
			memory = append(memory, h.saddle.megabytes/h.hipdlp.megabytes)
		}
	}
	summarise("An iteration, checks included, against hipdlp", iteration)
	summarise("Time to 1e-4 against the best of hipdlp, pdlp and OR-Tools' PDLP", solving)
	summarise("Peak memory over hipdlp's, on the five largest", memory)
	return nil
}

func (c *comparison) runHeat(e corpus.Entry) (h heat, err error) {
	// Residuals of 1e-4 can leave the objective some way further off than that.
	const loose, bare, agreement = "kkt_tolerance=1e-4", "presolve=off", 1e-2
	path, err := c.unpack(e)
	if h.Entry = e; err != nil {
		return h, err
	}
	if h.hipdlp, err = c.highs(path, "hipdlp", loose, bare)(firstOrderLimit); err != nil {
		return h, err
	}
	if h.saddle, err = c.runSaddle("solve", path, "--tol=1e-4", "--stop=norm", "--presolve=never", "--threads=1", fmt.Sprint("--time-limit=", firstOrderLimit)); err != nil {
		return h, err
	}
	// HiGHS does not time its set-up, so a run of one check's length stands for it.
	brief, err := c.highs(path, "hipdlp", loose, bare, "pdlp_iteration_limit=40")(firstOrderLimit)
	if err != nil {
		return h, err
	}
	h.hipdlp.setup, h.hipdlp.iterations = brief.seconds, h.hipdlp.iterations-brief.iterations
	h.saddle, h.hipdlp = h.saddle.checked(e, "saddle", agreement), h.hipdlp.checked(e, "hipdlp", agreement)
	h.best, err = best(e, firstOrderLimit, agreement, h.hipdlp, c.highs(path, "pdlp", loose, bare), func(limit float64) (outcome, error) {
		return runScript("ortools", "ortools_pdlp.py", path, limit)
	})
	return h, err
}
