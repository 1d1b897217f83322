package terms

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/linear"
)

// steps are those of an epoch. Each dual takes ωᵢ·rowsᵢ, and x takes 1/Σ ωᵢ·loadsᵢ. That is valid for any weights, as
// [linear.Scaling] says.
type steps struct {
	rows, loads []convex.Values // by term
	weights     []weight
	columns     convex.Values // the steps of x
	// length is that of the steps of x, beside the longest valid ones.
	length float64
	// relaxed asks for over-relaxed PDHG, with no pull from the anchor. It can only be turned off, and only at a restart.
	relaxed bool
	// joint, if not nil, lengthens the relaxed steps of x. It rests on an estimate, so later steps go without it.
	joint *joint
	// unit is a guess at the size of an entry of x.
	unit float64
}

func newSteps(ctx context.Context, m *model) (*steps, error) {
	s := &steps{length: margin}
	for k, t := range m.terms {
		scaling, err := t.Scale(ctx, m.y.leveller(k), m.x.leveller(0))
		if err != nil {
			return nil, fmt.Errorf("term %d: %w", t.index, err)
		}
		s.rows, s.loads = append(s.rows, convex.Values(scaling.Steps).Compact()), append(s.loads, convex.Values(scaling.Loads).Compact())
	}
	s.guessWeights(m)
	s.loadFreeColumns()
	s.columns = make(convex.Values, len(slices.MaxFunc(s.loads, func(a, b convex.Values) int { return len(a) - len(b) })))
	s.renew()
	if !(slices.Min(s.columns) > 0 && finite(slices.Max(s.columns))) {
		return nil, errors.New("the data are too large or too small to square in floating point")
	}
	return s, nil
}

// leveller returns that of a term's rows, or of the columns.
func (s *side) leveller(term int) linear.Leveller {
	return func(values []float64, join func(a, b float64) float64) (grouped bool) {
		for k := range s.segments {
			g := &s.segments[k]
			if g.term != term || g.piece.Parts == 1 {
				continue
			}
			own, groups := values[g.row:][:g.piece.Len], g.piece.Groups()
			for i := groups; i < len(own); i++ {
				own[i%groups] = join(own[i%groups], own[i])
			}
			for i := groups; i < len(own); i++ {
				own[i] = own[i-groups]
			}
			grouped = true
		}
		return grouped
	}
}

// loadFreeColumns gives a very long step to each entry of x that is in no term. It goes to its least point at once, and
// if it has none, no slope is too slight to show that.
func (s *steps) loadFreeColumns() {
	first := slices.Clone(s.loads[0])
	slight := slightLoad * mean(first)
	if slight == 0 {
		slight = slightLoad
	}
	for j := range first {
		unloaded := func(loads convex.Values) bool { return loads.At(j) == 0 }
		if first[j] == 0 && (len(first) == 1 || !slices.ContainsFunc(s.loads, func(loads convex.Values) bool { return !unloaded(loads) })) {
			first[j] = slight
		}
	}
	s.loads[0] = first
}

// renew sets the steps of x from the weights.
func (s *steps) renew() {
	s.liftWeights()
	spared, loads := 0.0, convex.Values{0}
	if s.joint != nil {
		spared, loads = s.joint.factor(s.weights), s.joint.loads
	}
	for j := range s.columns {
		s.columns[j] = s.length / (s.load(j) - float64(spared*loads.At(j)))
	}
}

// follow moves each weight after an epoch, given the squares of its movement and of its end.
func (s *steps) follow(moved, sizes []reach) {
	bias := 1.0
	if s.joint != nil {
		bias += float64(jointBias * s.joint.relief)
	}
	for k := range s.weights {
		s.weights[k].follow(moved[k], sizes[k], bias)
	}
}

// stopRelaxing ends the relaxed steps. It takes effect when the steps are renewed.
func (s *steps) stopRelaxing() { s.relaxed, s.joint = false, nil }

// favourX lengthens the steps of x by a factor, at the cost of the duals'. It takes effect when they are renewed.
func (s *steps) favourX(factor float64) {
	for k := range s.weights {
		s.weights[k].omega /= factor
	}
}

// shorten halves the steps, and starts the weights again.
func (s *steps) shorten() {
	for k, w := range s.weights {
		s.weights[k] = newWeight(w.first)
	}
	s.length /= 2
	s.renew()
}

func (s *steps) load(j int) (total float64) {
	for k, loads := range s.loads {
		total += float64(s.weights[k].omega * loads.At(j))
	}
	return total
}

// liftWeights raises each weight for as long as that hardly shortens any step of x. A dual that rests, as that of a slack
// constraint does, would otherwise lose its steps and be slow to wake.
func (s *steps) liftWeights() {
	for k := 0; k < len(s.weights) && len(s.weights) > 1; k++ {
		free := math.Inf(1)
		for j := range s.columns {
			if own := s.loads[k].At(j); own > 0 {
				free = min(free, s.load(j)/own)
			}
		}
		if w := &s.weights[k]; finite(free) {
			w.omega = max(w.omega, leastShare*free)
		}
	}
}

// leastShares returns the least part that each term has in the load of any of its columns.
func (s *steps) leastShares() []float64 {
	shares := slices.Repeat([]float64{1}, len(s.loads))
	for k, loads := range s.loads {
		for j := range s.columns {
			if own := float64(s.weights[k].omega * loads.At(j)); own > 0 {
				shares[k] = min(shares[k], own/s.load(j))
			}
		}
	}
	return shares
}

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}
