package coo_test

import (
	"fmt"
	"testing"

	"github.com/saddle/saddle/internal/machine/coo"
)

func TestCompressSortsAddsAndDrops(t *testing.T) {
	var list coo.List
	for _, e := range [][3]int{{2, 1, 5}, {0, 3, 1}, {0, 0, 2}, {2, 1, 2}, {0, 2, 4}, {0, 2, -4}} {
		list.Add(e[0], e[1], float64(e[2]))
	}
	if got := fmt.Sprint(coo.Compress(3, list.All)); got != "{[0 2 2 3] [0 3 1] [2 1 7]}" {
		t.Errorf("got %s", got)
	}
}
