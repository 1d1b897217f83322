package linear

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/sparse"
)

// A Scaling is diagonal matrices with Aᵀ·Steps·A ⪯ Loads. So if each term's dual takes the steps ω·Steps, x may take the
// inverse of the sum of their ω·Loads. Each slice has a value for every row or column, or one for all.
type Scaling struct{ Steps, Loads []float64 }

// A Leveller gives all the coordinates that must have one step the same value, which join makes from theirs. It reports
// whether there are any such.
type Leveller func(values []float64, join func(a, b float64) float64) bool

// Scale returns the map's scaling. Only a stored matrix has a step for each row.
func (m *Map) Scale(ctx context.Context, rows, columns Leveller) (s Scaling, err error) {
	if m.matrix != nil {
		s, err = m.scaleMatrix(ctx, rows, columns)
	} else {
		if m.norm < 0 {
			m.norm, err = estimateNorm(ctx, m.given, m.given.MulVec, m.given.MulTransVec)
		}
		s = Scaling{Steps: []float64{1}, Loads: []float64{m.norm * m.norm}}
	}
	if err == nil && (!(slices.Max(s.Loads) <= math.MaxFloat64 && slices.Max(s.Steps) <= math.MaxFloat64) || slices.Min(s.Steps) == 0) {
		err = errors.New("the operator's products are not finite, or are too large or too small to square")
	}
	return s, err
}

// estimateNorm returns a little more than Lanczos iteration finds from below.
func estimateNorm(ctx context.Context, a sparse.Linear, forward, backward func(dst, x []float64)) (float64, error) {
	// The fixed start is likelier to miss the top of a small matrix for some steps, and there more steps cost little.
	const safety, small = 1.03, 50
	rows, cols := a.Dims()
	alone := team.New(1)
	x, y := blocks.NewSide(alone, cols), blocks.NewSide(alone, rows)
	goal := lanczos.Goal{Tol: 3e-4, MaxSteps: 300}
	if min(rows, cols) < small {
		goal.Tol = 1e-8
	}
	norm, err := lanczos.Norm(ctx, x, y, forward, backward, goal)
	return safety * norm, err
}

// scaleMatrix finds units u of the columns and v of the rows, in which the mean size of each one's entries is about 1. By
// Schur's test, v/(|A|·u) and (|A|ᵀ·v)/u are then a scaling. It is tight unless signs or groups spoil it.
func (m *Map) scaleMatrix(ctx context.Context, levelRows, levelColumns Leveller) (Scaling, error) {
	const mostPasses = 20
	rows, columns := m.countEntries()
	for pass := 0; pass < mostPasses && ctx.Err() == nil; pass++ {
		m.sumColumns(columns.sums, rows.units)
		settled := columns.renew(levelColumns)
		m.sumRows(rows.sums, columns.units)
		if rows.renew(levelRows) && settled {
			break
		}
	}
	m.sumColumns(columns.sums, rows.units)
	s := Scaling{Steps: rows.sums, Loads: columns.sums}
	for i, sum := range rows.sums {
		s.Steps[i] = rows.units[i] / sum
	}
	for j, sum := range columns.sums {
		s.Loads[j] = sum / columns.units[j]
	}
	grouped := levelRows(s.Steps, math.Min)
	grouped = levelColumns(s.Loads, math.Max) || grouped
	fillEmpty(s.Steps)
	if _, _, values := (*layout.CSR)(m.matrix).Arrays(); grouped || slices.ContainsFunc(values, math.Signbit) {
		return s, m.tighten(ctx, s)
	}
	return s, ctx.Err()
}

// lines are the rows or the columns of a matrix, with the number of nonzeros in each and the sum of their sizes.
type lines struct{ units, counts, sums []float64 }

func (m *Map) countEntries() (rows, columns lines) {
	start := func(n int) lines {
		return lines{slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n)}
	}
	rows, columns = start(m.Rows), start(m.Cols)
	for i := range m.Rows {
		js, values := m.matrix.Row(i)
		count := 0
		for k, v := range values {
			if v != 0 {
				count++
				columns.counts[js[k]]++
			}
		}
		rows.counts[i] = float64(count)
	}
	return rows, columns
}

func (m *Map) sumRows(sums, units []float64) {
	for i := range sums {
		js, values := m.matrix.Row(i)
		sum := 0.0
		for k, j := range js[:len(values)] {
			sum += float64(math.Abs(values[k]) * units[j])
		}
		sums[i] = sum
	}
}

func (m *Map) sumColumns(sums, units []float64) {
	clear(sums)
	for i, unit := range units {
		js, values := m.matrix.Row(i)
		for k, j := range js[:len(values)] {
			sums[j] += float64(math.Abs(values[k]) * unit)
		}
	}
}

// renew sets each unit from its line's sum, and reports whether nearly all have stayed about as they were. A group takes
// the least unit of its lines.
func (l lines) renew(level Leveller) (settled bool) {
	const little, few = 1.5, 20
	units := make([]float64, len(l.units))
	for k, sum := range l.sums {
		if units[k] = math.Inf(1); sum > 0 {
			units[k] = l.counts[k] / sum
		}
	}
	level(units, math.Min)
	changed := 0
	for k, unit := range units {
		if unit > math.MaxFloat64 {
			continue
		}
		if unit > little*l.units[k] || little*unit < l.units[k] {
			changed++
		}
		l.units[k] = unit
	}
	return changed <= len(units)/few
}

// fillEmpty gives each empty row, whose step could be infinite, the longest of the others.
func fillEmpty(steps []float64) {
	longest := 0.0
	for _, step := range steps {
		if step <= math.MaxFloat64 {
			longest = max(longest, step)
		}
	}
	if longest == 0 {
		longest = 1
	}
	for i, step := range steps {
		steps[i] = min(step, longest)
	}
}

// tighten lowers the loads by the square of the norm that the matrix has under a scaling.
func (m *Map) tighten(ctx context.Context, s Scaling) error {
	left, right := make([]float64, m.Rows), make([]float64, m.Cols)
	for i, step := range s.Steps {
		left[i] = math.Sqrt(step)
	}
	for j, load := range s.Loads {
		if load > 0 {
			right[j] = 1 / math.Sqrt(load)
		}
	}
	between := func(before, after []float64, multiply func(dst, x []float64)) func(dst, x []float64) {
		in := make([]float64, len(before))
		return func(dst, x []float64) {
			for k, factor := range before {
				in[k] = factor * x[k]
			}
			multiply(dst, in)
			for k, factor := range after {
				dst[k] *= factor
			}
		}
	}
	norm, err := estimateNorm(ctx, m.matrix, between(right, left, m.matrix.MulVec), between(left, right, m.matrix.MulTransVec))
	for j := 0; 0 < norm && norm < 1 && j < len(s.Loads); j++ {
		s.Loads[j] *= norm * norm
	}
	return err
}

// Norm returns a bound on ‖A‖, once the map has been scaled. That of a matrix is the lesser of its Frobenius norm and √(‖A‖₁·‖A‖∞).
func (m *Map) Norm() float64 {
	if m.norm >= 0 {
		return m.norm
	}
	columns, row := make([]float64, m.Cols), make([]float64, m.Cols)
	var widest, squares float64
	for i := range m.Rows {
		js, values := m.matrix.Row(i)
		sum := 0.0
		for k, j := range js[:len(values)] {
			// An entry may come in pieces, and the square of their sum counts.
			size := math.Abs(values[k])
			squares += float64(size * (size + row[j] + row[j]))
			row[j], columns[j], sum = row[j]+size, columns[j]+size, sum+size
		}
		for _, j := range js {
			row[j] = 0
		}
		widest = max(widest, sum)
	}
	m.norm = math.Sqrt(min(squares, widest*slices.Max(columns)))
	return m.norm
}
