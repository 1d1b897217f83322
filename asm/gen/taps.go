package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// tapRegisters is the number of sums that one trip keeps, which hides the latency of adding.
const tapRegisters = 8

// tapBytes is the size of a simd.Tap: an offset of 8 bytes, and then a weight.
const tapBytes = 16

func tapFuncs(t target) (funcs []*vec.Func) {
	for _, p := range precisions {
		funcs = append(funcs, taps(t, p, false), taps(t, p, true))
	}
	return funcs
}

// taps sets dst[k] to the sum of weight·in[at + k + offset] over some taps, or adds that to it. There must be a tap.
func taps(t target, p precision, add bool) *vec.Func {
	name := map[bool]string{false: "setTaps", true: "addTaps"}[add]
	list := vec.Param{Name: "taps", Type: "*Tap[float" + p.bits + "]"}
	f := p.newFunc(name+p.bits+t.suffix, t.lanes, p.array("dst"), p.array("in"), list, integer("count"), integer("groups"), integer("at"))
	dst, in, first, count, left := f.Arg("dst"), f.Arg("in"), f.Arg("taps"), f.Arg("count"), f.Arg("groups")
	at := f.Arg("at")
	f.Scale(at, f.Shift())
	f.AdvanceBy(in, at)
	trip := func(label string, groups int) {
		var sums []vec.Vec
		for r := range groups * f.Parts() {
			if add {
				sums = append(sums, f.Load(f.Part(dst, r)))
			} else {
				sums = append(sums, f.Fresh(0))
			}
		}
		tap := f.Offset(first, 0)
		f.Repeat(label, f.Offset(count, 0), func() {
			source, weight := f.Word(vec.Addr{Base: tap}), f.Splat(vec.Addr{Base: tap, Disp: 8})
			f.Scale(source, f.Shift())
			f.AdvanceBy(source, in)
			for r, sum := range sums {
				f.Update(vec.Add, sum, f.Mul(weight, f.Load(f.Part(source, r))))
			}
			f.Advance(tap, tapBytes)
		})
		for r, sum := range sums {
			f.Store(f.Part(dst, r), sum)
		}
		f.Advance(dst, int64(groups)*f.GroupBytes())
		f.Advance(in, int64(groups)*f.GroupBytes())
	}
	wide := tapRegisters / f.Parts()
	short := f.Offset(f.Counter(), int64(wide-1)) // the most groups that are too few for a wide trip
	f.IfLess("wideTrips", short, left, func() {
		f.DoWhileLess("wide", short, left, func() {
			trip("wideTap", wide)
			f.Advance(left, int64(-wide))
		})
	})
	f.Repeat("narrow", left, func() { trip("narrowTap", 1) })
	return f
}
