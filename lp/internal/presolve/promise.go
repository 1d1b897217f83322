package presolve

import "github.com/saddle/saddle/lp/internal/program"

// Promising reports whether one quick pass finds enough to remove that presolve is likely to repay
// its cost. It counts what the simplest reductions would take at once; more follows from those.
func Promising(p *program.Program) bool {
	const enough = 0.03 // of the work of a step
	const lineWork = 2  // in entries
	heights, removable := make([]int32, len(p.Cost)), 0
	for i, lower := range p.RowLower {
		columns, _ := p.A.Row(i)
		for _, j := range columns {
			heights[j]++
		}
		if n := len(columns); n <= 1 || !finite(lower) && !finite(p.RowUpper[i]) {
			removable += n + lineWork
		} else if n == 2 && lower == p.RowUpper[i] {
			removable += n + 2*lineWork
		}
	}
	for j, height := range heights {
		if height == 0 || p.Lower[j] == p.Upper[j] || height == 1 && p.Cost[j] == 0 {
			removable += int(height) + lineWork
		}
	}
	return float64(removable) >= enough*float64(p.A.NNZ()+lineWork*(len(p.Cost)+len(p.RowLower)))
}
