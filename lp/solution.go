package lp

import (
	"math"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/pdhg"
)

// The statuses of a [Solution], which package pdhg describes.
const (
	Optimal               = pdhg.Optimal
	Infeasible            = pdhg.Infeasible
	Unbounded             = pdhg.Unbounded
	InfeasibleOrUnbounded = pdhg.InfeasibleOrUnbounded
	TimeLimit             = pdhg.TimeLimit
	IterationLimit        = pdhg.IterationLimit
	Interrupted           = pdhg.Interrupted
	NumericalError        = pdhg.NumericalError
	Stalled               = pdhg.Stalled
)

// Solution is the outcome of [Solve], in the model's own sense. After a limit, or if it has
// stalled, it holds the best point that was seen. An unbounded model has only Values and
// Activities, of a feasible point. Slices that do not apply are nil.
type Solution struct {
	pdhg.Report

	// Values and ReducedCosts are by variable. The reduced costs are
	// Cost + Qx − AᵀDuals.
	Values, ReducedCosts []float64
	// Activities (Ax) and Duals are by constraint. A dual is the change in the
	// objective per unit of the constraint's limit.
	Activities, Duals []float64

	// Worst is the constraint that is furthest outside its limits, or nil if there is no
	// point or no constraint.
	Worst *Violation

	// Ray proves an Infeasible status, with an entry for each constraint, or an
	// Unbounded or InfeasibleOrUnbounded one, with an entry for each variable. Its
	// largest entry has size 1. See [Model.CheckInfeasible] and
	// [Model.CheckUnbounded].
	Ray []float64
	// Conflict is what the ray, or the crossed bounds, of an Infeasible model involve.
	Conflict *Conflict
	// Reason stands in for Ray where bounds cross, and names whose.
	Reason string

	// Method is the one that led to the answer. The finish does not count. It is [MethodAuto] where bounds cross.
	Method Method
	// Presolved is the size of what presolve left, or nil if the method ran on the model as given.
	Presolved *Size
	// Finish says whether the point is exact, and Pivots counts the simplex method's. Iterations
	// counts only the steps of PDHG.
	Finish Finish
	Pivots int
	// InteriorIterations counts the steps of the interior point.
	InteriorIterations int
	// VariableBasis and ConstraintBasis are those of a [Vertex]. A warm start uses them.
	VariableBasis, ConstraintBasis []Place
	// CostRanges and LimitRanges come with [Settings.Ranging]. A constraint's range is that of
	// the limit which holds it, or else of the nearer one.
	CostRanges, LimitRanges []Range

	// Whole is nil unless this is one rank's part, from [SolvePart].
	Whole *Whole

	// Warnings say what was doubtful about a model that was solved all the same.
	Warnings []string

	// VariableNames and ConstraintNames are the model's.
	VariableNames, ConstraintNames []string
}

// Size is that of a model's matrix.
type Size struct{ Rows, Columns, Nonzeros int }

// Violation says how far a constraint is outside its limits.
type Violation struct {
	// Constraint is its index. A cone goes by its first.
	Constraint int
	// Relative is the distance to the limit that it violates, over 1 + the size of that limit. A cone goes by its largest limit.
	Relative float64
}

// worstConstraint returns the largest violation among the activities.
func (m *Model) worstConstraint(activities []float64) *Violation {
	if len(activities) == 0 {
		return nil
	}
	var worst Violation
	inCone := make([]bool, len(activities))
	for c, v := range m.coneViolations(activities) {
		for k := range c.Size {
			inCone[c.First+k] = true
		}
		if v > worst.Relative {
			worst = Violation{c.First, v}
		}
	}
	for i, activity := range activities {
		nearest := min(max(activity, m.RowLower[i]), m.RowUpper[i])
		if v := math.Abs(activity-nearest) / (1 + math.Abs(nearest)); v > worst.Relative && !inCone[i] {
			worst = Violation{i, v}
		}
	}
	return &worst
}

// restate turns the measures of the minimisation into the model's own.
func (m *Model) restate(p run.Progress) pdhg.Progress {
	p.Objective, p.DualObjective = m.Constant+float64(m.sense()*p.Objective), m.Constant+float64(m.sense()*p.DualObjective)
	return pdhg.Progress(p)
}

// inSense turns the duals or reduced costs of the minimisation into the model's own, in place.
func (m *Model) inSense(v []float64) []float64 {
	for k := 0; k < len(v) && m.Maximize; k++ {
		v[k] = 0 - v[k]
	}
	return v
}
