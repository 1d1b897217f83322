package lp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// A Cone confines v, which is Ax − RowLower on Size neighbouring constraints from First on:
//
//	v₀ ≥ ‖(v₁, v₂, …)‖₂,  or if it is rotated  2·v₀·v₁ ≥ ‖(v₂, v₃, …)‖₂² with v₀, v₁ ≥ 0
//
// That takes the place of their own limits, so each RowUpper must be +Inf. In a minimisation their
// duals lie in the same cone.
type Cone struct {
	First, Size int
	Rotated     bool
	// Variables says that v is so many variables instead, which must have no bounds. Their
	// reduced costs are then the cone's duals.
	Variables bool
}

func (m *Model) validateCones() error {
	if len(m.Cones) == 0 {
		return nil
	}
	rows, columns := make([]bool, len(m.RowLower)), make([]bool, len(m.Cost))
	for k, c := range m.Cones {
		taken, name := rows, m.constraint
		if c.Variables {
			taken, name = columns, m.variable
		}
		if c.Size < 1 || c.Rotated && c.Size < 2 || c.First < 0 || c.Size > len(taken)-c.First {
			return fmt.Errorf("lp: cone %d has %d members from %d on, of %d", k, c.Size, c.First, len(taken))
		}
		for i := c.First; i < c.First+c.Size; i++ {
			switch {
			case taken[i]:
				return fmt.Errorf("lp: %s is in two cones", name(i))
			case c.Variables && !(math.IsInf(m.Lower[i], -1) && math.IsInf(m.Upper[i], 1)):
				return fmt.Errorf("lp: %s is in a cone, and so must have no bounds: state them as a constraint", name(i))
			case !c.Variables && (math.IsInf(m.RowLower[i], 0) || !math.IsInf(m.RowUpper[i], 1)):
				return fmt.Errorf("lp: %s is in a cone, and so must have a lower limit and no upper one", name(i))
			}
			taken[i] = true
		}
	}
	return nil
}

// eachCone gives each cone with its rows in the program. One of variables has rows of its own, after the model's.
func (m *Model) eachCone(yield func(Cone, program.Cone) bool) {
	added := len(m.RowLower)
	for _, c := range m.Cones {
		rows := program.Cone{First: c.First, Size: c.Size}
		if c.Rotated {
			rows.Kind = program.Rotated
		}
		if c.Variables {
			rows.First, added = added, added+c.Size
		}
		if !yield(c, rows) {
			return
		}
	}
}

// rotateCones rotates the first two entries of each rotated cone, in a vector of the program's rows. That makes it a plain cone,
// and undoes itself.
func (m *Model) rotateCones(v []float64) {
	for c, rows := range m.eachCone {
		if c.Rotated && v != nil {
			program.Rotate(rows.Of(v))
		}
	}
}

// addCones gives a program the model's, all plain and all on rows.
func (m *Model) addCones(p *program.Program) (err error) {
	if len(m.Cones) == 0 {
		return nil
	}
	p.RowLower, p.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for c, rows := range m.eachCone {
		p.Cones = append(p.Cones, rows)
		if c.Variables {
			p.RowLower, p.RowUpper = append(p.RowLower, make([]float64, c.Size)...), append(p.RowUpper, make([]float64, c.Size)...)
		}
	}
	given := &program.Unrotated{A: m.A, Apexes: slices.Clone(p.RowLower)}
	m.rotateCones(p.RowLower)
	for _, rows := range p.Cones {
		copy(rows.Of(p.RowUpper), rows.Of(p.RowLower))
	}
	slices.SortFunc(p.Cones, func(a, b program.Cone) int { return cmp.Compare(a.First, b.First) })
	if len(p.RowLower) > len(m.RowLower) {
		given.A, err = m.coneMatrix(len(p.RowLower), false)
	}
	p.A = given.A
	if err == nil && slices.ContainsFunc(m.Cones, func(c Cone) bool { return c.Rotated }) {
		p.Unrotated = given
		p.A, err = m.coneMatrix(len(p.RowLower), true)
	}
	return err
}

// coneMatrix returns A with the rows of the cones of variables. If asked, it turns each rotated cone into a plain one.
func (m *Model) coneMatrix(size int, plain bool) (*sparse.CSR, error) {
	if err := memory.Check(32 * int64(m.A.NNZ()+size)); err != nil {
		return nil, err
	}
	place := make([]int8, size) // 1 or 2 for those rows of a rotated cone
	var entries coo.List
	add := func(i, j int, v float64) {
		switch place[i] {
		case 0:
			entries.Add(i, j, v)
		case 1:
			entries.Add(i, j, v/math.Sqrt2)
			entries.Add(i+1, j, v/math.Sqrt2)
		default:
			entries.Add(i-1, j, v/math.Sqrt2)
			entries.Add(i, j, -v/math.Sqrt2)
		}
	}
	for c, rows := range m.eachCone {
		if c.Rotated && plain {
			place[rows.First], place[rows.First+1] = 1, 2
		}
		for k := 0; k < c.Size && c.Variables; k++ {
			add(rows.First+k, c.First+k, 1)
		}
	}
	m.A.DoNonZero(add)
	a := coo.Compress(size, entries.All)
	return sparse.NewCSR(size, len(m.Cost), a.Starts, a.Columns, a.Values)
}

// conicMultipliers returns the program's, given those of the model's constraints. Each cone of variables takes up as much as
// it can of their slopes, which the function finds from the rest.
func (m *Model) conicMultipliers(p *program.Program, given []float64, slopes func(y []float64) []float64) []float64 {
	if p.Cones == nil || given == nil {
		return given
	}
	y := make([]float64, len(p.RowLower))
	copy(y, given)
	m.rotateCones(y)
	left, taken := slopes(y), make([]float64, len(y))
	var polar prox.Grouped
	for c, rows := range m.eachCone {
		if c.Variables {
			copy(rows.Of(taken), program.Scaled(-1, left[c.First:][:c.Size]))
			polar.Groups = append(polar.Groups, prox.Group{Set: prox.PolarCone, First: rows.First, Size: c.Size})
		}
	}
	m.rotateCones(taken)
	polar.Prox(taken, taken, 1)
	return append(y[:len(given)], taken[len(given):]...)
}

// dropConeRows brings an answer's vectors back from the program's rows to the model's.
func (m *Model) dropConeRows(a *driver.Answer) {
	if len(m.Cones) == 0 {
		return
	}
	back := func(v, byVariable []float64) []float64 {
		if v == nil {
			return nil
		}
		m.rotateCones(v)
		for c, rows := range m.eachCone {
			for k := 0; k < c.Size && c.Variables && byVariable != nil; k++ {
				byVariable[c.First+k] += v[rows.First+k]
			}
		}
		return v[:len(m.RowLower):len(m.RowLower)]
	}
	a.Activities, a.Duals = back(a.Activities, nil), back(a.Duals, a.ReducedCosts)
	if a.Report.Status == core.Infeasible && a.Ray != nil {
		a.Ray = back(a.Ray, a.Pulls)
		if largest := max(-slices.Min(a.Ray), slices.Max(a.Ray)); largest != 1 {
			for i := range a.Ray {
				a.Ray[i] /= largest
			}
		}
	}
}

// levelled returns the activities, with those of a cone at its apex but for the first, which is as far below as the cone misses.
func (m *Model) levelled(activities []float64) []float64 {
	if len(m.Cones) == 0 {
		return activities
	}
	levelled := slices.Clone(activities)
	for c, rows := range m.eachCone {
		if c.Variables {
			continue
		}
		v := rows.Of(levelled)
		for k, apex := range rows.Of(m.RowLower) {
			v[k] -= apex
		}
		if c.Rotated {
			program.Rotate(v)
		}
		miss := rows.Miss(v)
		copy(v, rows.Of(m.RowLower))
		v[0] -= miss
	}
	return levelled
}

// conesWithout returns the cones once the marked variables, or constraints, are gone. One must go whole or not at all.
func (m *Model) conesWithout(gone []bool, variables bool) (cones []Cone, err error) {
	before := make([]int, len(gone)+1) // the number that are gone
	for k, marked := range gone {
		before[k+1] = before[k]
		if marked {
			before[k+1]++
		}
	}
	for k, c := range m.Cones {
		if c.Variables != variables {
			cones = append(cones, c)
			continue
		}
		switch before[c.First+c.Size] - before[c.First] {
		case 0:
			c.First -= before[c.First]
			cones = append(cones, c)
		case c.Size:
		default:
			return nil, fmt.Errorf("lp: cone %d can only be removed whole", k)
		}
	}
	return cones, nil
}
