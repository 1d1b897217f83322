package lp

import (
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/program"
)

// Finish says what kind of exact answer a solution is. The zero Finish is a point that holds only to the tolerance.
type Finish int

const (
	// Vertex is a basic solution of an LP.
	Vertex Finish = iota + 1
	// ActiveSet is the solution of a QP's equations on the limits and bounds that hold it.
	ActiveSet
)

// String returns "vertex", "active_set" or "".
func (f Finish) String() string {
	return map[Finish]string{Vertex: "vertex", ActiveSet: "active_set"}[f]
}

// Place is where a variable, or a constraint's activity, stands at a vertex.
type Place uint8

const (
	// Basic is one whose value follows from the others. There are as many as there are constraints.
	Basic = Place(program.Basic)
	// AtLower is one on its lower bound or limit.
	AtLower = Place(program.AtLower)
	// AtUpper is one on its upper bound or limit.
	AtUpper = Place(program.AtUpper)
	// Free is one that has neither, and is 0.
	Free = Place(program.Free)
)

// String returns "basic", "lower", "upper", "free" or "".
func (p Place) String() string {
	if p > Free {
		return ""
	}
	return [...]string{Basic: "basic", AtLower: "lower", AtUpper: "upper", Free: "free"}[p]
}

// Range is the values that a cost or a limit may take, while all else stays as it is, without a
// change of basis. An end may be infinite.
type Range struct{ Lower, Upper float64 }

// describeExact adds an exact answer's kind, basis and ranges to its solution.
func (m *Model) describeExact(found *Solution, a *driver.Answer) {
	found.Finish = ActiveSet
	if a.Basis == nil {
		return
	}
	n, places := len(m.Cost), convert[Place](a.Basis)
	found.Finish, found.VariableBasis, found.ConstraintBasis = Vertex, places[:n:n], places[n:]
	if a.Ranges == nil {
		return
	}
	ranges := make([]Range, len(a.Ranges))
	for k, ends := range a.Ranges {
		ranges[k] = Range{ends[0], ends[1]}
		if k < n && m.Maximize {
			ranges[k] = Range{0 - ends[1], 0 - ends[0]}
		}
	}
	found.CostRanges, found.LimitRanges = ranges[:n:n], ranges[n:]
}

func convert[To, From ~uint8](places []From) []To {
	converted := make([]To, len(places))
	for k, place := range places {
		converted[k] = To(place)
	}
	return converted
}
