package presolve

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// A vertex is a point with the basis status of each column and row, by their given indexes. Of two equal bounds
// or limits, the status names the one that the multiplier leans on, so that a step can tell whose that is.
type vertex struct {
	point
	columns, rows []program.BasisStatus
}

// PresolveBasis returns nil. A basis in hand needs so few pivots that presolve would not repay itself.
func (r *Reduction) PresolveBasis([]program.BasisStatus) []program.BasisStatus { return nil }

// PostsolveBasis returns the basis of the given LP that a vertex of the smaller one stands for. It is optimal if that vertex is.
// A row that has been removed is basic, unless its step finds that it holds a variable.
func (r *Reduction) PostsolveBasis(basis []program.BasisStatus, z program.Point) []program.BasisStatus {
	given := slices.Repeat([]program.BasisStatus{program.Basic}, r.givenColumns+r.givenRows)
	v := vertex{r.spread(z, false), given[:r.givenColumns], given[r.givenColumns:]}
	spread(v.columns, basis[:len(r.columns)], r.columns)
	spread(v.rows, basis[len(r.columns):], r.rows)
	for _, s := range slices.Backward(r.steps) {
		s.undo(&v.point)
		s.undoBasis(&v)
	}
	return given
}

// leaning returns the bound that a slope pushes towards.
func leaning(slope float64) program.BasisStatus {
	if slope < 0 {
		return program.AtUpper
	}
	return program.AtLower
}

// times returns the status of a multiple of a value that has the given status.
func times(status program.BasisStatus, factor float64) program.BasisStatus {
	switch {
	case factor < 0 && status == program.AtLower:
		return program.AtUpper
	case factor < 0 && status == program.AtUpper:
		return program.AtLower
	}
	return status
}

// settle finds a vertex for a variable that costs nothing, and must lie both within its bounds and in an interval that
// something else allows. Of the variable and that other thing, one is basic and the other is on an end.
func settle(bounds, allowed interval) (x float64, own, other program.BasisStatus) {
	switch {
	case finite(bounds.lo) && allowed.clamp(bounds.lo) == bounds.lo:
		return bounds.lo, program.AtLower, program.Basic
	case finite(bounds.hi) && allowed.clamp(bounds.hi) == bounds.hi:
		return bounds.hi, program.AtUpper, program.Basic
	case finite(allowed.lo) && allowed.lo >= bounds.lo:
		return allowed.lo, program.Basic, program.AtLower
	case finite(allowed.hi):
		return allowed.hi, program.Basic, program.AtUpper
	}
	return 0, program.Free, program.Basic
}
