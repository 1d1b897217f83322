package lp

import (
	"cmp"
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

// A program's cones all lie on rows, and are plain second-order or exponential ones. A model's cone of members v becomes
// the rows M·v. For a rotated cone M is the rotation, and for a dual exponential one M·v = (e·v₀, −v₂, −v₁). Otherwise M is
// the identity. Each M is symmetric, so duals come back by M, while activities come back by M⁻¹.

// mostMapped is the most members that a cone's M changes. They are its first.
const mostMapped = 3

// isMapped reports whether the cone's M is other than the identity.
func (c Cone) isMapped() bool { return c.Rotated || c.Dual }

// applyMap sets v to M·v.
func (c Cone) applyMap(v []float64) {
	switch {
	case c.Rotated:
		program.Rotate(v)
	case c.Dual:
		v[0], v[1], v[2] = math.E*v[0], 0-v[2], 0-v[1]
	}
}

// undoMap sets v to M⁻¹·v.
func (c Cone) undoMap(v []float64) {
	switch {
	case c.Rotated:
		program.Rotate(v)
	case c.Dual:
		v[0], v[1], v[2] = v[0]/math.E, 0-v[2], 0-v[1]
	}
}

// eachCone gives each cone with its rows in the program. One of variables has rows of its own, after the model's.
func (m *Model) eachCone(yield func(Cone, program.Cone) bool) {
	added := len(m.RowLower)
	for _, c := range m.Cones {
		rows := program.Cone{First: c.First, Size: c.Size}
		switch {
		case c.Rotated:
			rows.Kind = program.Rotated
		case c.Exponential:
			rows.Kind = program.Exponential
		}
		if c.Variables {
			rows.First, added = added, added+c.Size
		}
		if !yield(c, rows) {
			return
		}
	}
}

// mapCones changes each cone's part of a vector of the program's rows, by [Cone.applyMap] or [Cone.undoMap].
func (m *Model) mapCones(v []float64, change func(Cone, []float64)) {
	for c, rows := range m.eachCone {
		change(c, rows.Of(v))
	}
}

// addCones gives a program the model's cones.
func (m *Model) addCones(p *program.Program) (err error) {
	if len(m.Cones) == 0 {
		return nil
	}
	added := 0
	for c, rows := range m.eachCone {
		p.Cones = append(p.Cones, rows)
		if c.Variables {
			added += c.Size
		}
	}
	slices.SortFunc(p.Cones, func(a, b program.Cone) int { return cmp.Compare(a.First, b.First) })

	size := len(m.RowLower) + added
	p.RowLower = m.coneApexes(size, Cone.isMapped)
	p.RowUpper = slices.Concat(m.RowUpper, make([]float64, added))
	for _, rows := range p.Cones {
		copy(rows.Of(p.RowUpper), rows.Of(p.RowLower))
	}
	if p.A, err = m.coneMatrix(size, Cone.isMapped); err != nil {
		return err
	}
	if slices.ContainsFunc(m.Cones, func(c Cone) bool { return c.Rotated }) {
		isDual := func(c Cone) bool { return c.Dual }
		p.Unrotated = &program.Unrotated{Apexes: m.coneApexes(size, isDual)}
		p.Unrotated.A, err = m.coneMatrix(size, isDual)
	}
	return err
}

// coneApexes returns the lower limits of the program's rows, with M applied to the chosen cones.
func (m *Model) coneApexes(size int, chosen func(Cone) bool) []float64 {
	apexes := make([]float64, size)
	copy(apexes, m.RowLower)
	for c, rows := range m.eachCone {
		if chosen(c) {
			c.applyMap(rows.Of(apexes))
		}
	}
	return apexes
}

// coneMatrix returns the program's rows, with M applied to the chosen cones. It returns A itself if that is all they are.
func (m *Model) coneMatrix(size int, chosen func(Cone) bool) (*sparse.CSR, error) {
	if size == len(m.RowLower) && !slices.ContainsFunc(m.Cones, chosen) {
		return m.A, nil
	}
	if err := memory.Check(32 * int64(m.A.NNZ()+size)); err != nil {
		return nil, err
	}
	owners := make([]*Cone, size) // of the rows that an M changes. Their First is a row of the program.
	for c, rows := range m.eachCone {
		if !chosen(c) {
			continue
		}
		owner := new(c)
		owner.First = rows.First
		for k := range min(c.Size, mostMapped) {
			owners[rows.First+k] = owner
		}
	}
	var entries coo.List
	add := func(i, j int, v float64) {
		owner := owners[i]
		if owner == nil {
			entries.Add(i, j, v)
			return
		}
		var column [mostMapped]float64
		column[i-owner.First] = v
		owner.applyMap(column[:])
		for k, mapped := range column {
			if mapped != 0 {
				entries.Add(owner.First+k, j, mapped)
			}
		}
	}
	for c, rows := range m.eachCone {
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
	m.mapCones(y, Cone.undoMap)
	left, taken := slopes(y), make([]float64, len(y))
	var polar prox.Grouped
	for c, rows := range m.eachCone {
		if c.Variables {
			copy(rows.Of(taken), program.Scaled(-1, left[c.First:][:c.Size]))
			polar.Groups = append(polar.Groups, rows.Polar())
		}
	}
	m.mapCones(taken, Cone.undoMap)
	polar.Prox(taken, taken, 1)
	return append(y[:len(given)], taken[len(given):]...)
}

// dropConeRows brings an answer's vectors back from the program's rows to the model's.
func (m *Model) dropConeRows(a *driver.Answer) {
	if len(m.Cones) == 0 {
		return
	}
	back := func(v []float64, change func(Cone, []float64), byVariable []float64) []float64 {
		if v == nil {
			return nil
		}
		m.mapCones(v, change)
		for c, rows := range m.eachCone {
			for k := 0; k < c.Size && c.Variables && byVariable != nil; k++ {
				byVariable[c.First+k] += v[rows.First+k]
			}
		}
		return v[:len(m.RowLower):len(m.RowLower)]
	}
	// A point comes with the sides of its rotated cones, and a ray with their plain rows.
	unlessRotated := func(change func(Cone, []float64)) func(Cone, []float64) {
		return func(c Cone, v []float64) {
			if !c.Rotated {
				change(c, v)
			}
		}
	}
	a.Activities = back(a.Activities, unlessRotated(Cone.undoMap), nil)
	a.Duals = back(a.Duals, unlessRotated(Cone.applyMap), a.ReducedCosts)
	if a.Report.Status == core.Infeasible && a.Ray != nil {
		a.Ray = back(a.Ray, Cone.applyMap, a.Pulls)
		if largest := max(-slices.Min(a.Ray), slices.Max(a.Ray)); largest != 1 {
			for i := range a.Ray {
				a.Ray[i] /= largest
			}
		}
	}
}
