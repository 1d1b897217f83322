package minimize_test

import (
	"fmt"
	"testing"

	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/minimize"
)

// BenchmarkSolve takes a whole solve of 256×256 pixels to a tolerance of 1e-4.
func BenchmarkSolve(b *testing.B) {
	for _, kind := range imageKinds {
		problem := imageProblem(kind, 256)
		b.Run(kind, func(b *testing.B) {
			simdtest.EachBackend(b, func(b *testing.B) {
				for b.Loop() {
					found, err := minimize.Solve(b.Context(), problem, &minimize.Settings{Tol: 1e-4, Threads: 1})
					if err != nil {
						b.Fatal(err)
					}
					b.ReportMetric(float64(found.Iterations), "steps")
				}
			})
		})
	}
}

// BenchmarkStep gives the time of a step of deblurring for each pixel, checks included, at sizes that are ten times apart.
func BenchmarkStep(b *testing.B) {
	const steps = 200
	for _, side := range []int{256, 810, 2560} {
		b.Run(fmt.Sprint("side=", side), func(b *testing.B) {
			problem := imageProblem("deblur", side)
			for b.Loop() {
				found, err := minimize.Solve(b.Context(), problem, &minimize.Settings{Tol: -1, MaxIters: steps, Threads: 1, NoIDS: true})
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(found.SolveTime.Nanoseconds())/steps/float64(side*side), "ns/pixel")
			}
		})
	}
}
