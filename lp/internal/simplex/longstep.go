package simplex

import "math"

// nearBlockers is [Solver.costBlockers], without those that lie beyond one which could use up the excess alone.
func (s *Solver) nearBlockers(direction, excess, least float64) []blocker {
	blockers, reach := s.blockers[:0], math.Inf(1)
	row, moves, reduced := s.row.Values, s.moves, s.reduced
	ends := [2][]float64{s.upper, s.lower} // by the sign, which a branch would not predict
	for _, j := range s.row.Index {
		falls := direction * row[j]
		sign := math.Float64bits(falls) & (1 << 63)
		rate, room := math.Abs(falls), math.Float64frombits(math.Float64bits(reduced[j])^sign)
		// A variable that cannot move that way gets a rate of 0, and so is never within reach.
		if allowed := uint64(moves[j]) >> (sign >> 63) & 1; !(room < reach*math.Float64frombits(math.Float64bits(rate)&-allowed)) || allowed == 0 || rate <= least {
			continue
		}
		b := blocker{j, room, rate, s.dualTol[j], float64(rate * math.Abs(ends[sign>>63][j]-s.x[j]))}
		blockers = append(blockers, b)
		if b.uses >= excess {
			reach = min(reach, (max(room, 0)+b.tol)/rate)
		}
	}
	s.blockers = blockers
	s.meter.Add(len(s.row.Index) + 6*len(blockers))
	return blockers
}

// longStep chooses the variable to enter. Those before it go to their other bounds, for as long as
// that does not use up the excess, and are listed in s.flips. There is none if nothing can use it up.
func (s *Solver) longStep(leaving int32, excess float64) blocker {
	direction, left := math.Copysign(1, excess), math.Abs(excess)
	blockers := s.nearBlockers(direction, left, smallPivot)
	if len(blockers) == 0 && s.factors.Fresh() {
		blockers = s.nearBlockers(direction, left, tinyPivot)
	}
	s.flips = s.flips[:0]
	if len(blockers) >= leastBinned {
		blockers, left = s.skipAhead(blockers, left)
	}
	last, lastFlips, groups := blocker{variable: -1}, 0, 0
	for len(blockers) > 0 {
		reach, chosen := harris(blockers)
		if chosen.rate < worsePivot*last.rate {
			s.flips = s.flips[:lastFlips]
			return last
		}
		last, lastFlips = chosen, len(s.flips)
		s.meter.Add(3 * len(blockers))
		beyond := blockers[:0]
		for _, b := range blockers {
			if j := b.variable; b.room > reach*b.rate && j != chosen.variable {
				beyond = append(beyond, b)
			} else {
				left -= b.uses
				s.flips = append(s.flips, j)
			}
		}
		blockers, groups = beyond, groups+1
		if left <= s.primalTol[leaving] || groups == mostGroups {
			s.flips = s.flips[:lastFlips]
			return last
		}
	}
	return blocker{variable: -1}
}

// The ratio test sorts breakpoints into this many bins by their step length: eight for each power of two from 2⁻⁴⁰ on.
const bins = 512

func (b *blocker) bin() int {
	const shift, first = 52 - 3, (1023 - 40) << 3
	return min(max(int(int64(math.Float64bits(b.room/b.rate))>>shift)-first, 0), bins-1)
}

// skipAhead flips, without sorting them, the blockers that a long step is sure to pass. It returns those among
// which the step ends, with a few before them in case their pivots are poor, and what is left of the excess.
func (s *Solver) skipAhead(blockers []blocker, excess float64) (near []blocker, left float64) {
	var uses [bins]float64
	for k := range blockers {
		uses[blockers[k].bin()] += blockers[k].uses
	}
	s.meter.Add(bins/2 + 6*len(blockers))
	const margin = 1 + 1e-9
	from, to := 0, 0
	for total := uses[0]; total < margin*excess; total += uses[to] {
		if uses[to] > 0 {
			from = to
		}
		if to++; to == bins {
			return blockers, excess
		}
	}
	near, left = blockers[:0], excess
	for k := range blockers {
		b := &blockers[k]
		switch bin := b.bin(); {
		case bin > to:
		case bin < from:
			s.flips, left = append(s.flips, b.variable), left-b.uses
		default:
			near = append(near, *b)
		}
	}
	return near, left
}
