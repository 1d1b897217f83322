// Package pages allocates large arrays.
package pages

import "unsafe"

// huge is the size of a huge page. Smaller arrays cannot hold one.
const huge = 2 << 20

// Make is make([]T, n), on huge pages where the system gives them on request.
// They spare most page faults in set-up, and most TLB misses in a step.
func Make[T any](n int) []T {
	items := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(items[0]); size >= huge {
		start := unsafe.Pointer(&items[0])
		skip := -uintptr(start) % huge
		advise(unsafe.Slice((*byte)(start), size)[skip:][:(size-skip)&^(huge-1)])
	}
	return items
}

// Append is append, but doubles the room when it runs out. The built-in adds only a
// quarter, and so copies a long list five times over.
func Append[T any](list []T, items ...T) []T {
	if len(list)+len(items) > cap(list) {
		list = append(Make[T](2*len(list) + len(items))[:0], list...)
	}
	return append(list, items...)
}
