package lp

import (
	"cmp"
	"time"

	"github.com/saddle/saddle/internal/engine/halpern"
)

// checkpoints returns what hands the best point to the caller, whenever that is due. It leaves the
// iteration alone, so the clock decides nothing about the result.
func (s *solving) checkpoints() func(*halpern.Solver) {
	every := cmp.Or(s.settings.CheckpointEvery, time.Minute)
	last := time.Now()
	return func(at *halpern.Solver) {
		if !s.Ranks.Any(time.Since(last) >= every) {
			return
		}
		found, best, report := new(Solution), s.judge.BestWithProducts(), s.SoFar()
		s.model.fill(found, s.solver.Problem(), &best)
		report.Status, report.Progress = halpern.Interrupted, s.judge.Progress(at)
		report.Iterations += s.earlier.iterations
		if s.deliver(found, report); s.settings.Checkpoint != nil {
			s.settings.Checkpoint(found)
		}
		s.Ranks.Poll() // the others' intervals start when the slowest has saved
		last = time.Now()
	}
}
