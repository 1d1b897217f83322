package lu

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/buckets"
)

// kernel is what the singletons leave, as it is eliminated: values by column, and the pattern by row.
type kernel struct {
	open              [][]Entry
	pattern           [][]int32
	largest           []float64 // in each column
	byHeight, byWidth buckets.Lists
	multiplier        []float64 // by row, in the pivot's column
	visited           []bool
	live              int // entries
	// The first memory of all the lines.
	openRoom    []Entry
	patternRoom []int32
}

func (f *Factors) eliminateKernel() bool {
	if len(f.chosen) == len(f.positionOf) || len(f.chosen) == f.columns.Len() {
		return true
	}
	f.loadKernel()
	for checked := len(f.columns.Entries); f.live > 0; {
		if f.meter.Spent() {
			return false
		}
		if size := f.live + len(f.lowerColumns.Entries) + len(f.upperRows.Entries); size > 2*checked {
			const perEntry = 64 // bytes, by the time that the fill has doubled again
			if checked = size; !f.meter.Affords(int64(size), perEntry*int64(size)) {
				return false
			}
		}
		f.eliminate(f.findPivot())
	}
	return true
}

func (f *Factors) loadKernel() {
	m, n := len(f.positionOf), f.columns.Len()
	f.open, f.pattern, f.largest = pages.Resize(f.open, n), pages.Resize(f.pattern, m), pages.Resize(f.largest, n)
	f.multiplier, f.visited, f.live = pages.Resize(f.multiplier, m), pages.Resize(f.visited, m), 0
	f.byHeight.Reset(n, max(m, n)+1)
	f.byWidth.Reset(m, max(m, n)+1)
	f.shareRoom()
	for c := range int32(n) {
		if f.positionOfCandidate[c] >= 0 {
			continue
		}
		for _, e := range f.columns.At(c) {
			if f.rowOpen(e) {
				f.open[c], f.pattern[e.Index] = append(f.open[c], e), append(f.pattern[e.Index], c)
			}
		}
		f.live += len(f.open[c])
		f.file(c)
	}
	for i, columns := range f.pattern {
		if len(columns) > 0 {
			f.byWidth.Move(int32(i), len(columns))
		}
	}
	f.meter.Add(4*(m+n) + 10*f.live)
}

// shareRoom empties the lines, and gives each that is open room for its entries and some fill.
func (f *Factors) shareRoom() {
	f.openRoom = share(f.open, f.openRoom, func(c int) int32 { return openLength(f.positionOfCandidate[c], f.columnLeft[c]) })
	f.patternRoom = share(f.pattern, f.patternRoom, func(i int) int32 { return openLength(f.positionOf[i], f.rowLeft[i]) })
}

func openLength(position, left int32) int32 {
	if position >= 0 {
		return 0
	}
	return 2*left + 2
}

// share cuts empty lines of the given capacities from one array, which it returns.
func share[T any](lines [][]T, room []T, capacity func(k int) int32) []T {
	total := 0
	for k := range lines {
		total += int(capacity(k))
	}
	room = pages.Resize(room, total)
	for k, rest := 0, room; k < len(lines); k++ {
		n := capacity(k)
		lines[k], rest = rest[:0:n], rest[n:]
	}
	return room
}

// file notes a column's height and largest entry. If that is too small to pivot on, the column
// depends on those before it, and goes.
func (f *Factors) file(c int32) {
	largest := 0.0
	for _, e := range f.open[c] {
		if size := math.Abs(e.Value); size > largest {
			largest = size
		}
	}
	if f.largest[c] = largest; largest < f.least {
		for _, e := range f.open[c] {
			f.forget(e.Index, c)
		}
		f.open[c] = f.open[c][:0]
	}
	f.byHeight.Move(c, len(f.open[c]))
}

// forget takes a column out of a row's pattern.
func (f *Factors) forget(i, c int32) {
	row := f.pattern[i]
	at := slices.Index(row, c)
	row[at], f.pattern[i] = row[len(row)-1], row[:len(row)-1]
	f.byWidth.Move(i, len(row)-1)
	f.live--
	f.meter.Add(8 + at/4)
}

// findPivot returns a large entry whose row and column are short, so that it makes little fill.
func (f *Factors) findPivot() (row, column int32) {
	best, tried := math.MaxInt, 0
	consider := func(c int32, e Entry) {
		if fill := (len(f.open[c]) - 1) * (len(f.pattern[e.Index]) - 1); fill < best && !(math.Abs(e.Value) < max(threshold*f.largest[c], f.least)) {
			best, row, column = fill, e.Index, c
		}
	}
	for count := 1; ; count++ {
		enough := func() bool { return best <= (count-1)*(count-1) || tried >= searched && best < math.MaxInt }
		for c := f.byHeight.First(count); c >= 0 && !enough(); c = f.byHeight.Next(c) {
			for _, e := range f.open[c] {
				consider(c, e)
			}
			tried++
			f.meter.Add(2 * count)
		}
		for i := f.byWidth.First(count); i >= 0 && !enough(); i = f.byWidth.Next(i) {
			for _, c := range f.pattern[i] {
				if (len(f.open[c])-1)*(count-1) < best {
					consider(c, f.open[c][find(f.open[c], i)])
					f.meter.Add(len(f.open[c]) / 2)
				}
			}
			tried++
			f.meter.Add(2 * count)
		}
		if f.meter.Add(1); enough() || best < math.MaxInt && (best/count <= count || count >= len(f.pattern)) {
			return row, column
		}
	}
}

func find(line []Entry, index int32) int {
	for k := range line {
		if line[k].Index == index {
			return k
		}
	}
	panic("lu: the pattern and the values disagree")
}

// eliminate moves the pivot's column to L and its row to U, and takes their product from the rest.
func (f *Factors) eliminate(row, column int32) {
	pivot, first := f.open[column][find(f.open[column], row)].Value, len(f.lowerColumns.Entries)
	for _, e := range f.open[column] {
		if f.forget(e.Index, column); e.Index != row && e.Value/pivot != 0 {
			f.multiplier[e.Index] = e.Value / pivot
			f.lowerColumns.Entries = append(f.lowerColumns.Entries, Entry{e.Index, e.Value / pivot})
		}
	}
	f.open[column] = f.open[column][:0]
	f.byHeight.Remove(column)
	multipliers := f.lowerColumns.Entries[first:]
	for _, c := range f.pattern[row] {
		line := f.open[c]
		at := find(line, row)
		u := line[at].Value
		line[at], f.open[c] = line[len(line)-1], line[:len(line)-1]
		f.upperRows.Entries = append(f.upperRows.Entries, Entry{c, u})
		f.live--
		f.subtract(c, u, multipliers)
		f.file(c)
	}
	f.pattern[row] = f.pattern[row][:0]
	f.byWidth.Remove(row)
	for _, e := range multipliers {
		f.multiplier[e.Index] = 0
		f.byWidth.Move(e.Index, len(f.pattern[e.Index]))
	}
	f.choose(row, column, pivot)
}

// subtract takes u times the multipliers from a column.
func (f *Factors) subtract(c int32, u float64, multipliers []Entry) {
	kept := f.open[c][:0]
	for _, e := range f.open[c] {
		if l := f.multiplier[e.Index]; l != 0 {
			old := e.Value
			if e.Value, f.visited[e.Index] = old-float64(l*u), true; math.Abs(e.Value) <= cancelled*math.Abs(old) {
				f.forget(e.Index, c)
				continue
			}
		}
		kept = append(kept, e)
	}
	for _, l := range multipliers {
		if !f.visited[l.Index] {
			kept, f.pattern[l.Index] = append(kept, Entry{l.Index, -l.Value * u}), append(f.pattern[l.Index], c)
			f.live++
		}
		f.visited[l.Index] = false
	}
	f.open[c] = kept
	f.meter.Add(16 + 2*len(kept) + len(multipliers))
}
