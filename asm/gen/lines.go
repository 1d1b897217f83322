package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// These work on plain slices, with no block. They are the inner loops of methods that take one line of a matrix at a time.

func lineFuncs(t target) []*vec.Func {
	return []*vec.Func{inner(t), sparseInner(t), addScaled(t, "addScaled", 1), addScaled(t, "addSquares", 2), sparseAddScaled(t), markLarge(t)}
}

func indexes(name string) vec.Param { return vec.Param{Name: name, Type: "*uint32"} }

// indexPart returns the address of one register's worth of the indexes at p.
func indexPart(f *vec.Func, p vec.Int, part int) vec.Addr {
	return vec.Addr{Base: p, Disp: indexBytes * f.Lanes * part}
}

// sumOfProducts stores the sum of x times what other loads, over so many groups. Entry i goes to lane i mod 8.
func sumOfProducts(f *vec.Func, other func(part int) vec.Vec, advance func()) *vec.Func {
	x := f.Arg("x")
	var totals []vec.Vec
	for range f.Parts() {
		totals = append(totals, f.Fresh(0))
	}
	f.Repeat("group", f.Arg("groups"), func() {
		for p, total := range totals {
			f.Update(vec.Add, total, f.Mul(other(p), f.Load(f.Part(x, p))))
		}
		f.Advance(x, f.GroupBytes())
		advance()
	})
	f.Collapse(vec.Add, totals)
	f.StoreFirst(vec.Addr{Base: f.Arg("sum")}, totals[0])
	return f
}

// inner stores ⟨x, y⟩.
func inner(t target) *vec.Func {
	f := vec.NewFunc("inner"+t.suffix, t.lanes, pointer("sum"), pointer("x"), pointer("y"), integer("groups"))
	y := f.Arg("y")
	return sumOfProducts(f, func(p int) vec.Vec { return f.Load(f.Part(y, p)) }, func() { f.Advance(y, f.GroupBytes()) })
}

// sparseInner stores the sum of x[k]·y[index[k]].
func sparseInner(t target) *vec.Func {
	f := vec.NewFunc("sparseInner"+t.suffix, t.lanes, pointer("sum"), pointer("x"), indexes("index"), pointer("y"), integer("groups"))
	index, y := f.Arg("index"), f.Arg("y")
	gather := func(p int) vec.Vec { return f.Gather(y, indexPart(f, index, p), indexBytes) }
	return sumOfProducts(f, gather, func() { f.Advance(index, indexBytes*vec.Group) })
}

// addScaled adds alpha times x, or times its square, to y, over so many groups.
func addScaled(t target, name string, power int) *vec.Func {
	f := vec.NewFunc(name+t.suffix, t.lanes, pointer("y"), pointer("alpha"), pointer("x"), integer("groups"))
	y, alpha, x := f.Arg("y"), f.Splat(vec.Addr{Base: f.Arg("alpha")}), f.Arg("x")
	f.Repeat("group", f.Arg("groups"), func() {
		for p := range f.Parts() {
			term := alpha
			for range power {
				term = f.Mul(term, f.Load(f.Part(x, p)))
			}
			f.Store(f.Part(y, p), f.Add(term, f.Load(f.Part(y, p))))
		}
		f.Advance(x, f.GroupBytes())
		f.Advance(y, f.GroupBytes())
	})
	return f
}

// sparseAddScaled adds alpha·x[k] to y[index[k]], over so many groups.
func sparseAddScaled(t target) *vec.Func {
	f := vec.NewFunc("sparseAddScaled"+t.suffix, t.lanes, pointer("y"), pointer("alpha"), pointer("x"), indexes("index"), integer("groups"))
	y, alpha, x, index := f.Arg("y"), f.Splat(vec.Addr{Base: f.Arg("alpha")}), f.Arg("x"), f.Arg("index")
	f.Repeat("group", f.Arg("groups"), func() {
		for p := range f.Parts() {
			at := indexPart(f, index, p)
			f.Scatter(y, at, f.Add(f.Mul(alpha, f.Load(f.Part(x, p))), f.Gather(y, at, indexBytes)))
		}
		f.Advance(x, f.GroupBytes())
		f.Advance(index, indexBytes*vec.Group)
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
