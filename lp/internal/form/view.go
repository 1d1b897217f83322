package form

import (
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// convexityBudget is the work, for each entry of Q, that a factorisation may take to prove it convex.
const convexityBudget = 150

// A View is a form with the means to measure its points. A judge reads it, and changes nothing.
type View struct {
	*program.Program
	// Problem multiplies by the matrices, which may be packed or not. Its order of the coordinates is the working order.
	Problem *core.Problem
	Scaling Scaling
	// Directions are those along which the columns nearly cancel.
	Directions []collinear.Direction
	// Relaxed, if not nil, has no limits on the rows that no variable can change. Those rows have no units of their own.
	Relaxed *program.Program
	// Sided is nil unless there are cones. Inlined is nil unless variables of their own hide the sides of some.
	Sided, Inlined *Sided

	facts *facts
}

// facts are those of a form's matrices that take a pass over them to find. Each is found on first use.
type facts struct {
	largestCurvature *float64
	labels           []uint32
	components       int
}

// ObjectiveUnit is the program's, which spares the pass over Q.
func (v *View) ObjectiveUnit() float64 {
	if v.facts.largestCurvature == nil {
		v.facts.largestCurvature = new(v.LargestCurvature())
	}
	return v.ObjectiveUnitWith(*v.facts.largestCurvature)
}

// Components are the program's. The caller must not change them.
func (v *View) Components() (labels []uint32, count int) {
	f := v.facts
	if f.labels == nil {
		f.labels, f.components = v.Program.Components(v.Problem.Kept.Numbering())
	}
	return f.labels, f.components
}

// Scaling equilibrates the columns and the rows. It is in working order.
type Scaling struct{ Columns, Rows []float64 }

// Sided is a cone program in its cones' own units: see [program.SidedCone]. Its working order is the caller's.
type Sided struct {
	View
	Cones []program.SidedCone
	// Links are those of [program.Inlined], or nil.
	Links []program.Link
}

// Load returns the form's view, which is a new one if the matrices must now be packed. Only many products repay that.
// The first load of the given form checks that Q is convex, and must come before any other.
func (f *Form) Load(pack bool) (_ *View, err error) {
	if f.view != nil && (f.view.Problem.Packed || !pack) {
		return f.view, nil
	}
	spec := f.Spec()
	spec.Kept, spec.Symmetric, spec.Convex = &f.kept.matrices, true, f.provesConvex
	spec.Unpacked = !pack && !spec.Kept.Packed() && f.run.Ranks == nil
	v := &View{Program: f.Program, Directions: f.directions, Relaxed: f.relaxed, facts: &f.kept.facts}
	if v.Problem, err = f.run.Load(spec); err != nil {
		return nil, err
	}
	f.kept.convex = v.Problem.Warnings == nil
	defer f.run.CountSetup(time.Now())
	if f.equilibrate == nil {
		v.Scaling.Columns, v.Scaling.Rows = v.Problem.Equilibrate(f.run.Ctx, true)
	} else if scaling, err := f.equilibrate(); err == nil {
		v.Scaling = Scaling{Columns: scaling[:len(f.Cost)], Rows: scaling[len(f.Cost):]}
	} else {
		return nil, err
	}
	if f.view != nil {
		v.Sided, v.Inlined = f.view.Sided, f.view.Inlined
	} else if err := f.addSides(v); err != nil {
		return nil, err
	}
	f.view = v
	return v, nil
}

// provesConvex is a [core.Spec]'s Convex. A derived form is convex because the given one is.
func (f *Form) provesConvex(q *sparse.CSR, diagonal []float64) bool {
	return f.Parent != nil || f.kept.convex || kkt.Definite(q, diagonal, f.run.Threads, &effort.Meter{Ctx: f.run.Ctx, Budget: convexityBudget * int64(q.NNZ())})
}

// addSides gives the view of a cone program its sides.
func (f *Form) addSides(v *View) (err error) {
	if f.Cones == nil {
		return nil
	}
	if v.Sided, err = f.sided(f.Program, nil); err != nil {
		return err
	}
	inlined, err := f.Inline()
	if inlined != nil {
		v.Inlined, err = f.sided(inlined.Program, inlined.Links)
	}
	return err
}

func (f *Form) sided(p *program.Program, links []program.Link) (_ *Sided, err error) {
	s := &Sided{View: View{Directions: f.directions, Relaxed: f.relaxed, facts: new(facts)}, Links: links}
	if s.Program, s.Cones, err = p.Sides(); err != nil {
		return nil, err
	}
	spec := s.Spec()
	spec.Unpacked, spec.Kept = true, f.kept.matrices.Checked()
	if s.Problem, err = core.New(f.run.Ctx, spec, 1); err != nil {
		return nil, err
	}
	s.Scaling.Columns, s.Scaling.Rows = s.Problem.Equilibrate(f.run.Ctx, true)
	return s, nil
}

// Scaling returns the scaling of the columns and then the rows, in the caller's order and in a new slice.
func (f *Form) Scaling() ([]float64, error) {
	if f.view == nil && f.equilibrate != nil {
		return f.equilibrate()
	}
	v, err := f.Load(false)
	if err != nil {
		return nil, err
	}
	n := len(f.Cost)
	scaling := make([]float64, n+len(f.RowLower))
	v.Problem.X.Order.Unpack(scaling[:n], v.Scaling.Columns)
	v.Problem.Y.Order.Unpack(scaling[n:], v.Scaling.Rows)
	return scaling, nil
}
