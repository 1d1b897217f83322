package collinear

import "math"

// One column shadows another if it is nearly a multiple of that wherever that has an entry. Their patterns need not be
// the same. A column of timestamps shadows the intercept, and each column of a one-hot group.

// probes are a few of the rows in which a column has an entry: its first ones and its last.
type probes struct {
	rows  [mostProbes]int32
	count int32
}

func (p *probes) add(row int) {
	at := p.count
	if at >= mostProbes {
		at = mostProbes/2 + at%(mostProbes/2)
	}
	p.rows[at], p.count = int32(row), p.count+1
}

// shadowed reports of each column whether it is worth looking for others that shadow it. That is so if it is free, and in no cone. Any
// other must be able to move far, and be dwarfed by some entry in each of its rows.
func (s *search) shadowed() (worth []bool) {
	worth = make([]bool, len(s.Cost))
	for j := range worth {
		worth[j] = s.free(j) && !s.isMember(j) || !s.free(j) && s.spread >= dwarfing && s.hashes[j] != 0 && s.movesFar(j)
	}
	for i := 0; i < len(s.RowLower) && s.spread >= dwarfing; i++ {
		columns, values := s.row(i)
		largest := 0.0
		for _, v := range values {
			if v = math.Abs(v); v > largest {
				largest = v
			}
		}
		for k, j := range columns {
			if worth[j] && dwarfing*math.Abs(values[k]) > largest && !s.free(j) {
				worth[j] = false
			}
		}
	}
	return worth
}

// shadows calls join for each column, and each that shadows it in the rows that are probed.
func (s *search) shadows(join func(j, k int)) {
	var sources []int
	place := make([]int32, len(s.Cost)) // among the sources, from 1
	for j, worth := range s.shadowed() {
		if worth {
			sources = append(sources, j)
			place[j] = int32(len(sources))
		}
	}
	if sources == nil {
		return
	}
	all := make([]probes, len(sources))
	for i := range s.height() {
		columns, values := s.row(i)
		for k, j := range columns {
			if place[j] != 0 && values[k] != 0 {
				all[place[j]-1].add(i)
			}
		}
	}
	c := comparison{search: s, work: max(workPerEntry*s.Entries(), leastWork), dense: make([]float64, len(s.Cost))}
	for k, j := range sources {
		p := all[k]
		if p.count == 0 || p.count == 1 && s.cost(j) == 0 {
			continue
		}
		multiples := c.multiples(j, p.rows[:min(p.count, mostProbes)])
		// If a whole long row shadows the column, its few rows are copies of one. Beside a slack, a short row will do.
		first, _ := s.row(int(p.rows[0]))
		oneRow := p.count == 1 || p.count <= mostProbes/2 && (len(first) > mostProbes || !s.free(j)) && len(multiples) == len(first)-1
		for _, other := range multiples {
			if !oneRow || nearly(s.cost(other.Column), other.Factor*s.cost(j), inMostRows) {
				join(j, other.Column)
			}
		}
	}
}

// A comparison is the room to compare rows, and the work that is left for that.
type comparison struct {
	*search
	work  int
	dense []float64
	found []Term
}

// multiples returns the columns that are nearly one multiple of column j in all of some rows.
func (c *comparison) multiples(j int, rows []int32) []Term {
	found := c.found[:0]
	for at, i := range rows {
		columns, values := c.row(int(i))
		if len(columns) > c.work {
			return nil
		}
		c.work -= len(columns)
		for k, other := range columns {
			c.dense[other] += values[k]
		}
		if at == 0 {
			found = c.allBut(j, columns, found)
		} else {
			found = c.stillMultiples(j, found)
		}
		for _, other := range columns {
			c.dense[other] = 0
		}
		if c.found = found; len(found) == 0 {
			break
		}
	}
	return found
}

// allBut appends each other column of the dense row, with its entry over that of column j.
func (c *comparison) allBut(j int, columns []int, found []Term) []Term {
	inverse := 1 / c.dense[j]
	for _, other := range columns {
		if other != j && c.dense[other] != 0 && c.Lower[other] != c.Upper[other] {
			found = append(found, Term{other, c.dense[other] * inverse})
		}
	}
	return found
}

// stillMultiples keeps those of the terms that fit the dense row too.
func (c *comparison) stillMultiples(j int, terms []Term) (kept []Term) {
	kept = terms[:0]
	for _, t := range terms {
		if nearly(c.dense[t.Column], t.Factor*c.dense[j], shadowing) {
			kept = append(kept, t)
		}
	}
	return kept
}

// nearly reports whether b is within a fraction of a.
func nearly(a, b, fraction float64) bool { return math.Abs(a-float64(b)) < fraction*math.Abs(a) }
