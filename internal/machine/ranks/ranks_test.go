package ranks_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/testkit/mesh"
	"github.com/saddle/saddle/lp"
)

func TestRanksAgree(t *testing.T) {
	got := mesh.Run(3, func(link lp.Link) string {
		g := ranks.New(link)
		own := float64(g.Rank())
		err := g.Agree(map[int]error{1: errors.New("first"), 2: errors.New("second")}[g.Rank()])
		return fmt.Sprint(g.Sum(own), g.Max(own), g.Any(own == 2), g.Same(own), g.Same(7), err)
	})
	if want := "3 2 true false true first"; !slices.Equal(got, []string{want, want, want}) {
		t.Errorf("got %q", got)
	}
}

func TestRecutMovesStretches(t *testing.T) {
	whole := []int{0, 1, 2, 3, 4, 5, 6}
	got := mesh.Run(3, func(link lp.Link) []int {
		g := ranks.New(link)
		from, to := g.Cuts([]int{5, 0, 2}[g.Rank()]), g.Cuts([]int{1, 3, 3}[g.Rank()])
		lo, hi := from.Of(g.Rank())
		return ranks.Recut(g, whole[lo:hi], from, to)
	})
	if fmt.Sprint(got) != "[[0] [1 2 3] [4 5 6]]" {
		t.Errorf("got %v", got)
	}
}
