package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// These two work on plain slices, with no block. They are the inner loops of methods that take one line of a matrix at a time.

// inner stores the sum of x·y over so many groups. Entry i goes to lane i mod 8.
func inner(t target) *vec.Func {
	f := vec.NewFunc("inner"+t.suffix, t.lanes, pointer("sum"), pointer("x"), pointer("y"), integer("groups"))
	x, y := f.Arg("x"), f.Arg("y")
	var totals []vec.Vec
	for range f.Parts() {
		totals = append(totals, f.Fresh(0))
	}
	f.Repeat("group", f.Arg("groups"), func() {
		for p, total := range totals {
			f.Update(vec.Add, total, f.Mul(f.Load(f.Part(x, p)), f.Load(f.Part(y, p))))
		}
		f.Advance(x, f.GroupBytes())
		f.Advance(y, f.GroupBytes())
	})
	f.Collapse(vec.Add, totals)
	f.StoreFirst(vec.Addr{Base: f.Arg("sum")}, totals[0])
	return f
}

// addScaled adds alpha·x to y, over so many groups.
func addScaled(t target) *vec.Func {
	f := vec.NewFunc("addScaled"+t.suffix, t.lanes, pointer("y"), pointer("alpha"), pointer("x"), integer("groups"))
	y, alpha, x := f.Arg("y"), f.Splat(vec.Addr{Base: f.Arg("alpha")}), f.Arg("x")
	f.Repeat("group", f.Arg("groups"), func() {
		for p := range f.Parts() {
			f.Store(f.Part(y, p), f.Add(f.Mul(alpha, f.Load(f.Part(x, p))), f.Load(f.Part(y, p))))
		}
		f.Advance(x, f.GroupBytes())
		f.Advance(y, f.GroupBytes())
	})
	return f
}
