package main

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/testkit/corpus"
)

// A contest is saddle at its defaults on some sets, beside the best of some solvers that a script runs.
type contest struct {
	groups          [][]string
	script, modules string
	peers           []string
	limit           float64 // seconds
	// agreement is the error in an objective that counts as a miss.
	agreement float64
}

// smallShift is added to times in these contests, where most models take milliseconds.
const smallShift = 0.002

func (c *comparison) small() error {
	return c.hold(contest{[][]string{{"netlib"}, {"metabolic"}, {"everyday-lp"}}, "highs.py", "highspy", []string{"simplex", "ipx", "hipo"}, 10, 1e-4})
}

func (c *comparison) qp() error {
	return c.hold(contest{[][]string{{"qp", "qp-hard", "qp-more"}, {"everyday-qp"}}, "quadratic.py", "highspy, piqp, clarabel", []string{"piqp", "clarabel"}, 10, 1e-4})
}

func (c *comparison) hold(k contest) error {
	for _, sets := range k.groups {
		entries, err := c.matching(sets...)
		if err != nil {
			return err
		}
		var all, heldOut, long []float64
		solved := 0
		fmt.Println()
		header(fmt.Sprint("ms, ", sets), "saddle", fmt.Sprint("best of ", k.peers), "speed-up")
		for _, e := range entries {
			ours, theirs, err := c.runBout(k, e)
			if err != nil {
				return fmt.Errorf("%s: %w", e.Name, err)
			}
			ratio := math.NaN()
			if ours.solved || theirs.solved {
				ratio = (theirs.charged(k.limit) + smallShift) / (ours.charged(k.limit) + smallShift)
				all = append(all, ratio)
			}
			if theirs.charged(k.limit) > 0.1 && !math.IsNaN(ratio) {
				long = append(long, ratio)
			}
			if e.HeldOut && !math.IsNaN(ratio) {
				heldOut = append(heldOut, ratio)
			}
			if ours.solved {
				solved++
			}
			row(e.Name, 1e3*ours.shown(), 1e3*theirs.shown(), ratio)
		}
		summarise(fmt.Sprintf("With %d of %d solved, over the best peer", solved, len(entries)), all)
		summarise("On the held-out half", heldOut)
		summarise("Where the peer takes over 0.1 s", long)
	}
	return nil
}

func (c *comparison) runBout(k contest, e corpus.Entry) (ours, theirs outcome, err error) {
	path, err := c.unpack(e)
	if err != nil {
		return ours, theirs, err
	}
	if ours, err = c.runSaddle("solve", path, "--threads=1", fmt.Sprint("--time-limit=", k.limit)); err != nil {
		return ours, theirs, err
	}
	var rivals []rival
	for _, peer := range k.peers {
		rivals = append(rivals, func(limit float64) (outcome, error) { return runScript(k.modules, k.script, peer, path, limit) })
	}
	theirs, err = best(e, k.limit, k.agreement, outcome{}, rivals...)
	return ours.checked(e, "saddle", k.agreement), theirs, err
}
