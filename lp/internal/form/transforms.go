package form

import (
	"cmp"
	"time"

	"github.com/saddle/saddle/lp/internal/balance"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/dualise"
	"github.com/saddle/saddle/lp/internal/presolve"
	"github.com/saddle/saddle/lp/internal/program"
)

// A Transform leads between a program and one that is derived from it. To presolve is to go there, and to postsolve
// is to come back. A basis has the status of each column and then each row, and is nil if it cannot make the way.
type Transform interface {
	Presolve(z program.Point) program.Point
	PresolveBasis(basis []program.BasisStatus) []program.BasisStatus
	Postsolve(z program.Point) program.Point
	// PostsolveBasis is also given the basis's vertex.
	PostsolveBasis(basis []program.BasisStatus, z program.Point) []program.BasisStatus
	PostsolveRay(ray program.Point) program.Point
	PostsolveObjective(objective float64) float64
}

func (f *Form) derive(p *program.Program, t Transform) *Form {
	return &Form{Program: p, Parent: f, Transform: t, run: f.run, kept: &Kept{Orderings: f.kept.Orderings}}
}

// Relax returns the given form without the limits of the constant rows that hold only to the tolerance, or nil if it has no such
// row. Rounding is the error that is forgiven in a sum, relative to the sizes of its terms.
func (f *Form) Relax(rounding float64) *Form {
	defer f.run.CountSetup(time.Now())
	f.relaxed = f.WithoutMetRows(f.run.Tol, rounding)
	if !f.run.Ranks.Any(f.relaxed != f.Program) {
		return nil
	}
	relaxed := f.derive(f.relaxed, program.Identity{})
	relaxed.kept = f.kept // it has the same matrices
	return relaxed
}

// Lift returns the form without nearly parallel columns, or nil if it has none that are worth lifting. It is for the
// given form or the relaxed one. The memo may be nil.
func (f *Form) Lift(memo *collinear.Memo) *Form {
	defer f.run.CountSetup(time.Now())
	given := cmp.Or(f.Parent, f)
	given.directions = memo.Find(given.Program)
	if collinear.PricedOut(given.Program, given.directions) {
		return nil
	}
	if f.Cones != nil { // with no basis to bring back, the variables need not be kept
		substituted, err := collinear.Substitute(f.Program, given.directions)
		if err != nil {
			return nil
		}
		return f.derive(substituted.Program, substituted)
	}
	lifted, err := collinear.Lift(f.Program, given.directions)
	if err != nil {
		return nil
	}
	derived := f.derive(lifted.Program, lifted)
	derived.equilibrate = func() ([]float64, error) { return lifted.Scaling(f.run.Ctx) }
	return derived
}

// Reduce returns what [presolve.Reduce] leaves of the form. If that is plainly infeasible, it also returns a Farkas ray of it.
func (f *Form) Reduce(fill int) (reduced *Form, ray program.Point, err error) {
	defer f.run.CountSetup(time.Now())
	r, err := presolve.Reduce(f.run.Ctx, f.Program, fill)
	if err != nil {
		return nil, ray, err
	}
	return f.derive(r.Program, r), program.Point{Y: r.Conflict}, nil
}

// Dualise returns the dual of an LP. The error is that of [dualise.New].
func (f *Form) Dualise() (*Form, error) {
	dual, err := dualise.New(f.Program)
	if err != nil {
		return nil, err
	}
	derived := f.derive(dual.Program, dual)
	derived.equilibrate = func() ([]float64, error) {
		scaling, err := f.Scaling()
		if err != nil {
			return nil, err
		}
		return dual.Scaling(scaling), nil
	}
	return derived, nil
}

// Balance returns the cone program with its cones in units of their own. If the form is balanced already, it returns
// another of the same parent, which is fitted to a point of this one.
func (f *Form) Balance(z program.Point) (_ *Form, err error) {
	defer f.run.CountSetup(time.Now())
	var balanced *balance.Balanced
	if f.balanced != nil {
		balanced, err = f.balanced.Refit(z)
		f = f.Parent
	} else {
		balanced, err = balance.New(f.Program)
	}
	if err != nil {
		return nil, err
	}
	derived := f.derive(balanced.Program, balanced)
	derived.balanced, derived.equilibrate = balanced, func() ([]float64, error) { return balanced.Scaling(), nil }
	return derived, nil
}

// Carry returns the point of another form of the same run that a point of this form stands for.
func (f *Form) Carry(z program.Point, to *Form) program.Point {
	if f == to {
		return z
	}
	for ancestor := f.Parent; ancestor != nil; ancestor = ancestor.Parent {
		if ancestor == to {
			return f.Parent.Carry(f.Postsolve(z), to)
		}
	}
	return to.Presolve(f.Carry(z, to.Parent))
}

// OwnBasis returns the form's basis that a basis of the given form stands for, or nil.
func (f *Form) OwnBasis(given []program.BasisStatus) []program.BasisStatus {
	if f.Parent == nil {
		return given
	}
	if basis := f.Parent.OwnBasis(given); basis != nil {
		return f.PresolveBasis(basis)
	}
	return nil
}

// GivenBasis returns the given form's basis that a vertex of this form stands for, or nil.
func (f *Form) GivenBasis(basis []program.BasisStatus, z program.Point) []program.BasisStatus {
	for ; f.Parent != nil && basis != nil; f = f.Parent {
		basis, z = f.PostsolveBasis(basis, z), f.Postsolve(z)
	}
	return basis
}

// GivenRay returns the given form's ray that a ray of this form stands for.
func (f *Form) GivenRay(ray program.Point) program.Point {
	for ; f.Parent != nil; f = f.Parent {
		ray = f.PostsolveRay(ray)
	}
	return ray
}

// GivenObjective returns the given form's objective that an objective of this form stands for.
func (f *Form) GivenObjective(objective float64) float64 {
	for ; f.Parent != nil; f = f.Parent {
		objective = f.PostsolveObjective(objective)
	}
	return objective
}
