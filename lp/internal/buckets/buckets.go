// Package buckets files items under small counts, as pivot orders need to find a short row quickly.
package buckets

import "github.com/saddle/saddle/internal/machine/pages"

// Lists holds a ring of items for each count. The rings' heads are numbered after the items.
type Lists struct {
	next, previous []int32
	items          int32
}

// Reset empties the lists, and makes room for so many items and counts up to most.
func (l *Lists) Reset(items, most int) {
	n := items + most + 1
	l.next, l.previous, l.items = pages.Resize(l.next, n), pages.Resize(l.previous, n), int32(items)
	for k := range int32(n) {
		l.next[k], l.previous[k] = k, k
	}
}

// Remove takes an item out of its list, if it is in one.
func (l *Lists) Remove(k int32) {
	l.next[l.previous[k]], l.previous[l.next[k]] = l.next[k], l.previous[k]
	l.next[k], l.previous[k] = k, k
}

// Move makes an item the first with that count.
func (l *Lists) Move(k int32, count int) {
	l.Remove(k)
	head := l.items + int32(count)
	l.next[k], l.previous[k] = l.next[head], head
	l.previous[l.next[head]], l.next[head] = k, k
}

// First returns the first item with that count, or −1.
func (l *Lists) First(count int) int32 { return l.Next(l.items + int32(count)) }

// Next returns the item after k, or −1.
func (l *Lists) Next(k int32) int32 {
	if next := l.next[k]; next < l.items {
		return next
	}
	return -1
}
