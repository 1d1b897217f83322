package kkt

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/panel"
)

// A border updates the factors of a matrix K for a few rows and columns that have been taken out or brought in since. It is the
// Schur-complement method of Gill, Murray, Saunders and Wright. Each change adds a row and a column to
//
//	[K   B]
//	[Bᵀ  D]
//
// and only D − BᵀK⁻¹B is factorised. For what comes in, B and D have its entries. What goes out is held at 0 by a unit vector.
type border struct {
	// known are the changes that have been met since K was factorised. A run of QPs meets the same ones again and again.
	known []change
	place []int32 // by index: one more than its place in known, or 0
	// inForce lists the places of the present changes. The LDLᵀ of their Schur complement is by rows, in schur and pivots.
	inForce       []int32
	schur, pivots []float64
	unknowns      []float64
	spare         [][]float64 // room for the solutions of later changes
}

type change struct {
	index  int
	enters bool
	// diagonal is the present entry of the index.
	diagonal float64
	// solution is K⁻¹ times its column of B.
	solution []float64
	// complement is its row of the Schur complement, up to itself, and without the diagonal.
	complement []float64
}

// clear forgets all changes, as K is to be factorised again.
func (b *border) clear() {
	for _, c := range b.known {
		b.place[c.index], b.spare = 0, append(b.spare, c.solution)
	}
	b.known, b.inForce = b.known[:0], b.inForce[:0]
}

// Update is Factor for a program without cones. Where only a few entries of the diagonal have become [Omitted] since
// its last factorisation, or have ceased to be, it borders the factors instead. That may take so many times the work of a factorisation.
// Each entry that has changed must be one of those.
func (s *System) Update(diagonal []float64, outlay float64, meter *effort.Meter) bool {
	if changed, ok := s.fewChanges(diagonal, outlay); ok {
		s.border.inForce = s.border.inForce[:0]
		for _, k := range changed {
			s.enforce(k, diagonal[k], meter)
		}
		s.border.factor(meter)
		return true
	}
	if !s.Factor(diagonal, meter) {
		return false
	}
	s.factored = append(s.factored, diagonal...)
	return true
}

// Bordered reports whether the last Update has left a border. Its solutions may be less exact than those of new factors.
func (s *System) Bordered() bool { return len(s.border.inForce) > 0 }

// fewChanges returns the entries in which a diagonal differs from that of the factors, if a border for them is worth its work.
func (s *System) fewChanges(diagonal []float64, outlay float64) (changed []int, ok bool) {
	if len(s.factored) == 0 {
		return nil, false
	}
	b, unknown := &s.border, 0
	for k, entry := range diagonal {
		if entry == s.factored[k] {
			continue
		}
		if ratio := entry / s.factored[k]; ratio < omission && ratio > 1/omission || len(changed) == mostChanges {
			return nil, false
		}
		if changed = append(changed, k); b.place == nil || b.place[k] == 0 {
			unknown++
		}
	}
	count, size := float64(len(changed)), float64(s.size)
	setUp := float64(unknown) * (float64(s.factors.SolveWork) + size)
	use := float64(count * (float64(count*count/6) + float64(solvesPerUpdate*size)) / denseEntries)
	factorisation := float64(s.factors.FactorWork)
	return changed, len(changed) == 0 || setUp < float64(outlay*(factorisation-use)) && outlay > 0 && len(b.known)+unknown <= s.mostKnown()
}

// mostKnown keeps the memory of the solutions near that of the factors.
func (s *System) mostKnown() int {
	return min(mostChanges, max(leastBorderMemory, borderMemory*int(s.factors.SolveWork))/s.size)
}

// enforce puts a change in force, and solves for its column if it is new.
func (s *System) enforce(k int, entry float64, meter *effort.Meter) {
	b := &s.border
	if b.place == nil {
		b.place = make([]int32, s.size)
	}
	if b.place[k] == 0 {
		s.learn(change{index: k, enters: entry/s.factored[k] < 1}, meter)
	}
	b.known[b.place[k]-1].diagonal = entry
	b.inForce = append(b.inForce, b.place[k]-1)
}

// learn adds a change to those that are known.
func (s *System) learn(c change, meter *effort.Meter) {
	b := &s.border
	if last := len(b.spare) - 1; last >= 0 {
		c.solution, b.spare = b.spare[last], b.spare[:last]
		clear(c.solution)
	} else {
		c.solution = make([]float64, s.size)
	}
	if c.enters {
		s.AddColumn(c.solution, c.index, 1, meter)
	} else {
		c.solution[c.index] = 1
	}
	b.known = append(b.known, c)
	b.place[c.index] = int32(len(b.known))
	c.complement = make([]float64, len(b.known))
	for i, other := range b.known {
		if c.enters && other.enters {
			c.complement[i] = c.solution[other.index]
		}
	}
	s.factors.Solve(c.solution, c.solution)
	for i := range b.known {
		c.complement[i] -= s.borderDot(&b.known[i], c.solution, meter)
	}
	b.known[len(b.known)-1] = c
	meter.Work += s.factors.SolveWork + int64(s.size)
}

// borderDot returns the product of v with a change's column of B.
func (s *System) borderDot(c *change, v []float64, meter *effort.Meter) (total float64) {
	if !c.enters {
		return v[c.index]
	}
	for _, p := range s.column(c.index) {
		for e, i := range p.indexes {
			total += float64(p.values[e] * v[p.first+i])
		}
		meter.Add(len(p.indexes))
	}
	return total
}

// factor factorises the Schur complement of the changes in force. Like K it is quasi-definite, and needs no pivoting.
func (b *border) factor(meter *effort.Meter) {
	slices.Sort(b.inForce)
	n := len(b.inForce)
	b.schur, b.pivots, b.unknowns = resized(b.schur, n*n), resized(b.pivots, n), resized(b.unknowns, n)
	for i, place := range b.inForce {
		c, row, scaled := &b.known[place], b.row(i), b.unknowns[:i]
		for j, other := range b.inForce[:i] {
			scaled[j] = c.complement[other] - panel.Dot(scaled[:j], b.row(j))
			row[j] = scaled[j] / b.pivots[j]
		}
		b.pivots[i] = c.complement[place] - panel.Dot(scaled, row)
		if c.enters {
			b.pivots[i] += c.diagonal
		}
	}
	meter.Add(n * n * (10 + n/6/denseEntries))
}

// row returns the entries of the Schur complement's L to the left of its i-th diagonal entry.
func (b *border) row(i int) []float64 { return b.schur[i*len(b.inForce):][:i] }

// solveBordered is Solve while there is a border.
func (s *System) solveBordered(dst, rhs []float64, meter *effort.Meter) {
	b := &s.border
	z := b.unknowns
	for i, place := range b.inForce {
		z[i] = 0
		if c := &b.known[place]; c.enters {
			z[i] = rhs[c.index]
		}
	}
	s.factors.Solve(dst, rhs)
	for i, place := range b.inForce {
		z[i] -= s.borderDot(&b.known[place], dst, meter) + panel.Dot(z[:i], b.row(i))
	}
	for i, pivot := range b.pivots {
		z[i] /= pivot
	}
	for i := len(z) - 1; i >= 0; i-- {
		panel.AddScaled(z[:i], -z[i], b.row(i))
		panel.AddScaled(dst, -z[i], b.known[b.inForce[i]].solution)
	}
	for i, place := range b.inForce {
		c := &b.known[place]
		if dst[c.index] = z[i]; !c.enters {
			dst[c.index] /= c.diagonal // what holds it at 0 is its diagonal term
		}
	}
	meter.Add(len(z) * (len(z) + s.size) / denseEntries)
}

func resized(v []float64, n int) []float64 { return slices.Grow(v[:0], n)[:n] }
