package lu

import "github.com/saddle/saddle/internal/machine/pages"

// Entry is one number of a sparse row or column.
type Entry struct {
	Index int32
	Value float64
}

// Lines are the rows, or the columns, of a sparse matrix.
type Lines struct {
	Entries []Entry
	ends    []int // of each line, after a first 0
}

// Reset drops every line, and keeps the memory.
func (l *Lines) Reset() { l.Entries, l.ends = l.Entries[:0], append(l.ends[:0], 0) }

// Reserve is Reset, with room for so many lines and entries.
func (l *Lines) Reserve(lines, entries int) {
	l.Entries, l.ends = pages.Resize(l.Entries, entries), pages.Resize(l.ends, lines+1)
	l.Reset()
}

// End makes a line of the entries that were appended since the last.
func (l *Lines) End() { l.ends = pages.Append(l.ends, len(l.Entries)) }

// Len returns the number of lines.
func (l *Lines) Len() int { return len(l.ends) - 1 }

// At returns a line.
func (l *Lines) At(k int32) []Entry { return l.Entries[l.ends[k]:l.ends[k+1]] }

// Transpose sets l to the transpose of a matrix whose indexes are below n.
func (l *Lines) Transpose(from *Lines, n int) {
	l.ends, l.Entries = pages.Resize(l.ends, n+2), pages.Resize(l.Entries, len(from.Entries))
	clear(l.ends)
	for _, e := range from.Entries {
		l.ends[e.Index+2]++
	}
	for k := range n {
		l.ends[k+2] += l.ends[k+1]
	}
	for k := range int32(from.Len()) {
		for _, e := range from.At(k) {
			l.Entries[l.ends[e.Index+1]] = Entry{k, e.Value}
			l.ends[e.Index+1]++
		}
	}
	l.ends = l.ends[:n+1]
}

// renumber replaces each index by its place, and drops those that have none.
func (l *Lines) renumber(place []int32) {
	kept, start := 0, 0
	for k, end := range l.ends {
		for _, e := range l.Entries[start:end] {
			if place[e.Index] >= 0 {
				l.Entries[kept] = Entry{place[e.Index], e.Value}
				kept++
			}
		}
		start, l.ends[k] = end, kept
	}
	l.Entries = l.Entries[:kept]
}

// appendBusy lists the lines that are not empty.
func (l *Lines) appendBusy(list []int32) []int32 {
	for k := range int32(l.Len()) {
		if l.ends[k] < l.ends[k+1] {
			list = append(list, k)
		}
	}
	return list
}
