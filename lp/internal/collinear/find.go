// Package collinear finds columns that are nearly parallel, and replaces them by combinations that are not.
//
// A line through timestamps has a column of ones beside a column of 1,700,000,000 + k. They differ by 1e-9 of their
// size, so the solution is about 1e9 long and no tolerance can tell it from others. The second column less
// 1,700,000,000 times the first is just k, and with that in its place the model is easy.
package collinear

import (
	"math"
	"math/bits"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// A Direction is a combination of columns in which most of each cancels. It is scaled so that what is left is near 1.
// Its last term is the column that it replaces, and no earlier direction has that column.
type Direction []Term

// A Term is one column of a direction.
type Term struct {
	Column int
	Factor float64
}

// Find returns the directions of a program, or nil if it has none. It looks among the columns that have the same
// pattern, and failing that among all the free ones. Rows of one entry are only bounds, and do not count.
func Find(p *program.Program) (all []Direction) {
	if p.Ranks != nil || uniform(p) {
		return nil
	}
	s := search{Program: p, work: max(workPerEntry*p.A.NNZ(), leastWork)}
	hashes := patternHashes(p)
	for _, block := range s.gather(samePatterns(hashes)) {
		all = append(all, s.eliminate(block)...)
	}
	if all != nil {
		return all
	}
	var free []int
	for j, hash := range hashes {
		if hash != 0 && s.free(j) {
			free = append(free, j)
		}
	}
	if slices.ContainsFunc(free, func(j int) bool { return hashes[j] != hashes[free[0]] }) {
		for _, block := range s.gather([][]int{free}) {
			all = append(all, s.eliminate(block)...)
		}
	}
	return all
}

type search struct {
	*program.Program
	work int // that is left
}

func (s *search) free(j int) bool { return math.IsInf(s.Lower[j], 0) && math.IsInf(s.Upper[j], 0) }

// uniform reports whether all entries have one size. Columns of such a matrix are equal or far apart.
func uniform(p *program.Program) bool {
	size := 0.0
	for i := range p.RowLower {
		_, values := p.A.Row(i)
		for _, v := range values {
			if math.Abs(v) != size && size != 0 {
				return false
			}
			size = math.Abs(v)
		}
	}
	return true
}

// patternHashes returns a hash of each column's rows. It is 0 for a column that is fixed, or has under two.
func patternHashes(p *program.Program) []uint64 {
	const golden, countBits = 0x9e3779b97f4a7c15, 32
	hashes := make([]uint64, len(p.Cost))
	for i := range p.RowLower {
		columns, _ := p.A.Row(i)
		if len(columns) < 2 {
			continue
		}
		word := uint64(i+1) * golden
		word = (word^word>>29)*golden>>countBits<<countBits | 1 // the low half counts the rows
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

// A block is some columns, as a dense matrix of the rows in which any has an entry.
type block struct {
	columns, rows []int
	values        []float64 // row by row
}

func (b *block) row(r int) []float64 { return b.values[r*len(b.columns):][:len(b.columns)] }

// gather returns the blocks of those groups that can move far, and that there is work left for.
func (s *search) gather(groups [][]int) (blocks []*block) {
	type slot struct{ block, column int32 }
	var slots []slot // by column; blocks count from 1
	for _, group := range groups {
		if !s.worthTrying(group) {
			continue
		}
		if slots == nil {
			slots = make([]slot, len(s.Cost))
		}
		blocks = append(blocks, &block{columns: group})
		for k, j := range group {
			slots[j] = slot{int32(len(blocks)), int32(k)}
		}
	}
	for i := 0; i < len(s.RowLower) && blocks != nil; i++ {
		columns, values := s.A.Row(i)
		for k, j := range columns {
			if slots[j].block == 0 || len(columns) < 2 {
				continue
			}
			b := blocks[slots[j].block-1]
			if len(b.rows) == 0 || b.rows[len(b.rows)-1] != i {
				if s.work -= len(b.columns); s.work < 0 {
					return nil
				}
				b.rows = append(b.rows, i)
				b.values = append(b.values, make([]float64, len(b.columns))...)
			}
			b.row(len(b.rows) - 1)[slots[j].column] += values[k]
		}
	}
	return blocks
}

// worthTrying reports whether some variable of a group can move far, and takes its elimination off the work that is left.
func (s *search) worthTrying(group []int) bool {
	size := float64(len(group))
	cost := (2*size + spareRows) * size * size / 2
	if cost > float64(s.work)/2 || !slices.ContainsFunc(group, func(j int) bool { return s.Upper[j]-s.Lower[j] > farReach }) {
		return false
	}
	s.work -= int(cost)
	return true
}
