package collinear

import "slices"

// A block is some columns, as a dense matrix of the rows in which any has an entry.
type block struct {
	columns, rows []int
	values        []float64 // row by row
	exponents     []float32 // that even out the rows, or nil until they are needed
}

func (b *block) row(r int) []float64 { return b.values[r*len(b.columns):][:len(b.columns)] }

// gather returns the blocks of those groups that can move far, and that there is work left for. They are of the rows
// up to a height.
func (s *search) gather(groups [][]int, height int) (blocks []*block) {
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
	for i := 0; i < height && blocks != nil; i++ {
		columns, values := s.row(i)
		for k, j := range columns {
			if slots[j].block == 0 || values[k] == 0 {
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
	for _, b := range blocks {
		if height == s.height() {
			b.addCosts(s.cost, height-1)
		}
	}
	return blocks
}

// addCosts appends the costs as a row, if some column is in only one other.
func (b *block) addCosts(cost func(j int) float64, row int) {
	heights := make([]int, len(b.columns))
	for at, v := range b.values {
		if v != 0 {
			heights[at%len(heights)]++
		}
	}
	if !slices.Contains(heights, 1) {
		return
	}
	b.rows = append(b.rows, row)
	for _, j := range b.columns {
		b.values = append(b.values, cost(j))
	}
}

// worthTrying reports whether some variable of a group can move far, outside any cone. It takes its elimination off the work that is left.
func (s *search) worthTrying(group []int) bool {
	size := float64(len(group))
	cost := (2*size + spareRows) * size * size / 2
	if cost > float64(s.work)/2 || !slices.ContainsFunc(group, func(j int) bool { return s.movesFar(j) && !s.isMember(j) }) {
		return false
	}
	s.work -= int(cost)
	return true
}

// sample returns some of the block's rows. They are evenly spaced, with a few more for any column that those miss.
func (b *block) sample() (rows []int) {
	size := min(len(b.rows), 2*len(b.columns)+spareRows)
	met := make([]int, len(b.columns))
	take := func(r int) {
		rows = append(rows, r)
		for k, v := range b.row(r) {
			if v != 0 {
				met[k]++
			}
		}
	}
	for k := range size {
		take(int(int64(k) * int64(len(b.rows)-1) / int64(max(size-1, 1))))
	}
	for k := range b.columns {
		for r := 0; r < len(b.rows) && met[k] < 2 && size < len(b.rows); r++ {
			if b.row(r)[k] != 0 && !slices.Contains(rows, r) {
				take(r)
			}
		}
	}
	return rows
}

func (b *block) direction(factors []float64, scale float64) (d Direction) {
	for k, factor := range factors {
		if factor != 0 {
			d = append(d, Term{b.columns[k], factor * scale})
		}
	}
	return d
}
