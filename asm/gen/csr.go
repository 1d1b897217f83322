package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// csrRows multiplies n rows of a CSR matrix where they lie. It sums whole
// groups of a row's entries in lanes, and adds the rest one at a time.
func csrRows(t target) *vec.Func {
	f := vec.NewFunc("csrRows"+t.suffix, t.lanes,
		vec.Param{Name: "starts", Type: "*int"}, vec.Param{Name: "columns", Type: "*int"},
		vec.Param{Name: "values", Type: "*float64"}, vec.Param{Name: "out", Type: "*float64"},
		vec.Param{Name: "in", Type: "*float64"}, vec.Param{Name: "n", Type: "int"})
	starts, columns, values := f.Arg("starts"), f.Arg("columns"), f.Arg("values")
	out, in := f.Arg("out"), f.Arg("in")
	k := f.Word(vec.Addr{Base: starts})
	column, value := vec.Addr{Base: columns, Index: k}, vec.Addr{Base: values, Index: k}

	rows := f.Arg("n")
	f.Align() // a short row takes twice as long if its loop straddles two lines
	f.Repeat("row", rows, func() {
		f.Advance(starts, 8)
		end := f.Word(vec.Addr{Base: starts})
		lastGroup := f.Offset(end, 1-vec.Group)
		totals := []vec.Vec{f.Fresh(0)}
		f.RarelyLess("groups", k, lastGroup, func() {
			for range f.Parts() - 1 {
				totals = append(totals, f.Fresh(0))
			}
			f.DoWhileLess("group", k, lastGroup, func() {
				for p, total := range totals {
					x := f.Gather(in, column.Plus(8*f.Lanes*p), 8)
					f.Update(vec.Add, total, f.Mul(x, f.Load(value.Plus(8*f.Lanes*p))))
				}
				f.Advance(k, vec.Group)
			})
			f.Collapse(vec.Add, totals)
		})
		f.IfLess("entries", k, end, func() {
			f.DoWhileLess("entry", k, end, func() {
				f.AddProduct(totals[0], in, f.Word(column), value)
				f.Advance(k, 1)
			})
		})
		f.StoreFirst(vec.Addr{Base: out}, totals[0])
		f.Advance(out, 8)
	})
	return f
}
