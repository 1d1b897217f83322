package program

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/sparse"
)

// Unrotated holds a program's rows as they were before its rotated cones were rotated into plain ones. That rotation
// rounds, and can lose the smaller side of a cone altogether.
type Unrotated struct {
	A      *sparse.CSR
	Apexes []float64
}

// Rotate takes a cone's first two entries from the sides of a rotated cone to a plain one. It undoes itself.
func Rotate(v []float64) { v[0], v[1] = (v[0]+v[1])/math.Sqrt2, (v[0]-v[1])/math.Sqrt2 }

// A SidedCone reads 2·u·v ≥ ‖w‖² with u, v ≥ 0. Its sides are the rows First and Second, and w is the rest. If those are
// the same row, it reads u ≥ ‖w‖.
//
// A modelling library writes ‖w‖² ≤ t as ‖(t − 1, 2w)‖ ≤ t + 1. If t is huge, the first two rows agree to many digits, and
// if it is tiny they hide it. Their sum and their difference do neither, and each has a unit of its own.
type SidedCone struct {
	Cone
	Second int
	// The sides are these factors times the sum and the difference of the plain cone's two rows.
	ofSum, ofDifference float64
}

// IsSide reports whether a row of the cone is u or v.
func (c SidedCone) IsSide(row int) bool { return row == c.First || row == c.Second }

// Reach returns the longest w that the sides allow, in a vector of rows. A negative side counts as 0.
func (c SidedCone) Reach(rows []float64) float64 {
	u, v := max(rows[c.First], 0), max(rows[c.Second], 0)
	if c.Second == c.First {
		return u
	}
	return math.Sqrt(2*u) * math.Sqrt(v)
}

// Length returns ‖w‖.
func (c SidedCone) Length(rows []float64) float64 {
	squares := 0.0
	for k, w := range c.Of(rows) {
		if !c.IsSide(c.First + k) {
			squares += float64(w * w)
		}
	}
	return math.Sqrt(squares)
}

// ToSides turns the multipliers of the plain cone into those of its sides, in place.
func (c SidedCone) ToSides(y []float64) {
	if c.Second == c.First {
		return
	}
	small, large := &y[c.First], &y[c.Second]
	*small, *large = (*small+*large)/(2*c.ofSum), (*small-*large)/(2*c.ofDifference)
	if *small < *large { // both are at most 0
		small, large = large, small
	}
	// The smaller has only the digits that the larger leaves it. On the boundary, w tells it better.
	const rounding = 0x1p-48
	if length := c.Length(y); *large < 0 {
		if boundary := float64(length / *large * length / 2); *small > boundary+float64(rounding**large) {
			*small = boundary
		}
	}
}

// FromSides undoes ToSides.
func (c SidedCone) FromSides(y []float64) {
	if c.Second != c.First {
		sum, difference := float64(c.ofSum*y[c.First]), float64(c.ofDifference*y[c.Second])
		y[c.First], y[c.Second] = sum+difference, sum-difference
	}
}

// Sides returns the program's cones with their sides, and its rows in those terms. Those come as a program without
// cones, in which each of their rows equals its apex. The error is for numbers that overflow.
func (m *Program) Sides() (rows *Program, cones []SidedCone, err error) {
	rows = new(*m)
	rows.Cones, rows.Unrotated, rows.RowLower, rows.RowUpper = nil, nil, slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	if m.Unrotated != nil {
		rows.A = m.Unrotated.A
	}
	dense := make([]float64, len(m.Cost))
	var paired []SidedCone
	for _, plain := range m.Cones {
		c := SidedCone{Cone: plain}
		u, v := 0.0, 0.0 // the apexes of the sides
		if plain.Kind == Rotated {
			c.Second, c.ofSum, c.ofDifference = c.First+1, 1/math.Sqrt2, 1/math.Sqrt2
			u, v = m.Unrotated.Apexes[c.First], m.Unrotated.Apexes[c.Second]
		} else if c.Second, _ = likeHead(plain, m.member, dense); c.Second != c.First {
			c.ofSum, c.ofDifference = 1, 0.5
			u, v = m.RowLower[c.First]+m.RowLower[c.Second], (m.RowLower[c.First]-m.RowLower[c.Second])/2
			paired = append(paired, c)
		}
		if c.Second != c.First {
			rows.RowLower[c.First], rows.RowUpper[c.First], rows.RowLower[c.Second], rows.RowUpper[c.Second] = u, u, v, v
		}
		cones = append(cones, c)
	}
	if paired != nil {
		rows.A, err = sumsAndDifferences(rows.A, paired)
	}
	return rows, cones, err
}

// A member is a cone's row: a factor times some entries, less an apex. It leaves out the entries of one column, unless that is −1.
type member struct {
	columns      []int
	values       []float64
	without      int
	factor, apex float64
}

func (m *Program) member(i int) member {
	columns, values := m.A.Row(i)
	return member{columns, values, -1, 1, m.RowLower[i]}
}

// likeHead returns the row of a cone that has the most in common with its first, or the first if none has anything. It also
// returns how much that is, where each number that they share counts 1. Dense is room for a row of zeros.
func likeHead(c Cone, memberAt func(row int) member, dense []float64) (best int, most float64) {
	// likeness is 1 for numbers of one size, and falls as they part.
	likeness := func(a, b float64) float64 {
		if a, b = math.Abs(a), math.Abs(b); a == 0 || b == 0 {
			return 0
		}
		return min(a, b) / max(a, b)
	}
	head := memberAt(c.First)
	for k, j := range head.columns {
		if j != head.without {
			dense[j] += float64(head.factor * head.values[k])
		}
	}
	best = c.First
	for i := c.First + 1; i < c.First+c.Size; i++ {
		row := memberAt(i)
		common := likeness(head.apex, row.apex)
		for k, j := range row.columns {
			if dense[j] != 0 && j != row.without {
				common += likeness(dense[j], row.factor*row.values[k])
			}
		}
		if common > most {
			best, most = i, common
		}
	}
	for _, j := range head.columns {
		dense[j] = 0
	}
	return best, most
}

// sumsAndDifferences returns the matrix with two rows of each of some cones replaced by their sides.
func sumsAndDifferences(a *sparse.CSR, cones []SidedCone) (*sparse.CSR, error) {
	rows, cols := a.Dims()
	sideOf := make([]*SidedCone, rows)
	for k := range cones {
		sideOf[cones[k].First], sideOf[cones[k].Second] = &cones[k], &cones[k]
	}
	var entries coo.List
	a.DoNonZero(func(i, j int, v float64) {
		c := sideOf[i]
		if c == nil {
			entries.Add(i, j, v)
			return
		}
		entries.Add(c.First, j, c.ofSum*v)
		if i == c.Second {
			v = -v
		}
		entries.Add(c.Second, j, c.ofDifference*v)
	})
	sides := coo.Compress(rows, entries.All)
	return sparse.NewCSR(rows, cols, sides.Starts, sides.Columns, sides.Values)
}
