package main

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/testkit/mesh"
	"github.com/saddle/saddle/lp"
)

func TestOnlyRanksOnTheSameCoresShareThem(t *testing.T) {
	cores := []string{"0-3", "4-7", "8-15", "8-15"}
	got := mesh.Run(len(cores), func(link lp.Link) int { return ranksOnSameCores(link, cores[link.Rank()]) })
	if !slices.Equal(got, []int{1, 1, 2, 2}) {
		t.Errorf("got %v", got)
	}
}
