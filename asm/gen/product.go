package main

import (
	"math"
	"strings"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

const (
	groupBytes = 8 * vec.Group // a group of values
	groupShift = 6
	indexBytes = 4 // one packed index
	runLength  = 4 // neighbouring columns that share one index

	// How far to prefetch: several times what a load from memory takes, which varies.
	stepsAhead, slicesAhead = 64, 16
)

// A fold is a way to combine the terms A[i,j]·x[j] of a row.
type fold struct {
	name     string
	op       vec.Op
	start    float64
	absolute bool
}

var (
	sum   = fold{"Sum", vec.Add, 0, false}
	folds = []fold{sum, {"AbsSum", vec.Add, 0, true}, {"AbsMax", vec.Max, 0, true}, {"AbsMin", vec.Min, math.Inf(1), true}}
)

// products describes the functions that only multiply.
func products(t target) []*vec.Func {
	funcs := []*vec.Func{csrRows(t), scatterSlices(t)}
	for _, how := range folds {
		funcs = append(funcs, foldSlices(t, how), foldSegments(t, how))
	}
	return funcs
}

// productFunc starts a function that writes the product of some rows with in to out.
func productFunc(t target, name string) (f *vec.Func, rows vec.Addr, out, in vec.Int) {
	f = vec.NewFunc(name+t.suffix, t.lanes,
		vec.Param{Name: "r", Type: "*rows"}, vec.Param{Name: "out", Type: "*float64"}, vec.Param{Name: "in", Type: "*float64"})
	return f, vec.Addr{Base: f.Arg("r")}, f.Arg("out"), f.Arg("in")
}

// member returns the address of a field of the rows struct at a.
func member(a vec.Addr, name string) vec.Addr { return memberOf(doubles.rows, a, name) }

func memberOf(structure string, a vec.Addr, name string) vec.Addr {
	if a.Symbol != "" {
		a.Symbol += "+"
	}
	a.Symbol += structure + "_" + name
	return a
}

// walk is a position in a packed matrix, with the totals of the current lanes.
type walk struct {
	*vec.Func
	how                 fold
	in, indexes, values vec.Int
	totals              []vec.Vec
	prefetch            bool
}

// eachHeader calls body for each slice or segment, with fresh totals. The body is
// given a way to load the header's fields.
func eachHeader(f *vec.Func, rows vec.Addr, in vec.Int, how fold, kind string, size int64, body func(*walk, fieldLoader)) {
	w := &walk{Func: f, how: how, in: in, indexes: f.Word(member(rows, "Indexes"))}
	headers := member(rows, strings.ToUpper(kind[:1])+kind[1:]+"s")
	header := f.Word(headers)
	field := func(name string, bytes int64) vec.Int {
		return f.Uint(vec.Addr{Base: header, Symbol: kind + "_" + name}, bytes)
	}
	f.Repeat(kind, f.Word(headers.Plus(8)), func() {
		w.values = f.Locate(field("Values", 4), member(rows, "Values"), groupShift)
		for range f.Parts() {
			w.totals = append(w.totals, f.Fresh(how.start))
		}
		body(w, field)
		f.Advance(header, size)
	})
}

type fieldLoader func(name string, bytes int64) vec.Int

// step folds one group of entries into the totals.
func (w *walk) step(padded bool) {
	if w.prefetch {
		w.Prefetch(vec.Addr{Base: w.values, Disp: stepsAhead * groupBytes})
		w.Prefetch(vec.Addr{Base: w.indexes, Disp: stepsAhead * indexBytes * vec.Group})
	}
	for p := range w.totals {
		w.fold(p, w.Gather(w.in, vec.Addr{Base: w.indexes, Disp: indexBytes * w.Lanes * p}, indexBytes), padded)
	}
	w.Advance(w.indexes, indexBytes*vec.Group)
}

// runStep folds a group of entries that lie in runs, and so need no gather.
func (w *walk) runStep() {
	for run := range vec.Group / runLength {
		first := w.Uint(vec.Addr{Base: w.indexes, Disp: indexBytes * run}, indexBytes)
		for k := 0; k < runLength; k += w.Lanes {
			w.fold((run*runLength+k)/w.Lanes, w.Load(vec.Addr{Base: w.in, Index: first, Disp: 8 * k}), false)
		}
	}
	w.Advance(w.indexes, indexBytes*vec.Group/runLength)
}

// fold joins one part of a step to its total. Where padded, an entry of value
// zero is padding, and must not let an Inf or NaN through.
func (w *walk) fold(part int, x vec.Vec, padded bool) {
	value := w.Load(vec.Addr{Base: w.values, Disp: 8 * w.Lanes * part})
	term := w.Mul(x, value)
	if w.how.absolute {
		term = w.Abs(term)
	}
	if padded && w.how.op == vec.Min {
		term = w.Or(w.Equal(value, w.Const(0)), term) // a NaN, which Min passes over
	} else if padded {
		term = w.Unless(w.Equal(value, w.Const(0)), term)
	}
	w.Update(w.how.op, w.totals[part], term)
}

// eachSlice folds slices of eight rows, one row a lane, and hands each slice's
// totals to finish.
func eachSlice(f *vec.Func, rows vec.Addr, in vec.Int, how fold, prefetch bool, finish func([]vec.Vec)) {
	eachHeader(f, rows, in, how, "slice", 8, func(w *walk, field fieldLoader) {
		w.prefetch = prefetch
		f.Repeat("full", field("Full", 2), func() {
			w.step(false)
			f.Advance(w.values, groupBytes)
		})
		f.Repeat("ragged", field("Ragged", 2), func() {
			w.step(true)
			f.Advance(w.values, groupBytes)
		})
		finish(w.totals)
	})
}

func foldSlices(t target, how fold) *vec.Func {
	f, rows, out, in := productFunc(t, "slices"+how.name)
	eachSlice(f, rows, in, how, false, func(totals []vec.Vec) {
		for p, total := range totals {
			f.Store(vec.Addr{Base: out, Disp: 8 * f.Lanes * p}, total)
		}
		f.Advance(out, groupBytes)
	})
	return f
}

// scatterSlices writes each row's sum to its place in the caller's order.
func scatterSlices(t target) *vec.Func {
	f, rows, out, in := productFunc(t, "slicesScatter")
	targets := f.Word(member(rows, "Targets"))
	eachSlice(f, rows, in, sum, false, func(totals []vec.Vec) {
		for p, total := range totals {
			f.Scatter(out, vec.Addr{Base: targets, Disp: indexBytes * f.Lanes * p}, total)
		}
		f.Advance(targets, indexBytes*vec.Group)
	})
	return f
}

// foldSegments folds along long rows: one padded step, full ones, then runs.
func foldSegments(t target, how fold) *vec.Func {
	f, rows, out, in := productFunc(t, "segments"+how.name)
	eachHeader(f, rows, in, how, "segment", 12, func(w *walk, field fieldLoader) {
		w.step(true)
		f.Advance(w.values, groupBytes)
		stride := field("Stride", 4)
		f.Repeat("full", field("Full", 2), func() {
			w.step(false)
			f.AdvanceBy(w.values, stride)
		})
		f.Repeat("runs", field("Runs", 2), func() {
			w.runStep()
			f.AdvanceBy(w.values, stride)
		})
		f.Collapse(how.op, w.totals)
		f.StoreFirst(vec.Addr{Base: out}, w.totals[0])
		f.Advance(out, 8)
	})
	return f
}
