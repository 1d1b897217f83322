package program

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp/internal/cone"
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

// A SidedCone is a cone in its own units: see [cone.SecondOrder]. Second is the row of its second side, or First if it has none.
type SidedCone struct {
	Cone
	Second int
	Sided  cone.Shape
}

// IsSide reports whether a row of the cone is u or v.
func (c SidedCone) IsSide(row int) bool { return row == c.First || row == c.Second }

// ToSides returns the multipliers of some cones' sides at a point.
func ToSides(cones []SidedCone, z Point) []float64 {
	y := slices.Clone(z.Y)
	for _, c := range cones {
		var tail []float64
		if z.Tail != nil {
			tail = c.Of(z.Tail)
		}
		c.Sided.ToSides(c.Of(y), tail)
	}
	return y
}

// FromSides undoes ToSides, and returns the multipliers with their tail.
func FromSides(cones []SidedCone, sides []float64) (y, tail []float64) {
	y, tail = slices.Clone(sides), make([]float64, len(sides))
	for _, c := range cones {
		c.Sided.FromSides(c.Of(y), c.Of(tail))
	}
	return y, tail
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
		c := SidedCone{Cone: plain, Second: plain.First, Sided: plain.Shape()}
		if plain.Kind == SecondOrder {
			c.Second, _ = likeHead(plain, m.member, dense)
		}
		u, v := 0.0, 0.0 // the apexes of the sides
		if plain.Kind == Rotated {
			c.Second, c.Sided = c.First+1, cone.SecondOrder{Second: 1, OfSum: 1 / math.Sqrt2, OfDifference: 1 / math.Sqrt2}
			u, v = m.Unrotated.Apexes[c.First], m.Unrotated.Apexes[c.Second]
		} else if c.Second != c.First {
			c.Sided = cone.SecondOrder{Second: c.Second - c.First, OfSum: 1, OfDifference: 0.5}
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

// sumsAndDifferences returns the matrix with two rows of each of some cones replaced by their sum, and by half their difference.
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
		entries.Add(c.First, j, v)
		if i == c.Second {
			v = -v
		}
		entries.Add(c.Second, j, v/2)
	})
	sides := coo.Compress(rows, entries.All)
	return sparse.NewCSR(rows, cols, sides.Starts, sides.Columns, sides.Values)
}
