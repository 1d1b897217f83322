package collinear

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// ties are the free variables that an equality of two entries makes move with another. Modelling libraries write many
// such copies. Each takes over some of a column's entries, and so hides what that column is parallel to.
type ties struct {
	// leaders gives the variable that each follows, with its own step for a step of 1 in that. One that is not tied follows itself.
	leaders []Term
	// followers is the inverse, or nil until it is needed.
	followers map[int][]Term
}

// findTies returns those of the equalities that look like copies, if there are any. The other equalities of two entries may
// be copies in other units, or else a line through timestamps. A small model is also tried with them all.
func (s *search) findTies() (all []*ties) {
	var copies, others [][2]Term
	inCone := s.InCone() // such a row has equal limits, but is no equality
	for i, limit := range s.RowLower {
		columns, values := s.A.Row(i)
		if len(columns) != 2 || limit != s.RowUpper[i] || inCone[i] {
			continue
		}
		switch pair := [2]Term{{columns[0], values[0]}, {columns[1], values[1]}}; {
		case !s.free(pair[0].Column) && !s.free(pair[1].Column):
		case limit == 0 || math.Abs(pair[0].Factor) == math.Abs(pair[1].Factor):
			copies = append(copies, pair)
		default:
			others = append(others, pair)
		}
	}
	if copies != nil {
		all = append(all, s.tie(copies))
	}
	if others != nil && workPerEntry*s.Entries() <= leastWork {
		all = append(all, s.tie(append(copies, others...)))
	}
	return all
}

func (s *search) tie(equalities [][2]Term) *ties {
	t := &ties{leaders: make([]Term, len(s.Cost))}
	for j := range t.leaders {
		t.leaders[j] = Term{j, 1}
	}
	for _, pair := range equalities {
		leader, follower := t.follow(pair[0].Column, pair[0].Factor), t.follow(pair[1].Column, pair[1].Factor)
		// A shifted copy that is in no other row had better follow. As the leader, it would leave the shift in all the others' rows.
		if !s.free(follower.Column) || s.free(leader.Column) && s.hashes[leader.Column] == 0 && s.hashes[follower.Column] != 0 {
			leader, follower = follower, leader
		}
		ratio := -leader.Factor / follower.Factor
		if leader.Column != follower.Column && s.free(follower.Column) && ratio != 0 && math.Abs(ratio) <= math.MaxFloat64 {
			t.leaders[follower.Column] = Term{leader.Column, ratio}
		}
	}
	return t
}

// follow restates an entry of column j as one of the variable at the end of its chain of leaders. It shortens the chain.
func (t *ties) follow(j int, entry float64) Term {
	for t.leaders[j].Column != j {
		own := &t.leaders[j]
		next := t.leaders[own.Column]
		*own = Term{next.Column, own.Factor * next.Factor}
		j, entry = own.Column, entry*own.Factor
	}
	return Term{j, entry}
}

// merged returns the search of a tidy program, in which each follower's column has been added to its leader's. If an entry
// overflows, it is a search that finds nothing.
func (s *search) merged(t *ties) *search {
	p, m := s.Program, *s.Program
	m.Cost, m.Lower, m.Upper = make([]float64, len(p.Cost)), slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, cost := range p.Cost {
		moved := t.follow(j, cost)
		m.Cost[moved.Column] += moved.Factor
		if moved.Column != j {
			m.Lower[j], m.Upper[j] = 0, 0
		}
	}
	var err error
	if m.A, err = t.mergeColumns(p.A); err == nil && p.Q != nil {
		m.Q, err = t.mergeColumns(p.Q)
	}
	if err != nil {
		return &search{Program: &program.Program{A: new(sparse.CSR)}}
	}
	return newSearch(&m)
}

// mergeColumns leaves out zeros, and the ties themselves: the rows whose several columns come to one.
func (t *ties) mergeColumns(a *sparse.CSR) (*sparse.CSR, error) {
	height, width := a.Dims()
	starts, columns, values := make([]int, 1, height+1), make([]int, 0, a.NNZ()), make([]float64, 0, a.NNZ())
	after := make([]int, width) // the place after a column's latest entry
	for i := range height {
		first := len(columns)
		given, entries := a.Row(i)
		only, several := -1, false
		for k, j := range given {
			if entries[k] == 0 {
				continue
			}
			only, several = j, several || only >= 0 && only != j
			moved := t.follow(j, entries[k])
			if at := after[moved.Column]; at > first {
				values[at-1] += moved.Factor
				continue
			}
			columns, values = append(columns, moved.Column), append(values, moved.Factor)
			after[moved.Column] = len(columns)
		}
		if several && len(columns) == first+1 {
			after[columns[first]] = 0
			columns, values = columns[:first], values[:first]
		}
		starts = append(starts, len(columns))
	}
	return sparse.NewCSR(height, width, starts, columns, values)
}

// withFollowers restates directions of the merged program for the given one.
func (t *ties) withFollowers(directions []Direction) []Direction {
	if t.followers == nil {
		t.followers = map[int][]Term{}
		for j := range t.leaders {
			if leader := t.follow(j, 1); leader.Column != j {
				t.followers[leader.Column] = append(t.followers[leader.Column], Term{j, leader.Factor})
			}
		}
	}
	for k, leaders := range directions {
		var whole Direction
		for _, leader := range leaders {
			for _, follower := range t.followers[leader.Column] {
				whole = append(whole, Term{follower.Column, follower.Factor * leader.Factor})
			}
			whole = append(whole, leader)
		}
		directions[k] = whole
	}
	return directions
}
