package lp

import (
	"fmt"
	"iter"
	"math"
)

// A Cone confines v, which is Ax − RowLower on Size neighbouring constraints from First on:
//
//	by default          v₀ ≥ ‖(v₁, v₂, …)‖₂
//	Rotated             2·v₀·v₁ ≥ ‖(v₂, v₃, …)‖₂², with v₀, v₁ ≥ 0
//	Exponential         v₀ ≥ v₁·exp(v₂/v₁), with v₁ > 0;  or v₀ ≥ 0, v₁ = 0, v₂ ≤ 0
//	Exponential, Dual   v₀ ≥ −v₂·exp(v₁/v₂ − 1), with v₂ < 0;  or v₀ ≥ 0, v₁ ≥ 0, v₂ = 0
//
// That takes the place of their own limits, so each RowUpper must be +Inf. In a minimisation their duals lie
// in the dual cone. Each of the first two cones is its own dual, and the last two are each other's.
type Cone struct {
	First, Size int
	Rotated     bool
	// Variables says that v is so many variables instead, which must have no bounds. Their
	// reduced costs are then the cone's duals.
	Variables bool
	// Exponential needs a Size of 3, and Dual needs Exponential.
	Exponential, Dual bool
}

// exponentialSize is the number of members of an exponential cone, and of its dual.
const exponentialSize = 3

// validateShape checks the fields that say what kind of cone this is. The index is the cone's own.
func (c Cone) validateShape(index int) error {
	switch {
	case c.Exponential && c.Rotated:
		return fmt.Errorf("lp: cone %d is both exponential and rotated", index)
	case c.Exponential && c.Size != exponentialSize:
		return fmt.Errorf("lp: cone %d is exponential and has %d members, want %d", index, c.Size, exponentialSize)
	case c.Dual && !c.Exponential:
		return fmt.Errorf("lp: cone %d is dual but not exponential: a second-order cone is its own dual", index)
	}
	return nil
}

func (m *Model) validateCones() error {
	if len(m.Cones) == 0 {
		return nil
	}
	rows, columns := make([]bool, len(m.RowLower)), make([]bool, len(m.Cost))
	for k, c := range m.Cones {
		if err := c.validateShape(k); err != nil {
			return err
		}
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

// coneViolations yields that of each cone of constraints: its distance from their activities, over 1 + the size of their largest limit.
func (m *Model) coneViolations(activities []float64) iter.Seq2[Cone, float64] {
	return func(yield func(Cone, float64) bool) {
		var v []float64
		for c, rows := range m.eachCone {
			if c.Variables {
				continue
			}
			v = append(v[:0], rows.Of(activities)...)
			size := 0.0
			for k, apex := range rows.Of(m.RowLower) {
				v[k] -= apex
				size = max(size, math.Abs(apex))
			}
			c.applyMap(v)
			if !yield(c, rows.Miss(v)/(1+size)) {
				return
			}
		}
	}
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
