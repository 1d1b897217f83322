package simplex

import "github.com/saddle/saddle/lp/internal/lu"

// edges is what the dual method prices by. The primal one shares its moves.
type edges struct {
	// norms holds, for each basic variable, the square of the norm of its row of B⁻¹, or an estimate that started at 1.
	norms []float64
	// basics is by position, and infeasible lists those that may have an excess.
	basics     []basic
	infeasible []int32
	// moves says which ways each nonbasic variable can go.
	moves []uint8
}

// The bits of a variable's moves.
const rises, falls = 1, 2

type basic struct {
	low, high float64 // the bounds, with their tolerance
	square    float64 // of the excess
	variable  int32
	listed    bool
}

// loadBasics sets the edges from the point, after anything but a dual pivot has changed it.
func (s *Solver) loadBasics() {
	s.infeasible = s.infeasible[:0]
	for k := range s.basics {
		s.basics[k].listed = false
		s.loadBasic(int32(k))
	}
	for j := range s.variables() {
		s.setMoves(j)
	}
	s.meter.Add(4*s.m + 2*len(s.x))
}

func (s *Solver) loadBasic(k int32) {
	b, j := &s.basics[k], s.basis[k]
	b.variable, b.low, b.high = j, s.lower[j]-s.primalTol[j], s.upper[j]+s.primalTol[j]
	s.check(k, b, s.x[j])
}

func (s *Solver) check(k int32, b *basic, x float64) {
	excess := 0.0
	if x < b.low {
		excess = b.low - x
	} else if x > b.high {
		excess = x - b.high
	}
	b.square = excess * excess
	if excess != 0 && !b.listed {
		b.listed, s.infeasible = true, append(s.infeasible, k)
	}
}

func (s *Solver) setMoves(j int32) {
	s.moves[j] = (rises*bit(s.canRise(j)) | falls*bit(s.canFall(j))) * bit(!s.basic(j))
}

// bit compiles to no branch.
func bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

// followBasics is [Solver.moveBasics], and keeps the edges up to date.
func (s *Solver) followBasics(solved *lu.Vector, by float64) {
	x, rates := s.x, solved.Values
	for _, k := range solved.Index {
		b := &s.basics[k]
		x[b.variable] -= float64(by * rates[k])
		s.check(k, b, x[b.variable])
	}
	s.meter.Add(3 * len(solved.Index))
}

// chooseRow returns the basic variable whose excess is largest beside its norm, or −1.
func (s *Solver) chooseRow() int32 {
	chosen, score, kept := int32(-1), 0.0, s.infeasible[:0]
	for _, k := range s.infeasible {
		b := &s.basics[k]
		if b.square == 0 {
			b.listed = false
			continue
		}
		kept = append(kept, k)
		if norm := s.norms[b.variable]; b.square > score*norm || chosen < 0 {
			chosen, score = b.variable, b.square/norm
		}
	}
	s.meter.Add(len(s.infeasible))
	s.infeasible = kept
	return chosen
}

// updateEdges keeps the norms through a pivot at position k, by Forrest and Goldfarb's recurrence. The pivot's own is always exact.
func (s *Solver) updateEdges(entering, k int32) {
	s.spare.Clear()
	own := 0.0
	for _, i := range s.inverseRow.Index {
		v := s.inverseRow.Values[i]
		s.spare.Set(i, v)
		own += float64(v * v)
	}
	s.factors.FTRAN(s.spare)
	rates, products, inverse := s.column.Values, s.spare.Values, 1/s.column.Values[k]
	for _, k := range s.column.Index {
		norm, ratio := &s.norms[s.basis[k]], rates[k]*inverse
		*norm += float64(ratio * (float64(ratio*own) - float64(2*products[k])))
		if !(*norm > leastWeight) {
			*norm = leastWeight
		}
	}
	s.norms[entering] = max(own*inverse*inverse, leastWeight)
	s.meter.Add(2*len(s.column.Index) + len(s.inverseRow.Index))
}
