package buckets_test

import (
	"maps"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/buckets"
)

func TestListsFollowTheirCounts(t *testing.T) {
	const items, most = 20, 5
	var lists buckets.Lists
	lists.Reset(items, most)
	r, counts := corpus.Random(1), map[int32]int{}
	for range 500 {
		k := r.Int32N(items)
		if _, listed := counts[k]; listed && r.IntN(3) == 0 {
			lists.Remove(k)
			delete(counts, k)
		} else {
			counts[k] = r.IntN(most + 1)
			lists.Move(k, counts[k])
		}
		got := map[int32]int{}
		for count := range most + 1 {
			for k := lists.First(count); k >= 0; k = lists.Next(k) {
				got[k] = count
			}
		}
		if !maps.Equal(got, counts) {
			t.Fatalf("got %v, want %v", got, counts)
		}
	}
}
