package program

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/sparse"
)

// Inlined is a program whose cones no longer reach their members through variables of their own. A cone of variables, or
// ‖w‖ ≤ s ≤ h, hides that two of its members agree to many digits, and so hides its sides.
type Inlined struct {
	*Program
	// Links defined those variables. Their rows are left empty, and their multipliers have moved to the cones. Of a chain of
	// them, the nearest to the cone comes first.
	Links []Link
}

// A Link is a row that defines a variable, by holding at its Limit. The variable is in only one other row, its User.
type Link struct {
	Row, Variable, User int
	Limit               float64
	// The variable's entries in the two rows.
	entry, use float64
}

// Relink gives the variables of some links their values, and their rows their multipliers, in a point or a ray.
func (m *Program) Relink(links []Link, z Point, ray bool) {
	for k := 0; k < len(links) && z.Y != nil; k++ {
		l := links[k]
		z.Y[l.Row] = -l.use * z.Y[l.User] / l.entry
	}
	for k := len(links) - 1; k >= 0 && z.X != nil; k-- {
		l := links[k]
		var rest exact.Sum
		if z.X[l.Variable] = 0; !ray {
			rest.AddProduct(-1, l.Limit)
		}
		columns, values := m.A.Row(l.Row)
		for at, j := range columns {
			rest.AddProduct(values[at], z.X[j])
		}
		z.X[l.Variable] = -rest.Value() / l.entry
	}
}

// Inline returns the program with such variables written out in the plain cones that this gives sides, or nil if there are
// none. The error is for numbers that overflow.
func (m *Program) Inline() (*Inlined, error) {
	links := m.links()
	if links == nil {
		return nil, nil
	}
	written := func(i int) member {
		l := links[i]
		if l.factor == 0 {
			return m.member(i)
		}
		columns, values := m.A.Row(l.row)
		return member{columns, values, l.variable, l.factor, m.RowLower[i] + l.shift}
	}
	dense, some := make([]float64, len(m.Cost)), false
	for _, c := range m.Cones {
		_, before := likeHead(c, m.member, dense)
		if _, after := likeHead(c, written, dense); before < alike && after >= alike {
			some = true
		} else {
			clear(links[c.First:][:c.Size])
		}
	}
	if !some {
		return nil, nil
	}
	in := &Inlined{Program: new(*m)}
	in.RowLower, in.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	for i, l := range links {
		if l.factor != 0 {
			in.RowLower[i], in.RowUpper[i], in.Links = written(i).apex, written(i).apex, append(in.Links, l.via...)
		}
	}
	for _, l := range in.Links {
		in.RowLower[l.Row], in.RowUpper[l.Row] = math.Inf(-1), math.Inf(1)
	}
	var err error
	if in.A, err = withLinks(m.A, links); err == nil && m.Unrotated != nil {
		in.Unrotated = new(*m.Unrotated)
		in.Unrotated.A, err = withLinks(m.Unrotated.A, links)
	}
	if err != nil {
		return nil, err
	}
	return in, nil
}

// alike is the likeness of two rows that share a number, but for its last digits.
const alike = 0.999

// A chain of links defines a cone's member as a factor times the rest of another row, with a shift of its apex. A factor of 0 is no chain.
type chain struct {
	row, variable int
	factor, shift float64
	// via are all the links that it has passed through.
	via []Link
}

// uses are a column's entries, if it has up to two. Count is 3 if it has more.
type uses struct {
	rows   [2]int
	values [2]float64
	count  int
}

func (u *uses) add(row int, value float64) {
	switch {
	case u.count > 2:
	case u.count == 2:
		u.count++
	default:
		u.rows[u.count], u.values[u.count], u.count = row, value, u.count+1
	}
}

// links follows each row of a plain cone for as long as that is one free variable, which costs nothing and is in only one other
// row. It is nil if no row leads anywhere.
func (m *Program) links() (links []chain) {
	taken, columns := m.InCone(), make([]uses, len(m.Cost))
	m.A.DoNonZero(func(i, j int, v float64) { columns[j].add(i, v) })
	follow := func(l chain, isHead bool) (next chain, found bool) {
		j := m.soleColumn(l.row, l.variable)
		if j < 0 || columns[j].count != 2 || !m.onlyPassesOn(j) {
			return l, false
		}
		u, own := &columns[j], 0
		if u.rows[1] == l.row {
			own = 1
		}
		r, factor := u.rows[1-own], -l.factor*u.values[own]/u.values[1-own]
		// An inequality defines only a head, and only by the limit that holds that down.
		limit, other := m.RowUpper[r], m.RowLower[r]
		if factor > 0 {
			limit, other = other, limit
		}
		defines := limit == other || isHead && !math.IsInf(limit, 0) && math.IsInf(other, 0)
		if taken[r] || !defines || factor == 0 || !(math.Abs(factor) <= math.MaxFloat64) {
			return l, false
		}
		taken[r] = true
		return chain{r, j, factor, l.shift + float64(factor*limit), append(l.via, Link{r, j, l.row, limit, u.values[1-own], u.values[own]})}, true
	}
	for _, c := range m.Cones {
		for i := c.First; i < c.First+c.Size && c.Kind == SecondOrder; i++ {
			l := chain{row: i, variable: -1, factor: 1}
			for found := true; found; {
				l, found = follow(l, i == c.First)
			}
			if l.via != nil && links == nil {
				links = make([]chain, len(m.RowLower))
			}
			if l.via != nil {
				links[i] = l
			}
		}
	}
	return links
}

// soleColumn returns the one in which a row has entries, apart from a given one, or else −1.
func (m *Program) soleColumn(row, without int) (sole int) {
	columns, values := m.A.Row(row)
	sole = -1
	for k, j := range columns {
		if values[k] == 0 || j == without {
			continue
		}
		if sole >= 0 && j != sole {
			return -1
		}
		sole = j
	}
	return sole
}

func (m *Program) onlyPassesOn(j int) bool {
	if m.Q != nil {
		if _, values := m.Q.Row(j); slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			return false
		}
	}
	return m.Cost[j] == 0 && math.IsInf(m.Lower[j], -1) && math.IsInf(m.Upper[j], 1)
}

func withLinks(a *sparse.CSR, links []chain) (*sparse.CSR, error) {
	rows, cols := a.Dims()
	var entries coo.List
	emptied := make([]bool, rows)
	for _, l := range links {
		for _, via := range l.via {
			emptied[via.Row] = true
		}
	}
	for i, l := range links {
		if emptied[i] {
			continue
		}
		if l.factor == 0 {
			l = chain{row: i, variable: -1, factor: 1}
		}
		columns, values := a.Row(l.row)
		for k, j := range columns {
			if j != l.variable && values[k] != 0 {
				entries.Add(i, j, l.factor*values[k])
			}
		}
	}
	written := coo.Compress(rows, entries.All)
	return sparse.NewCSR(rows, cols, written.Starts, written.Columns, written.Values)
}
