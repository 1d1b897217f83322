// Package collinear finds columns that are nearly parallel, and replaces them by combinations that are not.
//
// A line through timestamps has a column of ones beside a column of 1,700,000,000 + k. They differ by 1e-9 of their
// size, so the solution is about 1e9 long and no tolerance can tell it from others. The second column less
// 1,700,000,000 times the first is just k, and with that in its place the model is easy.
package collinear

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// A Direction is a combination of columns in which most of each cancels. It is scaled so that what is left is near 1.
// Its last term is the column that it replaces, and no earlier direction has that column.
type Direction []Term

// A Term is one column of a direction.
type Term struct {
	Column int
	Factor float64
}

// Find returns the directions of a canonical program, or nil if it has none.
func Find(p *program.Program) []Direction {
	directions, _ := find(p)
	return directions
}

func find(p *program.Program) ([]Direction, reading) {
	s := newSearch(p)
	if p.Ranks != nil || s.spread <= 1 && !couples(p.Q) { // such columns are equal or far apart
		return nil, s.read
	}
	findings := s.look()
	for _, t := range s.findTies() {
		merged := s.merged(t)
		for _, f := range merged.look() {
			findings = append(findings, finding{t.withFollowers(f.directions), tiedWorth * f.worth})
		}
		s.inherit(merged, t)
	}
	return choose(findings), s.read
}

// A finding is the directions of one block. Its worth sums the cubes of the digits that they cancel, so that one deep
// direction outweighs several shallow ones.
type finding struct {
	directions []Direction
	worth      int
}

// choose returns the directions of the findings that are worth most, and share no column.
func choose(findings []finding) (chosen []Direction) {
	slices.SortStableFunc(findings, func(a, b finding) int { return cmp.Compare(b.worth, a.worth) })
	taken := map[int]bool{}
	for _, f := range findings {
		terms := slices.Concat(f.directions...)
		if slices.ContainsFunc(terms, func(t Term) bool { return taken[t.Column] }) {
			continue
		}
		for _, t := range terms {
			taken[t.Column] = true
		}
		chosen = append(chosen, f.directions...)
	}
	return chosen
}

// couples reports whether there is a Q with an entry off its diagonal.
func couples(q *sparse.CSR) (off bool) {
	if q != nil {
		q.DoNonZero(func(i, j int, _ float64) { off = off || i != j })
	}
	return off
}

// look searches among the columns that have the same pattern, among those that shadow each other, and among all that are free.
func (s *search) look() (findings []finding) {
	s.hashes = patternHashes(s.Program)
	among := func(groups [][]int, height int) {
		s.work = max(workPerEntry*s.Entries(), leastWork)
		for _, block := range s.gather(groups, height) {
			if f := s.eliminate(block); f.directions != nil {
				findings = append(findings, f)
			}
		}
	}
	shadows := s.shadowGroups()
	among(samePatterns(s.hashes), len(s.RowLower))
	among(shadows, s.height())
	if free := s.freeGroup(); slices.ContainsFunc(free, func(j int) bool { return s.hashes[j] != s.hashes[free[0]] }) {
		among([][]int{free}, len(s.RowLower))
		if s.Q != nil && s.Q.NNZ() > 0 {
			among([][]int{free}, s.height()-1)
		}
	}
	if s.Cones != nil && s.spread >= 1/amongFree {
		// Two columns may differ only in rows of one entry. Where those are in cones, they are more than bounds.
		s.inCone = s.InCone()
		among(shadows, s.height())
	}
	return findings
}

type search struct {
	*program.Program
	hashes  []uint64 // of each column's pattern in A
	spread  float64  // the largest entry of A over the smallest
	inCone  []bool   // marks the rows that count although they have one entry, or is nil
	members []bool   // nil until it is needed
	numbers []int32  // room to number the columns of a block's rows from 1, or nil
	read    reading
	work    int // that is left
}

func newSearch(p *program.Program) *search {
	return &search{Program: p, spread: spread(p.A), read: reading{costs: make([]bool, len(p.Cost))}}
}

// height counts the rows of A, then those of Q, and last the costs as one more.
func (s *search) height() int {
	if s.Q == nil {
		return len(s.RowLower) + 1
	}
	return len(s.RowLower) + len(s.Cost) + 1
}

// isCosts reports whether a row is that last one. It counts only for a column that is in one other, which would
// otherwise be shadowed by everything there.
func (s *search) isCosts(i int) bool { return i == s.height()-1 }

// entries returns those of a row of A or of Q.
func (s *search) entries(i int) (columns []int, values []float64) {
	switch {
	case i < len(s.RowLower):
		return s.A.Row(i)
	case !s.isCosts(i):
		return s.Q.Row(i - len(s.RowLower))
	}
	return nil, nil
}

// row is entries, but a row of one entry only bounds or weighs its variable, and counts as empty.
func (s *search) row(i int) (columns []int, values []float64) {
	if columns, values = s.entries(i); len(columns) < 2 && (i >= len(s.inCone) || !s.inCone[i]) {
		return nil, nil
	}
	return columns, values
}

func (s *search) free(j int) bool { return math.IsInf(s.Lower[j], 0) && math.IsInf(s.Upper[j], 0) }

// isMember reports whether a variable is by itself a member of a cone.
func (s *search) isMember(j int) bool {
	if s.Cones == nil {
		return false
	}
	if s.members == nil {
		s.members = make([]bool, len(s.Cost))
		for _, c := range s.Cones {
			for i := c.First; i < c.First+c.Size; i++ {
				if columns, _ := s.A.Row(i); len(columns) == 1 {
					s.members[columns[0]] = true
				}
			}
		}
	}
	return s.members[j]
}

func (s *search) movesFar(j int) bool { return s.Upper[j]-s.Lower[j] > farReach }

// freeGroup returns the free columns. Those that a row of their own bounds or weighs come last. They are often one to a
// row, and would use up the pivots.
func (s *search) freeGroup() []int {
	var free, held []int
	var hasOwnRow []bool
	for j, hash := range s.hashes {
		if !s.free(j) || hash == 0 && s.Q == nil && s.cost(j) != 0 {
			continue
		}
		if hasOwnRow == nil {
			hasOwnRow = s.ownRows()
		}
		switch {
		case !hasOwnRow[j]:
			free = append(free, j)
		case hash != 0:
			held = append(held, j)
		}
	}
	return append(free, held...)
}

// ownRows reports of each column whether it is alone in some row of A or of Q.
func (s *search) ownRows() []bool {
	alone := make([]bool, len(s.Cost))
	for i := range s.height() - 1 {
		if columns, _ := s.entries(i); len(columns) == 1 {
			alone[columns[0]] = true
		}
	}
	return alone
}

// shadowGroups returns the groups that shadows join. In each the shorter columns come first, so that they are taken off the longer.
func (s *search) shadowGroups() (groups [][]int) {
	parent := map[int]int{}
	root := func(j int) int {
		if _, known := parent[j]; !known {
			parent[j] = j
		}
		for parent[j] != j {
			parent[j], j = parent[parent[j]], parent[parent[j]]
		}
		return j
	}
	s.shadows(func(j, k int) {
		joined := root(k)
		parent[root(j)] = joined
	})
	groupOf := map[int]int{}
	for _, j := range slices.Sorted(maps.Keys(parent)) {
		k, known := groupOf[root(j)]
		if !known {
			k = len(groups)
			groupOf[root(j)], groups = k, append(groups, nil)
		}
		groups[k] = append(groups[k], j)
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(j, k int) int { return cmp.Compare(uint32(s.hashes[j]), uint32(s.hashes[k])) })
	}
	return groups
}

// spread returns the size of a matrix's largest entry over that of its smallest, or 0 if it has none.
func spread(a *sparse.CSR) float64 {
	_, _, values := (*layout.CSR)(a).Arrays()
	smallest, largest := math.Inf(1), 0.0
	for _, v := range values {
		if v = math.Abs(v); v > largest {
			largest = v
		}
		if v < smallest && v != 0 {
			smallest = v
		}
	}
	return largest / smallest
}

// patternHashes returns a hash of each column's rows. Its low half is their number. It is 0 for a column that is fixed, or has under two.
func patternHashes(p *program.Program) []uint64 {
	const golden, countBits = 0x9e3779b97f4a7c15, 32
	hashes := make([]uint64, len(p.Cost))
	for i := range p.RowLower {
		columns, _ := p.A.Row(i)
		if len(columns) < 2 {
			continue
		}
		word := uint64(i+1) * golden
		word = (word^word>>29)*golden>>countBits<<countBits | 1
		for _, j := range columns {
			hashes[j] += word
		}
	}
	for j, hash := range hashes {
		if uint32(hash) < 2 || p.Lower[j] == p.Upper[j] {
			hashes[j] = 0
		}
	}
	return hashes
}

// samePatterns returns the groups of two or more columns that have one hash, other than 0.
func samePatterns(hashes []uint64) (groups [][]int) {
	shift := 64 - bits.Len(uint(2*len(hashes)))
	table := make([]int32, 1<<(64-shift)) // one more than the first column with a hash
	groupOf := map[int32]int{}
	for j, hash := range hashes {
		if hash == 0 {
			continue
		}
		at := int(hash >> shift)
		for table[at] != 0 && hashes[table[at]-1] != hash {
			at = (at + 1) % len(table)
		}
		first := table[at] - 1
		if first < 0 {
			table[at] = int32(j + 1)
			continue
		}
		k, known := groupOf[first]
		if !known {
			k = len(groups)
			groupOf[first], groups = k, append(groups, []int{int(first)})
		}
		groups[k] = append(groups[k], j)
	}
	return groups
}
