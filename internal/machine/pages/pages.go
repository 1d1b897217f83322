// Package pages allocates large arrays.
package pages

import (
	"sync/atomic"
	"unsafe"
)

const (
	huge = 2 << 20 // the size of a huge page
	// chunk is the size by which the runtime extends the heap.
	chunk = 2 * huge
	// large is the size from which an array is worth huge pages, from where it starts to the end of its last chunk.
	// The heap is dense, so its neighbours use the rest of them.
	large = 16 << 10
)

// lastAdvised is the huge page on which the last small array started.
var lastAdvised atomic.Uintptr

// Make is make([]T, n), on huge pages where the system gives them on request.
// They spare most page faults in set-up, and most TLB misses in a step.
func Make[T any](n int) []T {
	items := make([]T, n)
	if size := uintptr(n) * unsafe.Sizeof(items[0]); size >= large {
		start := uintptr(unsafe.Pointer(&items[0]))
		first, end := start&^(huge-1), (start+size+chunk-1)&^(chunk-1)
		// A system call costs as much as clearing a small array, so those share one.
		if size >= huge/8 || lastAdvised.Swap(first) != first {
			advise(first, end-first)
		}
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
