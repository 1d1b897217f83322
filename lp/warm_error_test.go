package lp_test

import (
	"math"
	"strings"
	"testing"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

func TestABadWarmStartIsNamed(t *testing.T) {
	a, err := sparse.NewCSR(1, 1, []int{0, 1}, []int{0}, []float64{1})
	if err != nil {
		t.Fatal(err)
	}
	zero, one := []float64{0}, []float64{1}
	m := &lp.Model{Cost: one, A: a, RowLower: zero, RowUpper: one, Lower: zero, Upper: one}
	_, err = lp.Solve(t.Context(), m, &lp.Settings{WarmStart: &lp.Solution{Values: []float64{math.NaN()}}})
	if err == nil || !strings.HasPrefix(err.Error(), "lp: the warm start: ") {
		t.Errorf("the error is %v", err)
	}
}
