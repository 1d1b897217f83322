package main

import "testing"

func TestOnlyASmallHeapMayGrowFar(t *testing.T) {
	for live, want := range map[uint64]int{0: 700, 10 << 20: 220, 20 << 20: 100, 63 << 20: 50, 1 << 30: 15, 1 << 40: 15} {
		if got := collectorPercent(live); got != want {
			t.Errorf("GOGC is %d for %d bytes, want %d", got, live, want)
		}
	}
}
