package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// These work on plain slices, with no block. They are the inner loops of methods that take one line of a matrix at a time.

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

// markedGroups is the number whose marks make one word.
const markedGroups = 4

// markLarge stores a word for each run of x. It is the sum of the weights of the entries that are not within dust of 0.
func markLarge(t target) *vec.Func {
	f := vec.NewFunc("markLarge"+t.suffix, t.lanes, pointer("words"), pointer("x"), pointer("weights"), pointer("dust"), integer("runs"))
	words, x, weights, dust := f.Arg("words"), f.Arg("x"), f.Arg("weights"), f.Splat(vec.Addr{Base: f.Arg("dust")})
	f.Repeat("run", f.Arg("runs"), func() {
		var totals []vec.Vec
		for p := range markedGroups * f.Parts() {
			marks := f.Unless(f.LessEqual(f.Abs(f.Load(f.Part(x, p))), dust), f.Load(f.Part(weights, p)))
			if p < f.Parts() {
				totals = append(totals, marks)
			} else {
				f.Update(vec.Add, totals[p%f.Parts()], marks)
			}
		}
		f.Collapse(vec.Add, totals)
		f.StoreFirst(vec.Addr{Base: words}, totals[0])
		f.Advance(x, markedGroups*f.GroupBytes())
		f.Advance(words, 8)
	})
	return f
}
