package ids_test

import (
	"testing"

	"github.com/saddle/saddle/internal/testkit/benchkit"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
)

// timeSteps times a step of the paper's Algorithm 1, with IDS if measure is set.
func timeSteps(b *testing.B, measure, agd bool) {
	benchkit.EachLP(b, func(b *testing.B, _ *lp.Model, p pdhg.Problem) {
		ctx := b.Context()
		s, err := pdhg.NewStepper(ctx, p, &pdhg.StepSettings{AGD: agd, Threads: 1})
		benchkit.Check(b, err)
		defer s.Close()
		step := func() {
			err = s.Step(ctx)
			if err == nil && measure {
				_, err = s.IDS(ctx)
			}
		}
		for step(); b.Loop(); {
			step()
		}
		benchkit.Check(b, err)
	})
}

func BenchmarkStep(b *testing.B)        { timeSteps(b, false, false) }
func BenchmarkStepWithIDS(b *testing.B) { timeSteps(b, true, false) }
func BenchmarkStepWithAGD(b *testing.B) { timeSteps(b, true, true) }
