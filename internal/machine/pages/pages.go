// Package pages allocates large arrays.
package pages

import "unsafe"

const (
	huge = 2 << 20 // the size of a huge page
	// large is the size from which an array is worth the huge pages that it lies on.
	// The heap is dense, so its neighbours use the rest of them.
	large = huge / 8
)

// Make is make([]T, n), on huge pages where the system gives them on request.
// They spare most page faults in set-up, and most TLB misses in a step.
func Make[T any](n int) []T {
	items := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(items[0]); size >= large {
		start := uintptr(unsafe.Pointer(&items[0]))
		first, end := start&^(huge-1), (start+size+huge-1)&^(huge-1)
		advise(first, end-first)
	}
	return items
}

// Append is append, but doubles the room when it runs out. The built-in adds only a
// quarter, and so copies a long list five times over.
func Append[T any](list []T, items ...T) []T { return append(Grow(list, len(items)), items...) }

// Grow makes room for n more items, as Append does.
func Grow[T any](list []T, n int) []T {
	if len(list)+n > cap(list) {
		return append(Make[T](2*len(list) + n)[:0], list...)
	}
	return list
}

// Resize returns a list of n items, in the old one's memory if that has room. What they hold is
// then undefined.
func Resize[T any](old []T, n int) []T {
	if n <= cap(old) {
		return old[:n]
	}
	if cap(old) == 0 {
		return Make[T](n)
	}
	return Make[T](n + n/4)[:n] // what has grown once will grow again
}
