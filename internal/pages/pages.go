// Package pages allocates the solver's large arrays.
package pages

import "unsafe"

// huge is the size of a huge page. Smaller arrays cannot hold one.
const huge = 2 << 20

// Make is make([]T, n), on huge pages where the system gives them on request.
// They spare most page faults in set-up, and most TLB misses in a step.
func Make[T int | uint32 | float64](n int) []T {
	items := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(items[0]); size >= huge {
		start := unsafe.Pointer(&items[0])
		skip := -uintptr(start) % huge
		advise(unsafe.Slice((*byte)(start), size)[skip:][:(size-skip)&^(huge-1)])
	}
	return items
}
