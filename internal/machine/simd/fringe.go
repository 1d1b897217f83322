package simd

import (
	"math"
	"slices"
	"unsafe"
)

const (
	// FringeLanes is the number of supernodes in a batch, and FringeWidth the most columns that they may have.
	FringeLanes, FringeWidth = 4, 8
	// longestRun is the most batches that one call covers.
	longestRun = 128
)

// A Shape is that of a batch's supernodes. Each has Width columns, and Below rows under its diagonal block.
type Shape struct{ Width, Below int }

// Row returns where row i of the first supernode starts among a batch's values. Its entry in column k lies k·FringeLanes further on.
func (s Shape) Row(i int) int {
	top := min(i, s.Width)
	return (top*(top+1)/2 + (i-top)*s.Width) * FringeLanes
}

// Values returns the number in a batch.
func (s Shape) Values() int { return s.Row(s.Width + s.Below) }

// Targets returns the number of entries that a batch subtracts from: a lower triangle of its rows below, row by row.
func (s Shape) Targets() int { return s.Below * (s.Below + 1) / 2 * FringeLanes }

// A Fringe is small supernodes of an LDLᵀ that depend only on each other. They lie in batches of one shape, one to a lane,
// and a batch depends only on those before it. Each holds D⁻¹ in place of its diagonal.
//
// It is right-looking: a batch subtracts from later entries of the matrix, whose places it knows. Its own entries are
// the first of the values. Its columns are the last of a vector, with each batch's interleaved as its entries are.
type Fringe struct {
	runs []fringeRun
	// rows names those below each batch, in a vector. Targets are places among the values.
	rows, targets []uint32
	// The vectors and the values must be so long.
	length, values int
	end            fringePlace
	// spare is room for a product of each lane, and then for its count of changed pivots.
	spare [2 * FringeLanes]float64
}

// A fringeRun is neighbouring batches of one shape.
type fringeRun struct {
	Shape
	batches int
}

// A fringePlace is where a batch starts in each list.
type fringePlace struct{ column, value, row, target int }

func (p *fringePlace) advance(s Shape, batches int) {
	p.column += batches * s.Width * FringeLanes
	p.value += batches * s.Values()
	p.row += batches * s.Below * FringeLanes
	p.target += batches * s.Targets()
}

// NewFringe returns that of some batches, for vectors of a length. It keeps the rows and the targets.
func NewFringe(batches []Shape, rows, targets []uint32, length int) *Fringe {
	f := &Fringe{rows: rows, targets: targets, length: length}
	for _, s := range batches {
		if s.Width < 1 || s.Width > FringeWidth || s.Below < 0 {
			panic("saddle: a batch of supernodes has no valid shape")
		}
		if last := len(f.runs) - 1; last < 0 || f.runs[last].Shape != s || f.runs[last].batches == longestRun {
			f.runs = append(f.runs, fringeRun{Shape: s})
		}
		f.runs[len(f.runs)-1].batches++
		f.end.advance(s, 1)
	}
	if len(rows) != f.end.row || len(targets) != f.end.target || f.end.column > length || len(rows) > 0 && int(slices.Max(rows)) >= length {
		panic("saddle: a fringe's indexes do not fit its batches")
	}
	if f.values = f.end.value; len(targets) > 0 {
		f.values = max(f.values, int(slices.Max(targets))+1)
	}
	return f
}

type fringeKernel func(batch, own, whole *float64, indexes *uint32, spare *float64, below, batches int)

var (
	factorFringe = [FringeWidth]fringeKernel{
		factorFringe1Asm, factorFringe2Asm, factorFringe3Asm, factorFringe4Asm,
		factorFringe5Asm, factorFringe6Asm, factorFringe7Asm, factorFringe8Asm,
	}
	forwardFringe = [FringeWidth]fringeKernel{
		forwardFringe1Asm, forwardFringe2Asm, forwardFringe3Asm, forwardFringe4Asm,
		forwardFringe5Asm, forwardFringe6Asm, forwardFringe7Asm, forwardFringe8Asm,
	}
	backwardFringe = [FringeWidth]fringeKernel{
		backwardFringe1Asm, backwardFringe2Asm, backwardFringe3Asm, backwardFringe4Asm,
		backwardFringe5Asm, backwardFringe6Asm, backwardFringe7Asm, backwardFringe8Asm,
	}
)

// own returns the fringe's part of a vector, once it has checked the lengths.
func (f *Fringe) own(values, x []float64) []float64 {
	CheckLengths(f.length, x)
	CheckLengths(f.values, values[:min(f.values, len(values))])
	return x[f.length-f.end.column:]
}

// Factor factorises the batches, and takes their Schur complements off the values. It adds each least pivot to its
// diagonal entry, and keeps the pivot at least as large and of the same sign. It returns how many that has changed.
func (f *Fringe) Factor(values, least []float64) (changed int) {
	own, at := f.own(values, least), fringePlace{}
	f.spare = [len(f.spare)]float64{}
	for _, r := range f.runs {
		if vectorised {
			factorFringe[r.Width-1](&values[at.value], &own[at.column], &values[0], unsafe.SliceData(f.targets[at.target:]), &f.spare[0], r.Below, r.batches)
			at.advance(r.Shape, r.batches)
			continue
		}
		for range r.batches {
			changed += batch{r.Shape, values[at.value:]}.factor(own[at.column:], values, f.targets[at.target:])
			at.advance(r.Shape, 1)
		}
	}
	for _, count := range f.spare[FringeLanes:] {
		changed += int(count)
	}
	return changed
}

// Forward solves with the fringe's columns of L, in place.
func (f *Fringe) Forward(values, x []float64) {
	own, at := f.own(values, x), fringePlace{}
	for _, r := range f.runs {
		if vectorised {
			forwardFringe[r.Width-1](&values[at.value], &own[at.column], &x[0], unsafe.SliceData(f.rows[at.row:]), &f.spare[0], r.Below, r.batches)
			at.advance(r.Shape, r.batches)
			continue
		}
		for range r.batches {
			batch{r.Shape, values[at.value:]}.forward(own[at.column:], x, f.rows[at.row:])
			at.advance(r.Shape, 1)
		}
	}
}

// Backward solves with its rows of D·Lᵀ, given the rest of x.
func (f *Fringe) Backward(values, x []float64) {
	own, at := f.own(values, x), f.end
	for _, r := range slices.Backward(f.runs) {
		if vectorised {
			lastRows := unsafe.SliceData(f.rows[max(at.row-FringeLanes, 0):])
			at.advance(r.Shape, -1)
			backwardFringe[r.Width-1](&values[at.value], &own[at.column], &x[0], lastRows, &f.spare[0], r.Below, r.batches)
			at.advance(r.Shape, 1-r.batches)
			continue
		}
		for range r.batches {
			at.advance(r.Shape, -1)
			batch{r.Shape, values[at.value:]}.backward(own[at.column:], x, f.rows[at.row:])
		}
	}
}

// A batch is one of them, for the twins.
type batch struct {
	Shape
	values []float64
}

// A quad is one number of each supernode of a batch.
type quad = [FringeLanes]float64

func quadAt(v []float64, k int) *quad { return (*quad)(v[k*FringeLanes:]) }

func (b batch) row(i int) []float64 { return b.values[b.Row(i):] }

// less returns a less the product of each factor with its entry of a row.
func less(a quad, factors []quad, row []float64) quad {
	for k := range factors {
		subtractProduct(&a, &factors[k], quadAt(row, k))
	}
	return a
}

func subtractProduct(a, b, c *quad) {
	a[0], a[1], a[2], a[3] = a[0]-float64(b[0]*c[0]), a[1]-float64(b[1]*c[1]), a[2]-float64(b[2]*c[2]), a[3]-float64(b[3]*c[3])
}

func times(a, b *quad) quad {
	return quad{float64(a[0] * b[0]), float64(a[1] * b[1]), float64(a[2] * b[2]), float64(a[3] * b[3])}
}

// scatterProduct takes the product of the factors with a row off each lane's place.
func scatterProduct(whole []float64, places []uint32, factors []quad, row []float64) {
	for lane, place := range places[:FringeLanes] {
		sum := float64(factors[0][lane] * row[lane])
		for k := 1; k < len(factors); k++ {
			sum += float64(factors[k][lane] * row[k*FringeLanes+lane])
		}
		whole[place] -= sum
	}
}

func (b batch) factor(least, whole []float64, targets []uint32) (changed int) {
	var scaled [FringeWidth]quad // the row of L·D
	for i := range b.Width + b.Below {
		row := b.row(i)
		for k := range min(i, b.Width) {
			scaled[k] = less(*quadAt(row, k), scaled[:k], b.row(k))
			*quadAt(row, k) = times(&scaled[k], quadAt(b.row(k), k))
		}
		if i < b.Width {
			changed += invertPivots(quadAt(row, i), less(*quadAt(row, i), scaled[:i], row), quadAt(least, i))
		}
		for j := b.Width; j <= i; j++ {
			scatterProduct(whole, targets, scaled[:b.Width], b.row(j))
			targets = targets[FringeLanes:]
		}
	}
	return changed
}

func invertPivots(inverses *quad, entries quad, least *quad) (changed int) {
	for lane, entry := range entries {
		given := entry + least[lane]
		pivot := math.Copysign(larger(math.Abs(least[lane]), math.Abs(given)), least[lane])
		if pivot != given {
			changed++
		}
		inverses[lane] = 1 / pivot
	}
	return changed
}

func (b batch) forward(own, x []float64, rows []uint32) {
	var solved [FringeWidth]quad
	for i := range b.Width {
		solved[i] = less(*quadAt(own, i), solved[:i], b.row(i))
		*quadAt(own, i) = solved[i]
	}
	for i := range b.Below {
		scatterProduct(x, rows[i*FringeLanes:], solved[:b.Width], b.row(b.Width+i))
	}
}

func (b batch) backward(own, x []float64, rows []uint32) {
	var sums [FringeWidth]quad
	for k := range b.Width {
		sums[k] = times(quadAt(own, k), quadAt(b.row(k), k))
	}
	for i := b.Width + b.Below - 1; i >= 0; i-- {
		var known quad
		if i < b.Width {
			known = sums[i]
			*quadAt(own, i) = known
		} else {
			names := rows[(i-b.Width)*FringeLanes:]
			known = quad{x[names[0]], x[names[1]], x[names[2]], x[names[3]]}
		}
		row := b.row(i)
		for k := range min(i, b.Width) {
			subtractProduct(&sums[k], &known, quadAt(row, k))
		}
	}
}
