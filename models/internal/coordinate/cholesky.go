package coordinate

import (
	"math"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/models/internal/table"
)

// cholesky is a dense positive semidefinite matrix, and then the upper triangle R of its factors RᵀR.
type cholesky struct {
	n      int
	values []float64
}

func choleskyWork(n int) float64 {
	size := float64(n)
	return float64(size * size * (size/(6*table.DensePerVisit) + 4))
}

// resize makes room for a matrix, which the caller then fills.
func (c *cholesky) resize(n int) { c.n, c.values = n, pages.Resize(c.values, n*n) }

// row returns row k from the diagonal on.
func (c *cholesky) row(k int) []float64 { return c.values[k*c.n+k : (k+1)*c.n] }

// factor reports whether it has finished. It raises a pivot that is lost in rounding.
func (c *cholesky) factor(stopped func(work int) bool) bool {
	for k := range c.n {
		row := c.row(k)
		least := max(leastPivot*row[0], math.SmallestNonzeroFloat64)
		for i := range k {
			if above := c.row(i)[k-i:]; above[0] != 0 {
				panel.AddScaled(row, -above[0], above)
			}
		}
		row[0] = max(row[0], 0) + least
		inverse := 1 / math.Sqrt(row[0])
		for j := range row {
			row[j] *= inverse
		}
		if stopped(k * (len(row)/table.DensePerVisit + 8)) {
			return false
		}
	}
	return true
}

// solve overwrites b with the solution of RᵀRx = b.
func (c *cholesky) solve(b []float64) {
	for k := range c.n {
		row := c.row(k)
		b[k] /= row[0]
		panel.AddScaled(b[k+1:], -b[k], row[1:])
	}
	for k := c.n - 1; k >= 0; k-- {
		row := c.row(k)
		b[k] = (b[k] - panel.Dot(row[1:], b[k+1:])) / row[0]
	}
}

// remove makes row and column k of the matrix those of the identity, by Givens rotations.
func (c *cholesky) remove(k int) {
	for i := range k {
		c.row(i)[k-i] = 0
	}
	rest := c.row(k)
	for i := k + 1; i < c.n; i++ {
		row, tail := c.row(i), rest[i-k:]
		length := math.Sqrt(float64(row[0]*row[0]) + float64(tail[0]*tail[0]))
		cos, sin := row[0]/length, tail[0]/length
		for j, v := range row {
			row[j], tail[j] = float64(cos*v)+float64(sin*tail[j]), float64(cos*tail[j])-float64(sin*v)
		}
	}
	clear(rest)
	rest[0] = 1
}

// mostGram returns the most entries that a dense square may have.
func mostGram(t *table.Table) float64 { return float64(max(leastGram, t.Entries())) }
