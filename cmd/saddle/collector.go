package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/saddle/saddle/internal/machine/memory"
)

// The heap is mostly a few large arrays, so it is worth collecting when it has grown by a small fraction. But each
// collection visits all of a model's names, and set-up makes little garbage. So a small heap may grow further.
const (
	leastPercent, mostPercent = 15, 100
	leastGrowth               = 32 << 20 // bytes
	// A heap of under leastHeap is not worth collecting. The runtime's own least is 4 MB at a GOGC of 100, and in proportion.
	leastHeap, runtimeLeastHeap = 32 << 20, 4 << 20
)

// paceCollector sets GOGC, now and after each collection, unless the user has.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(collectorPercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*byte), func(struct{}) { paceCollector() }, struct{}{})
}

func collectorPercent(liveBytes uint64) int {
	if 2*liveBytes < leastHeap {
		return int(100*leastHeap/max(liveBytes, runtimeLeastHeap)) - 100
	}
	return int(min(max(100*leastGrowth/liveBytes, leastPercent), mostPercent))
}

// collectAfterReading frees the list that a table was read into, which is as large as the table. The fit then reuses its pages.
func collectAfterReading() {
	if memory.Held() > leastHeap {
		runtime.GC()
	}
}
