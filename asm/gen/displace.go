package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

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
	funcs := []*vec.Func{longRows(t, fused), longRows(t, near), addSingles(t)}
	for _, s := range displace.shapes() {
		for _, how := range []form{alone, fused, near, nearStreaming} {
			l := displace.begin(t, variant{s, how}, vec.NewSingleFunc, singles)
			if how == alone {
				l.Repeat("group", l.Arg("groups"), func() { l.group(nil) })
			} else {
				eachSingleSlice(l.Func, l.field(singles.rows), l.Arg("in"), how, l.group)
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
func eachSingleSlice(f *vec.Func, rows vec.Addr, in vec.Int, how form, finish func([]vec.Vec)) {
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
		steps := func(name string, cursor vec.Int, size int64, input func(part int) vec.Vec) {
			f.Repeat(name, field(name), func() {
				if how == nearStreaming {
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

// longRows writes the sum of each slice's lanes to out.
func longRows(t target, how form) *vec.Func {
	f := vec.NewSingleFunc("longRows"+string(how)+t.suffix, t.lanes,
		vec.Param{Name: "r", Type: "*" + singles.rows}, vec.Param{Name: "out", Type: "*float32"}, vec.Param{Name: "in", Type: "*float32"})
	out := f.Arg("out")
	eachSingleSlice(f, vec.Addr{Base: f.Arg("r")}, f.Arg("in"), how, func(totals []vec.Vec) {
		f.Collapse(vec.Add, totals)
		f.StoreFirst(vec.Addr{Base: out}, totals[0])
		f.Advance(out, int64(f.Width))
	})
	return f
}

// addSingles sets dst = x + beta·y, which is all that a stencil needs.
func addSingles(t target) *vec.Func {
	pointer := func(name string) vec.Param { return vec.Param{Name: name, Type: "*float32"} }
	f := vec.NewSingleFunc("addSingles"+t.suffix, t.lanes, pointer("dst"), pointer("x"), pointer("y"), pointer("beta"), vec.Param{Name: "groups", Type: "int"})
	dst, x, y, beta := f.Arg("dst"), f.Arg("x"), f.Arg("y"), f.Splat(vec.Addr{Base: f.Arg("beta")})
	f.Repeat("group", f.Arg("groups"), func() {
		for p := range f.Parts() {
			f.Store(f.Part(dst, p), f.Add(f.Mul(beta, f.Load(f.Part(y, p))), f.Load(f.Part(x, p))))
		}
		for _, cursor := range []vec.Int{dst, x, y} {
			f.Advance(cursor, f.GroupBytes())
		}
	})
	return f
}
