//nolint:unconvert // a conversion stops the compiler from fusing
package simd

// With σ the logistic function, the prox of log(1 + eᵗ) and that of its conjugate both solve ξ + c·σ(ξ) = v. If v > c/2
// then −ξ solves the same for c − v. So the root can be taken to be at most 0, where σ is convex, and Newton's
// method falls to it from min(v, 0) without overshooting. Each round is a pass of its own, as one coordinate's rounds
// would wait for each other.

// ProxSoftplus sets Point to its prox for φ(u) = Q·log(1 + exp(A·u)), where Q is constant and A is not 0.
func (s *Span[V]) ProxSoftplus() {
	s.rounds(func() {
		for i := s.run(softplusRoundAsm); i < len(s.Point); i++ {
			step, a := V(s.Step*s.at(&s.Scale, i)), s.at(&s.A, i)
			root, _, flipped := s.newton(i, V(V(step*s.Q.At(0))*V(a*a)), V(a*s.Point[i]))
			if flipped {
				root = 0 - root
			}
			s.Result[i] = root / a
		}
	})
}

// ProxEntropy does the same for the conjugate of that φ, which is finite from 0 to Q·A.
func (s *Span[V]) ProxEntropy() {
	s.rounds(func() {
		for i := s.run(entropyRoundAsm); i < len(s.Point); i++ {
			ratio, width := s.at(&s.A, i)/V(s.Step*s.at(&s.Scale, i)), V(s.at(&s.A, i)*s.Q.At(0))
			_, sigmoid, flipped := s.newton(i, V(ratio*width), V(ratio*s.Point[i]))
			if flipped {
				sigmoid = 1 - sigmoid
			}
			s.Result[i] = width * sigmoid
		}
	})
}

// rounds repeats a round until no root falls by more than the square root of the precision. The error is then its square.
func (s *Span[V]) rounds(round func()) {
	// A root that is far off falls by about 1 in each round, and σ does not tell those below −40 apart.
	const mostRounds = 60
	s.need(s.Work, s.Result)
	s.needAny(&s.Scale, &s.A)
	s.needUniform(&s.Q)
	settled := V(1e-8)
	if s.single() {
		settled = 1e-3
	}
	clear(s.Work[:len(s.Point)])
	for range mostRounds {
		if round(); collapse(&s.lanes, larger) <= settled {
			break
		}
	}
	copy(s.Point, s.Result)
}

// newton takes one round for coordinate i, whose root is in Work. It returns the new root, and σ there.
func (s *Span[V]) newton(i int, c, v V) (root, sigmoid V, flipped bool) {
	if flipped = c < v+v; flipped {
		v = c - v
	}
	root = smaller(v, s.Work[i])
	power := s.exp(root)
	sigmoid = power / (1 + power)
	slope := V(sigmoid * (1 - sigmoid))
	fall := ((root - v) + V(c*sigmoid)) / (1 + V(c*slope))
	s.lanes[i%group], s.Work[i] = larger(fall, s.lanes[i%group]), root-fall
	return root - fall, sigmoid - V(slope*fall), flipped
}

var inverseFactorials = func() (inverses [16]float64) {
	inverses[0] = 1
	for k := 1; k < len(inverses); k++ {
		inverses[k] = inverses[k-1] / float64(k)
	}
	return inverses
}()

// exp returns eᵗ for t ≤ 0, as the 64th power of a Taylor series. Below −40 it is that of −40.
func (s *Span[V]) exp(t V) V {
	const squarings = 6
	degree := 15
	if s.single() {
		degree = 8
	}
	r := V(larger(-40, t) * (1.0 / (1 << squarings)))
	power := V(inverseFactorials[degree])
	for k := degree - 1; k >= 0; k-- {
		power = V(power*r) + V(inverseFactorials[k])
	}
	for range squarings {
		power = V(power * power)
	}
	return power
}
