package main

import (
	"fmt"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// These work on batches of small supernodes, one to a lane, as simd.Fringe describes. Each is emitted for each width,
// so that a row of a supernode stays in registers, and again for a supernode that is alone.
const fringeLanes, fringeWidth = 4, 8

func fringeFuncs(t target) (funcs []*vec.Func) {
	for _, abreast := range []int{fringeLanes, 1} {
		for width := 1; width <= fringeWidth; width++ {
			for _, describe := range []func(target, fringeShape) *vec.Func{factorFringe, forwardFringe, backwardFringe} {
				funcs = append(funcs, describe(t, fringeShape{width, abreast}))
			}
		}
	}
	return funcs
}

// A fringeShape is the width of a batch's supernodes, and their number.
type fringeShape struct{ width, abreast int }

// A quad is one number of each supernode of a batch. That of a supernode alone fills a register.
type quad []vec.Vec

func (s fringeShape) quadBytes() int { return 8 * s.abreast }

// fringeLoop is a function over batches. Each has its entries at batch, and a quad for each of its columns at own.
// The indexes point into whole.
type fringeLoop struct {
	*vec.Func
	fringeShape
	batch, own, whole, indexes, spare vec.Int
}

func newFringeLoop(t target, name string, shape fringeShape) *fringeLoop {
	f := vec.NewFunc(fmt.Sprint(name, shape.width, "x", shape.abreast, t.suffix), t.lanes,
		pointer("batch"), pointer("own"), pointer("whole"), indexes("indexes"), pointer("spare"), integer("below"), integer("batches"))
	return &fringeLoop{f, shape, f.Arg("batch"), f.Arg("own"), f.Arg("whole"), f.Arg("indexes"), f.Arg("spare")}
}

func (l *fringeLoop) each(part func(p int) vec.Vec) (q quad) {
	for p := range max(l.abreast/l.Lanes, 1) {
		q = append(q, part(p))
	}
	return q
}

func (l *fringeLoop) loadPart(from vec.Int, k, part int) vec.Vec {
	if l.abreast == 1 {
		return l.Splat(number(from, k))
	}
	return l.Load(l.Part(from, part).Plus(k * l.quadBytes()))
}

func (l *fringeLoop) load(from vec.Int, k int) quad {
	return l.each(func(p int) vec.Vec { return l.loadPart(from, k, p) })
}

func (l *fringeLoop) store(to vec.Int, k int, q quad) {
	if l.abreast == 1 {
		l.StoreFirst(number(to, k), q[0])
		return
	}
	for p, v := range q {
		l.Store(l.Part(to, p).Plus(k*l.quadBytes()), v)
	}
}

// place returns the address that a lane's next index names.
func (l *fringeLoop) place(lane int) vec.Addr {
	return vec.Addr{Base: l.whole, Index: l.Uint(vec.Addr{Base: l.indexes, Disp: indexBytes * lane}, indexBytes)}
}

func (l *fringeLoop) gather() quad {
	if l.abreast == 1 {
		return quad{l.Splat(l.place(0))}
	}
	return l.each(func(p int) vec.Vec { return l.Gather(l.whole, indexPart(l.Func, l.indexes, p), indexBytes) })
}

func (l *fringeLoop) times(a, b quad) quad {
	return l.each(func(p int) vec.Vec { return l.Mul(a[p], b[p]) })
}

// less returns a less the product of each factor with a quad of a row, which starts so many quads after a pointer.
func (l *fringeLoop) less(a quad, factors []quad, from vec.Int, first int) quad {
	for k, factor := range factors {
		product := l.times(factor, l.load(from, first+k))
		a = l.each(func(p int) vec.Vec { return l.Sub(a[p], product[p]) })
	}
	return a
}

// scatter takes the product of the factors with a row off the places that the next indexes name. Those may repeat, so it takes one lane at a time.
func (l *fringeLoop) scatter(factors []quad, row vec.Int) {
	sum := l.times(factors[0], l.load(row, 0))
	for k := 1; k < len(factors); k++ {
		product := l.times(factors[k], l.load(row, k))
		sum = l.each(func(p int) vec.Vec { return l.Add(sum[p], product[p]) })
	}
	ofLane := func(int) vec.Vec { return sum[0] }
	if l.abreast > 1 {
		l.store(l.spare, 0, sum)
		ofLane = func(lane int) vec.Vec { return l.Splat(number(l.spare, lane)) }
	}
	for lane := range l.abreast {
		place := l.place(lane)
		l.StoreFirst(place, l.Sub(l.Splat(place), ofLane(lane)))
	}
	l.Advance(l.indexes, int64(indexBytes*l.abreast))
}

// triangle returns the entries in the first so many rows of the diagonal block.
func triangle(rows int) int { return rows * (rows + 1) / 2 }

// eliminate turns the first so many entries of a row into those of L, and returns those of L·D.
func (l *fringeLoop) eliminate(row vec.Int, first, entries int) (scaled []quad) {
	for k := range entries {
		scaled = append(scaled, l.less(l.load(row, first+k), scaled, l.batch, triangle(k)))
		l.store(row, first+k, l.times(scaled[k], l.load(l.batch, triangle(k)+k)))
	}
	return scaled
}

// invertPivots returns the inverses of the pivots, each with the sign of its least and no smaller. It counts the changes after the spare product.
func (l *fringeLoop) invertPivots(entry, least quad) quad {
	given := l.each(func(p int) vec.Vec { return l.Add(entry[p], least[p]) })
	pivot := l.each(func(p int) vec.Vec {
		size := l.Abs(least[p])
		return l.Or(l.Unless(size, least[p]), l.Max(size, l.Abs(given[p])))
	})
	counts := fringeLanes / l.abreast
	l.store(l.spare, counts, l.each(func(p int) vec.Vec {
		return l.Add(l.Unless(l.Equal(pivot[p], given[p]), l.Const(1)), l.loadPart(l.spare, counts, p))
	}))
	return l.each(func(p int) vec.Vec { return l.Div(l.Const(1), pivot[p]) })
}

// firstBelow returns a pointer to the batch's first row below the diagonal block.
func (l *fringeLoop) firstBelow() vec.Int {
	return l.Offset(l.batch, int64(triangle(l.width)*l.quadBytes()))
}

func (l *fringeLoop) rowBytes() int64 { return int64(l.width * l.quadBytes()) }

// batchBytes returns the size of a batch's entries.
func (l *fringeLoop) batchBytes() vec.Int {
	size, row := l.Arg("below"), l.Counter()
	l.Advance(row, l.rowBytes())
	l.MultiplyBy(size, row)
	return l.Offset(size, int64(triangle(l.width)*l.quadBytes()))
}

// factorFringe factorises each batch by rows, and takes its Schur complement off the rest of the matrix. Own holds the least pivots.
func factorFringe(t target, shape fringeShape) *vec.Func {
	l := newFringeLoop(t, "factorFringe", shape)
	size := l.batchBytes()
	l.Repeat("batch", l.Arg("batches"), func() {
		for i := range l.width {
			scaled, diagonal := l.eliminate(l.batch, triangle(i), i), triangle(i)+i
			entry := l.less(l.load(l.batch, diagonal), scaled, l.batch, triangle(i))
			l.store(l.batch, diagonal, l.invertPivots(entry, l.load(l.own, i)))
		}
		row := l.firstBelow()
		l.Repeat("row", l.Arg("below"), func() {
			scaled, earlier := l.eliminate(row, 0, l.width), l.firstBelow()
			l.Advance(row, l.rowBytes())
			l.DoWhileLess("product", earlier, row, func() {
				l.scatter(scaled, earlier)
				l.Advance(earlier, l.rowBytes())
			})
		})
		l.AdvanceBy(l.batch, size)
		l.Advance(l.own, l.rowBytes())
	})
	return l.Func
}

// forwardFringe solves with each batch's columns of L.
func forwardFringe(t target, shape fringeShape) *vec.Func {
	l := newFringeLoop(t, "forwardFringe", shape)
	size := l.batchBytes()
	l.Repeat("batch", l.Arg("batches"), func() {
		var solved []quad
		for i := range l.width {
			solved = append(solved, l.less(l.load(l.own, i), solved, l.batch, triangle(i)))
			l.store(l.own, i, solved[i])
		}
		row := l.firstBelow()
		l.Repeat("row", l.Arg("below"), func() {
			l.scatter(solved, row)
			l.Advance(row, l.rowBytes())
		})
		l.AdvanceBy(l.batch, size)
		l.Advance(l.own, l.rowBytes())
	})
	return l.Func
}

// backwardFringe solves with their rows of D·Lᵀ. It goes backwards, so it starts at the last batch, and at its last quad of indexes.
func backwardFringe(t target, shape fringeShape) *vec.Func {
	l := newFringeLoop(t, "backwardFringe", shape)
	back, minus := l.batchBytes(), l.Counter()
	size := l.Offset(back, 0)
	l.Advance(minus, -1)
	l.MultiplyBy(back, minus)
	l.Repeat("batch", l.Arg("batches"), func() {
		var sums []quad
		for k := range l.width {
			sums = append(sums, l.times(l.load(l.own, k), l.load(l.batch, triangle(k)+k)))
		}
		// subtract takes a known x, times the entries of its row, off some sums.
		subtract := func(sums []quad, x quad, row vec.Int, first int) {
			for k, sum := range sums {
				for p, product := range l.times(x, l.load(row, first+k)) {
					l.Deduct(sum[p], product)
				}
			}
		}
		row := l.Offset(l.batch, 0)
		l.AdvanceBy(row, size)
		l.Repeat("row", l.Arg("below"), func() {
			l.Advance(row, -l.rowBytes())
			subtract(sums, l.gather(), row, 0)
			l.Advance(l.indexes, int64(-indexBytes*l.abreast))
		})
		for i := l.width - 1; i >= 0; i-- {
			l.store(l.own, i, sums[i])
			subtract(sums[:i], sums[i], l.batch, triangle(i))
		}
		l.AdvanceBy(l.batch, back)
		l.Advance(l.own, -l.rowBytes())
	})
	return l.Func
}
