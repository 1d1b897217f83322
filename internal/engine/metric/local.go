package metric

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// neighbourhood is the state of sweeps that visit only the coordinates that an
// arrival disturbs. Every other one keeps the v of the step.
type neighbourhood struct {
	step    simd.Arrivals
	matrix  *layout.Excerpt[float64]
	place   []uint32 // one more than each coordinate's place in cells, or 0
	cells   []cell
	queue   []uint32 // places of the cells to visit
	arrived []uint32
}

type cell struct {
	v, product float64 // as of the last visit
	pending    float64 // what the product has gained since: the residual w − Pv
	index      uint32
	queued     bool
	arrived    bool // and not yet visited
}

// One over localDivisor is the part of the matrix that local sweeps may visit before whole
// sweeps, which are vectorised, would have been faster.
const localDivisor = 4

// sweepLocally corrects inner = ⟨Pv, v⟩ for the coordinates that arrived. It
// gives up if the disturbance spreads too far.
func (m *Meter) sweepLocally(inner float64) (value Value, ok bool) {
	if !m.p.Packed || m.p.Q != nil {
		return value, false
	}
	x, y := &m.x, &m.y
	x.enqueueArrivals()
	y.enqueueArrivals()
	budget := (x.Whole().Slots + x.Len() + y.Len()) / localDivisor
	start := inner
	for len(x.local.queue)+len(y.local.queue) > 0 {
		value.Iterations++
		// Residuals that together are far inside the bracket are left alone.
		negligible := width * m.least * inner / 4
		inner += x.visit(y, negligible, &budget)
		inner += y.visit(x, negligible, &budget)
		if budget < 0 {
			return value, false
		}
	}
	lower, gap := inner, 0.0
	for _, s := range [...]*side{x, y} {
		for _, c := range s.local.cells {
			lower += float64(c.v * c.pending)
			gap += s.step * c.pending * c.pending / m.least
		}
	}
	value.Lower, value.Upper = lower, lower+gap
	const cancellation = 1e-3 // the most that the correction may take away
	return value, gap <= width*lower && lower > cancellation*start
}

func (s *side) enqueueArrivals() {
	n := &s.local
	if n.matrix == nil {
		n.matrix, n.place = s.Matrix.Unpack(), make([]uint32, s.Len())
	}
	for _, c := range n.cells {
		n.place[c.index] = 0
	}
	n.cells, n.queue = n.cells[:0], n.queue[:0]
	n.arrived = s.AppendArrivals(n.arrived[:0], &n.step)
	for _, i := range n.arrived {
		n.enqueue(i).arrived = true
	}
}

func (n *neighbourhood) enqueue(i uint32) *cell {
	if n.place[i] == 0 {
		k := &n.step
		n.cells = append(n.cells, cell{v: k.Previous[i] - k.Z[i], product: k.Before[i] - k.After[i], index: i})
		n.place[i] = uint32(len(n.cells))
	}
	c := &n.cells[n.place[i]-1]
	if !c.queued {
		c.queued = true
		n.queue = append(n.queue, n.place[i]-1)
	}
	return c
}

// visit sweeps over the queue, passes each change on to the other side, and
// returns the change in ⟨w, v⟩.
func (s *side) visit(other *side, negligible float64, budget *int) (change float64) {
	const visitCost = 2 // in matrix entries
	n := &s.local
	negligible /= s.step * float64(len(n.queue))
	*budget -= visitCost * len(n.queue)
	for _, place := range n.queue {
		c := &n.cells[place]
		if c.queued = false; !c.arrived && c.pending*c.pending <= negligible {
			continue
		}
		i, p := int(c.index), c.product+c.pending
		w := s.Family.Project(i, -p, s.z[i], float64(s.Sign*s.gradient[i]))
		v := float64(s.step * (w + p))
		change += float64(w*v) - float64(c.v*(c.v/s.step-c.product))
		move := v - c.v
		*c = cell{v: v, product: p, index: c.index}
		if move == 0 {
			continue
		}
		neighbours := n.matrix.Row(i)
		if *budget -= len(neighbours); *budget < 0 {
			break
		}
		for _, e := range neighbours {
			other.local.enqueue(e.Column).pending += float64(e.Value * move)
		}
	}
	n.queue = n.queue[:0]
	return change
}
