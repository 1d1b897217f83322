package collinear

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// A Memo spares the search in later programs with the same matrices. It has the costs and the bounds at which no columns
// were nearly parallel, or nothing.
type Memo struct{ cost, lower, upper []float64 }

// Find is the function of that name, which need not look again while the costs stay and the bounds only narrow. A nil Memo always looks.
func (m *Memo) Find(p *program.Program) []Direction {
	if m == nil {
		return Find(p)
	}
	within := m.lower != nil && slices.Equal(p.Cost, m.cost)
	for j := 0; j < len(m.lower) && within; j++ {
		within = p.Lower[j] >= m.lower[j] && p.Upper[j] <= m.upper[j]
	}
	if within {
		return nil
	}
	directions := Find(p)
	if directions == nil {
		*m = Memo{slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper)}
	}
	return directions
}
