package driver

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// Kept is the work that outlasts a solve. Its zero value is for the first.
type Kept struct {
	matrices core.Kept
	system   *kkt.System
	simplex  *simplex.Solver // nil unless the last solve ended on its vertex or its ray
	// At these costs and within these bounds, no columns are nearly parallel. They are nil if that is not known.
	cost, lower, upper []float64
	// mostWork is that of the dearest solve so far.
	mostWork int64
}

// Forget drops what depends on the matrices, which have changed.
func (k *Kept) Forget() { *k = Kept{mostWork: k.mostWork} }

// givenMatrices returns the place for what depends on the given program's A and Q.
func (k *Kept) givenMatrices() *core.Kept {
	if k == nil {
		return new(core.Kept)
	}
	return &k.matrices
}

func (k *Kept) hasSimplex() bool { return k != nil && k.simplex != nil }

// findDirections is [collinear.Find], which need not look again while the costs stay and the bounds only narrow.
func (k *Kept) findDirections(p *program.Program) []collinear.Direction {
	if k == nil {
		return collinear.Find(p)
	}
	within := k.lower != nil && slices.Equal(p.Cost, k.cost)
	for j := 0; j < len(k.lower) && within; j++ {
		within = p.Lower[j] >= k.lower[j] && p.Upper[j] <= k.upper[j]
	}
	if within {
		return nil
	}
	directions := collinear.Find(p)
	if directions == nil {
		k.cost, k.lower, k.upper = slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper)
	}
	return directions
}

// keep saves what the next solve can use.
func (d *driver) keep() {
	if d.Kept == nil {
		return
	}
	d.Kept.system, d.Kept.simplex = d.given.system, d.lastSimplex()
	d.Kept.mostWork = max(d.Kept.mostWork, d.state.Work())
}

// lastSimplex returns the solver whose vertex or ray has ended the solve, if it is one of the given program.
func (d *driver) lastSimplex() *simplex.Solver {
	if d.exact == nil || d.exact.form != d.given {
		return nil
	}
	solver, _ := d.exact.Method.(*simplex.Solver)
	return solver
}
