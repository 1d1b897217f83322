package main

import (
	"fmt"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// The dense kernels work on tiles of eight rows. A tile holds its columns one after another, a group each.

// stripWidth is the most columns that a kernel writes. Their sums fill half of AVX2's registers.
const stripWidth = 4

// spreadRows is the distance between the columns of a simd.Spread.
const spreadRows = 520

func tileFuncs(t target) (funcs []*vec.Func) {
	for width := 1; width <= stripWidth; width++ {
		funcs = append(funcs, tileProduct(t, "spread", width), tileProduct(t, "subtract", width), tileSolve(t, width), scatterStrip(t, width))
	}
	return append(funcs, tileDots(t), packStrip(t))
}

func pointer(name string) vec.Param { return vec.Param{Name: name, Type: "*float64"} }
func integer(name string) vec.Param { return vec.Param{Name: name, Type: "int"} }

// column returns the address of one register's worth of a tile's column.
func column(f *vec.Func, tile vec.Int, k, part int) vec.Addr {
	return f.Part(tile, part).Plus(k * int(f.GroupBytes()))
}

func number(p vec.Int, k int) vec.Addr { return vec.Addr{Base: p, Disp: 8 * k} }

// tileProduct subtracts from each tile of c the product of that of a with b, or spreads that out in the columns at c. The strides are in bytes.
func tileProduct(t target, action string, width int) *vec.Func {
	f := vec.NewFunc(fmt.Sprint(action, "Tiles", width, t.suffix), t.lanes,
		pointer("c"), integer("cStride"), pointer("a"), integer("aStride"), pointer("b"), integer("depth"), integer("tiles"))
	c, cStride, a, aStride, b, depth := f.Arg("c"), f.Arg("cStride"), f.Arg("a"), f.Arg("aStride"), f.Arg("b"), f.Arg("depth")
	f.Repeat("tile", f.Arg("tiles"), func() {
		sums := make([]vec.Vec, width*f.Parts())
		for k := range sums {
			sums[k] = f.Fresh(0)
		}
		left, right := f.Offset(a, 0), f.Offset(b, 0)
		f.Repeat("term", f.Offset(depth, 0), func() {
			var parts []vec.Vec
			for p := range f.Parts() {
				parts = append(parts, f.Load(f.Part(left, p)))
			}
			for k := range width {
				factor := f.Splat(number(right, k))
				for p, part := range parts {
					f.Update(vec.Add, sums[k*f.Parts()+p], f.Mul(part, factor))
				}
			}
			f.Advance(left, f.GroupBytes())
			f.Advance(right, int64(8*width))
		})
		for k, sum := range sums {
			if j, p := k/f.Parts(), k%f.Parts(); action == "subtract" {
				f.Store(column(f, c, j, p), f.Sub(f.Load(column(f, c, j, p)), sum))
			} else {
				f.Store(f.Part(c, p).Plus(8*spreadRows*j), sum)
			}
		}
		f.AdvanceBy(a, aStride)
		f.AdvanceBy(c, cStride)
	})
	return f
}

// tileSolve multiplies each tile of c by (D·Lᵀ)⁻¹. The square l holds L by rows, with D⁻¹ on its diagonal.
func tileSolve(t target, width int) *vec.Func {
	f := vec.NewFunc(fmt.Sprint("solveTiles", width, t.suffix), t.lanes, pointer("c"), integer("stride"), pointer("l"), integer("tiles"))
	c, stride, l := f.Arg("c"), f.Arg("stride"), f.Arg("l")
	f.Repeat("tile", f.Arg("tiles"), func() {
		for p := range f.Parts() {
			var solved []vec.Vec
			for k := range width {
				x := f.Load(column(f, c, k, p))
				for j, earlier := range solved {
					x = f.Sub(x, f.Mul(earlier, f.Splat(number(l, k*width+j))))
				}
				solved = append(solved, x)
				f.Store(column(f, c, k, p), f.Mul(x, f.Splat(number(l, k*width+k))))
			}
		}
		f.AdvanceBy(c, stride)
	})
	return f
}

// tileDots adds the product of each column of a with x to that column's four sums. Row i goes to sum i mod 4.
func tileDots(t target) *vec.Func {
	f := vec.NewFunc("dotTiles"+t.suffix, t.lanes, pointer("sums"), pointer("a"), integer("stride"), pointer("x"), integer("depth"), integer("tiles"))
	sums, a, stride, x, depth := f.Arg("sums"), f.Arg("a"), f.Arg("stride"), f.Arg("x"), f.Arg("depth")
	f.Repeat("tile", f.Arg("tiles"), func() {
		var parts []vec.Vec
		for p := range f.Parts() {
			parts = append(parts, f.Load(f.Part(x, p)))
		}
		entries, sum, half := f.Offset(a, 0), f.Offset(sums, 0), f.Parts()/2
		f.Repeat("column", f.Offset(depth, 0), func() {
			for p := range half {
				both := f.Add(f.Mul(parts[p], f.Load(f.Part(entries, p))), f.Mul(parts[half+p], f.Load(f.Part(entries, half+p))))
				f.Store(f.Part(sum, p), f.Add(both, f.Load(f.Part(sum, p))))
			}
			f.Advance(entries, f.GroupBytes())
			f.Advance(sum, 8*sumLanes)
		})
		f.AdvanceBy(a, stride)
		f.Advance(x, f.GroupBytes())
	})
	return f
}

// scatterStrip subtracts so many rows of spread columns from those at c0 to c3, at the place of each row.
func scatterStrip(t target, width int) *vec.Func {
	f := vec.NewFunc(fmt.Sprint("scatterStrip", width, t.suffix), t.lanes,
		pointer("c0"), pointer("c1"), pointer("c2"), pointer("c3"), pointer("sums"), indexes("places"), integer("rows"))
	var columns []vec.Int
	for j := range width {
		columns = append(columns, f.Arg(fmt.Sprint("c", j)))
	}
	sums, places := f.Arg("sums"), f.Arg("places")
	f.Repeat("row", f.Arg("rows"), func() {
		place := f.Uint(vec.Addr{Base: places}, indexBytes)
		for j, c := range columns {
			at := vec.Addr{Base: c, Index: place}
			f.StoreFirst(at, f.Sub(f.Splat(at), f.Splat(number(sums, j*spreadRows))))
		}
		f.Advance(sums, 8)
		f.Advance(places, indexBytes)
	})
	return f
}

// packStrip stores four rows of each column of a, times that column's entry of d. The stores are step bytes apart, and may overlap.
func packStrip(t target) *vec.Func {
	f := vec.NewFunc("packStrip"+t.suffix, t.lanes, pointer("b"), integer("step"), pointer("a"), indexes("rows"), pointer("d"), integer("depth"))
	b, step, a, rows, d := f.Arg("b"), f.Arg("step"), f.Arg("a"), f.Arg("rows"), f.Arg("d")
	f.Repeat("column", f.Arg("depth"), func() {
		pivot := f.Splat(number(d, 0))
		for p := range stripWidth / f.Lanes {
			f.Store(f.Part(b, p), f.Mul(f.Gather(a, indexPart(f, rows, p), indexBytes), pivot))
		}
		f.AdvanceBy(b, step)
		f.Advance(a, f.GroupBytes())
		f.Advance(d, 8)
	})
	return f
}
