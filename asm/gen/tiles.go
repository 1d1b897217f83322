package main

import (
	"fmt"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// The dense kernels work on tiles of eight rows. A tile holds its columns one after another, a group each.

// stripWidth is the most columns that a kernel writes. Their sums fill half of AVX2's registers.
const stripWidth = 4

func tileFuncs(t target) (funcs []*vec.Func) {
	for _, width := range []int{1, stripWidth} {
		funcs = append(funcs, tileProduct(t, "set", width), tileProduct(t, "subtract", width), tileSolve(t, width))
	}
	return append(funcs, tileDots(t))
}

func pointer(name string) vec.Param { return vec.Param{Name: name, Type: "*float64"} }
func integer(name string) vec.Param { return vec.Param{Name: name, Type: "int"} }

// column returns the address of one register's worth of a tile's column.
func column(f *vec.Func, tile vec.Int, k, part int) vec.Addr {
	return f.Part(tile, part).Plus(k * int(f.GroupBytes()))
}

func number(p vec.Int, k int) vec.Addr { return vec.Addr{Base: p, Disp: 8 * k} }

// tileProduct sets each tile of c to the product of that of a with b, or subtracts that. The strides are in bytes.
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
			at := column(f, c, k/f.Parts(), k%f.Parts())
			if action == "subtract" {
				sum = f.Sub(f.Load(at), sum)
			}
			f.Store(at, sum)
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
