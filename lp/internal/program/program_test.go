package program_test

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

func TestComponentsAreJoinedByRowsQAndCones(t *testing.T) {
	a, _ := sparse.FromTriplets(3, 5, []int{0, 0, 1, 2}, []int{0, 1, 2, 3}, []float64{1, 1, 1, 1})
	q, _ := sparse.FromTriplets(5, 5, []int{1, 4}, []int{4, 1}, []float64{1, 1})
	p := program.Program{Cost: make([]float64, 5), A: a, Q: q, Cones: []program.Cone{{First: 1, Size: 2}}}
	if labels, count := p.Components(nil); count != 2 || !slices.Equal(labels, []uint32{0, 0, 1, 1, 0, 0, 1, 1}) {
		t.Errorf("got %d: %v", count, labels)
	}
}

func TestTheObjectiveSurvivesCancellation(t *testing.T) {
	p := program.Program{Cost: []float64{1e17, 1, -1e17}}
	if got := p.Objective([]float64{3, 0.5, 3}); got != 0.5 {
		t.Errorf("got %v", got)
	}
}
