package newton

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/program"
)

// Balance returns a scaling of the columns and then the rows that brings the entries of A, Q and the costs
// nearest to 1, by least squares on their logarithms. Equilibration weighs Q against A in the units that
// they are given in, and can leave either too small to count. This scaling undoes any change of units.
func Balance(p *program.Program, meter *effort.Meter) []float64 {
	n, m := len(p.Cost), len(p.RowLower)
	// The logarithm of each factor, and last that of the objective's.
	logs, excess, counts := make([]float64, n+m+1), make([]float64, n+m+1), make([]float64, n+m+1)
	note := func(v float64, factors ...int) {
		if v == 0 {
			return
		}
		_, exponent := math.Frexp(v)
		size := float64(exponent)
		for _, k := range factors {
			size += logs[k]
		}
		for _, k := range factors {
			excess[k], counts[k] = excess[k]+size, counts[k]+float64(len(factors))
		}
	}
	const mostSweeps, settled = 300, 0.002
	for sweep, moved := 0, 1.0; sweep < mostSweeps && moved > settled && !meter.Spent(); sweep++ {
		p.A.DoNonZero(func(i, j int, a float64) { note(a, n+i, j) })
		p.Q.DoNonZero(func(j, k int, q float64) { note(q, j, k, n+m) })
		for j, c := range p.Cost {
			note(c, j, n+m)
		}
		moved = 0
		for k := range logs {
			change := excess[k] / max(counts[k], 1)
			logs[k], excess[k], counts[k], moved = logs[k]-change, 0, 0, max(moved, math.Abs(change))
		}
		meter.Add(3 * (p.A.NNZ() + p.Q.NNZ() + n + m))
	}
	const extreme = 300 // squares must stay finite
	for k, log := range logs {
		logs[k] = math.Ldexp(1, int(min(max(math.Round(log), -extreme), extreme)))
	}
	return logs[:n+m]
}
