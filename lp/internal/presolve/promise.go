package presolve

import "github.com/saddle/saddle/lp/internal/program"

// Promising reports whether one quick pass finds enough to remove that presolve is likely to repay
// its cost. It counts what the simplest reductions would take at once; more follows from those.
func Promising(p *program.Program) bool {
	const enough = 0.03 // of the work of a step
	const lineWork = 2  // in entries
	heights, removable := make([]int32, len(p.Cost)), 0
	for i, lower := range p.RowLower {
		columns, values := p.A.Row(i)
		var activity interval
		for k, j := range columns {
			heights[j]++
			if finite(activity.lo) || finite(activity.hi) {
				activity = activity.plus(interval{p.Lower[j], p.Upper[j]}.times(values[k]))
			}
		}
		switch n, upper := len(columns), p.RowUpper[i]; {
		case n <= 1 || !finite(lower) && !finite(upper):
			removable += n + lineWork
		case n == 2 && lower == upper:
			removable += n + 2*lineWork
		case activity.lo >= upper || activity.hi <= lower: // a forcing row takes its columns with it
			removable += n * (2 + lineWork)
		}
	}
	for j, height := range heights {
		if height == 0 || p.Lower[j] == p.Upper[j] || height == 1 && p.Cost[j] == 0 {
			removable += int(height) + lineWork
		}
	}
	return float64(removable) >= enough*float64(p.A.NNZ()+lineWork*(len(p.Cost)+len(p.RowLower)))
}
