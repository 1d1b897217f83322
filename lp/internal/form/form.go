// Package form holds a program as given, and in the forms that are derived from it to be easier to solve. A form owns what
// is computed from its matrices: their scaling, their packing and their KKT system. It makes each on first use.
package form

import (
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/balance"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// A Form is one way to state the program of a run.
type Form struct {
	*program.Program
	// Parent is the form that this one is derived from, and Transform leads between the two. Both are nil for the given form.
	Parent *Form
	Transform

	run  *run.Run
	kept *Kept
	view *View // nil until the form is loaded
	// equilibrate returns the scaling of the columns and then the rows. It is nil if the form's own matrices give that.
	equilibrate func() ([]float64, error)
	balanced    *balance.Balanced // nil unless that is the transform
	// Only the given form has these two, which are for its [View].
	directions []collinear.Direction
	relaxed    *program.Program
}

// Kept is the work on a form's matrices, which later solves can use while those stay the same. Its zero value has none.
type Kept struct {
	canonical program.Matrices
	matrices  core.Kept
	system    *kkt.System
	facts     facts
	// convex says that Q has been found to be so, with no warning.
	convex bool
	// Orderings is nil unless there will be another solve. Derived forms share it.
	Orderings *kkt.Orderings
}

// Forget drops what depends on the matrices' values. Q stays convex unless it is a new one: to add or remove a variable does not change that.
func (k *Kept) Forget(newQ bool) { *k = Kept{convex: k.convex && !newQ, Orderings: k.Orderings} }

// Given returns the form of a program as the caller has stated it, once that has been made canonical.
func Given(r *run.Run, p *program.Program, kept *Kept) (_ *Form, err error) {
	if kept.canonical.A == nil {
		kept.canonical, err = p.Canonical()
	}
	if err = r.Ranks.Agree(err); err != nil {
		kept.canonical = program.Matrices{}
		return nil, err
	}
	return &Form{Program: p.With(kept.canonical), run: r, kept: kept}, nil
}

// Variant returns the given form of another canonical program, for a nested run. It shares the packing of the same A.
func (f *Form) Variant(r *run.Run, p *program.Program) *Form {
	variant := &Form{Program: p, run: r, kept: new(Kept)}
	if p.A == f.A {
		variant.kept.matrices = *f.kept.matrices.Packing()
	}
	return variant
}

// System returns the form's KKT system.
func (f *Form) System() *kkt.System {
	if f.kept.system == nil {
		f.kept.system = kkt.New(f.Program, f.run.Threads)
		f.kept.system.Orderings = f.kept.Orderings
	}
	return f.kept.system
}

// Directions returns those along which the given form's columns nearly cancel, once [Form.Lift] has looked for them.
func (f *Form) Directions() []collinear.Direction { return f.directions }
