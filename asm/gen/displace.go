package main

import (
	"slices"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

var displace = kernel{name: "Displace", shaped: true, body: func(l *loop) {
	d := l.Mul(l.scalar("Before"), l.get("State"))
	w := l.Add(d, l.Mul(l.product(), l.coefficient("step")))
	t := l.Add(w, l.coefficient("left"))
	if l.shape != linear {
		right := l.Add(w, l.coefficient("right"))
		if l.shape == general {
			shrink := l.coefficient("shrink")
			t, right = l.Mul(shrink, t), l.Mul(shrink, right)
		}
		t = l.Clamp(l.coefficient("kink"), t, right)
	}
	if l.shape != support {
		t = l.Clamp(t, l.coefficient("lo"), l.coefficient("hi"))
	}
	tiny := l.Const(0x1p-70)
	l.set("State", l.Sub(l.Add(l.Mul(l.scalar("After"), l.reflect(t, d)), tiny), tiny))
}}

// singleFuncs describes every function on float32.
func singleFuncs(t target) []*vec.Func {
	var funcs []*vec.Func
	for _, how := range []form{fused, streaming, near, nearStreaming} {
		funcs = append(funcs, shortRows(t, how), longRows(t, how))
	}
	for _, s := range displace.shapes() {
		for _, how := range []form{alone, fused, near, nearStreaming} {
			l := displace.begin(t, variant{s, how}, vec.NewSingleFunc, singles)
			if how == alone {
				l.Repeat("group", l.Arg("groups"), func() { l.group(nil) })
			} else {
				eachSingleSlice(l.Func, l.field(singles.rows), l.Arg("in"), how, false, l.group)
			}
			funcs = append(funcs, l.Func)
		}
	}
	return funcs
}

const (
	windowBytes      = 12
	singleSliceBytes = 12
)

// eachSingleSlice sums the steps of each slice, and hands its totals to finish.
func eachSingleSlice(f *vec.Func, rows vec.Addr, in vec.Int, how form, long bool, finish func([]vec.Vec)) {
	at := func(name string) vec.Addr { return memberOf(singles.rows, rows, name) }
	header, windows, indexes, width := f.Word(at("Slices")), f.Word(at("Windows")), f.Word(at("Indexes")), int64(indexBytes)
	short := how == near || how == nearStreaming
	if short {
		width /= 2
	}
	field := func(name string) vec.Int { return f.Uint(vec.Addr{Base: header, Symbol: "singleSlice_" + name}, 4) }
	f.Repeat("slice", f.Word(at("Slices").Plus(8)), func() {
		values, totals := f.Locate(field("Values"), at("Values"), groupShift-1), make([]vec.Vec, f.Parts())
		for p := range totals {
			totals[p] = f.Fresh(0)
		}
		if long {
			first := f.Uint(vec.Addr{Base: windows}, 4)
			f.Scale(first, f.Shift())
			f.AdvanceBy(first, in)
			denseSteps(f, totals, first, values, f.Uint(vec.Addr{Base: windows, Disp: 4}, 2))
			f.Advance(windows, windowBytes)
		}
		steps := func(name string, cursor vec.Int, size int64, input func(part int) vec.Vec) {
			f.Repeat(name, field(name), func() {
				if how == streaming || how == nearStreaming {
					f.Prefetch(vec.Addr{Base: values, Disp: stepsAhead * int(f.GroupBytes())})
					f.Prefetch(vec.Addr{Base: cursor, Disp: stepsAhead * int(size)})
				}
				for p, total := range totals {
					f.Update(vec.Add, total, f.Mul(input(p), f.Load(f.Part(values, p))))
				}
				f.Advance(cursor, size)
				f.Advance(values, f.GroupBytes())
			})
		}
		steps("Windows", windows, windowBytes, func(p int) vec.Vec { return f.Window(in, vec.Addr{Base: windows}, p) })
		base := in
		if short {
			base = f.Word(at("Base"))
			f.Scale(base, f.Shift())
			f.AdvanceBy(base, in)
		}
		steps("Gathers", indexes, width*vec.Group, func(p int) vec.Vec {
			return f.Gather(base, vec.Addr{Base: indexes, Disp: int(width) * f.Lanes * p}, width)
		})
		finish(totals)
		f.Advance(header, singleSliceBytes)
	})
}

// denseGroups is the number that one trip over a dense stretch covers. Each has its own sums, which hides the latency of adding.
const denseGroups = 4

// denseSteps adds so many trips over neighbouring columns to the totals, and moves values past them.
func denseSteps(f *vec.Func, totals []vec.Vec, in, values, trips vec.Int) {
	sums := slices.Clone(totals)
	for len(sums) < denseGroups*len(totals) {
		sums = append(sums, f.Fresh(0))
	}
	f.Repeat("dense", trips, func() {
		for p, sum := range sums {
			f.Update(vec.Add, sum, f.Mul(f.Load(f.Part(in, p)), f.Load(f.Part(values, p))))
		}
		f.Advance(in, denseGroups*f.GroupBytes())
		f.Advance(values, denseGroups*f.GroupBytes())
	})
	for p, sum := range sums[len(totals):] {
		f.Update(vec.Add, totals[p%len(totals)], sum)
	}
}

// denseRow stores the product of one dense row with in.
func denseRow(t target) *vec.Func {
	single := func(name string) vec.Param { return vec.Param{Name: name, Type: "*float32"} }
	f := vec.NewSingleFunc("denseRow"+t.suffix, t.lanes, single("out"), single("values"), single("in"), integer("trips"))
	totals := make([]vec.Vec, f.Parts())
	for p := range totals {
		totals[p] = f.Fresh(0)
	}
	denseSteps(f, totals, f.Arg("in"), f.Arg("values"), f.Arg("trips"))
	f.Collapse(vec.Add, totals)
	f.StoreFirst(vec.Addr{Base: f.Arg("out")}, totals[0])
	return f
}

// newRowsFunc starts a function that multiplies the rows r by in, and writes to out.
func newRowsFunc(t target, name string) *vec.Func {
	return vec.NewSingleFunc(name+t.suffix, t.lanes,
		vec.Param{Name: "r", Type: "*" + singles.rows}, vec.Param{Name: "out", Type: "*float32"}, vec.Param{Name: "in", Type: "*float32"})
}

// shortRows writes each slice's lanes to out.
func shortRows(t target, how form) *vec.Func {
	f := newRowsFunc(t, "shortRows"+string(how))
	out := f.Arg("out")
	eachSingleSlice(f, vec.Addr{Base: f.Arg("r")}, f.Arg("in"), how, false, func(totals []vec.Vec) {
		for p, total := range totals {
			f.Store(f.Part(out, p), total)
		}
		f.Advance(out, f.GroupBytes())
	})
	return f
}

// longRows writes the sum of each slice's lanes to out.
func longRows(t target, how form) *vec.Func {
	f := newRowsFunc(t, "longRows"+string(how))
	out := f.Arg("out")
	eachSingleSlice(f, vec.Addr{Base: f.Arg("r")}, f.Arg("in"), how, true, func(totals []vec.Vec) {
		f.Collapse(vec.Add, totals)
		f.StoreFirst(vec.Addr{Base: out}, totals[0])
		f.Advance(out, int64(f.Width))
	})
	return f
}
