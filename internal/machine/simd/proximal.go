//nolint:unconvert // a conversion stops the compiler from fusing
package simd

import "math"

// StepQuadratic takes the step for φ(u) = Q·u²/2, with the point between Lower and Upper.
func (s *Span[V]) StepQuadratic() {
	s.needStep()
	s.needAny(&s.Q, &s.Lower, &s.Upper)
	for i := s.run(stepQuadraticAsm); i < len(s.Point); i++ {
		z, step, u := s.open(i)
		s.settle(i, s.bounded(i, u/(1+V(step*s.at(&s.Q, i)))), z)
	}
}

// NearestQuadratic moves Point to the nearest subgradient of that function, at the point in Work.
func (s *Span[V]) NearestQuadratic() {
	s.need(s.Work)
	s.needAny(&s.Shift, &s.Tilt, &s.Q, &s.Lower, &s.Upper)
	for i := s.run(nearestQuadraticAsm); i < len(s.Point); i++ {
		t, least, greatest := s.Work[i], V(math.Inf(-1)), V(math.Inf(1))
		slope := V((t-s.at(&s.Shift, i))*s.at(&s.Q, i)) + s.at(&s.Tilt, i)
		if s.at(&s.Lower, i) < t {
			least = slope
		}
		if t < s.at(&s.Upper, i) {
			greatest = slope
		}
		s.Point[i] = Clamp(s.Point[i], least, greatest)
	}
}

// StepShrink takes the step for the greatest v·u − Q·v²/2 over A ≤ v ≤ B. That φ has the slopes A and B, and a kink
// between them which Q rounds off. The point lies between Lower and Upper. Those and Q must be constant.
func (s *Span[V]) StepShrink() {
	s.needStep()
	s.needAny(&s.A, &s.B)
	s.needUniform(&s.Q, &s.Lower, &s.Upper)
	for i := s.run(stepShrinkAsm); i < len(s.Point); i++ {
		z, step, u := s.open(i)
		taken := Clamp(V(u*(step/(step+s.Q.At(0)))), V(step*s.at(&s.A, i)), V(step*s.at(&s.B, i)))
		s.settle(i, s.bounded(i, u-taken), z)
	}
}

// StepBarrier takes the step for φ(u) = −A·log(B·u), where B is 1 or −1. The point lies between Lower and Upper. Those
// and B must be constant.
func (s *Span[V]) StepBarrier() {
	s.needStep()
	s.needAny(&s.A)
	s.needUniform(&s.B, &s.Lower, &s.Upper)
	for i := s.run(stepBarrierAsm); i < len(s.Point); i++ {
		// The prox is the positive root of r² − v·r = pull. The sizes of the two roots differ by |v|, and no digits cancel in this form.
		z, step, u := s.open(i)
		v, pull := V(s.B.At(0)*u), V(step*s.at(&s.A, i))
		half := V(0.5 * larger(v, 0-v))
		greater := half + squareRoot(V(half*half)+pull)
		root := larger(v, 0) + pull/larger(greater, s.tiny())
		s.settle(i, s.bounded(i, V(s.B.At(0)*root)), z)
	}
}

// Open begins the step for any other φ. It leaves z in State and u in Point, and adds u² to Work.
func (s *Span[V]) Open() {
	s.needStep()
	s.need(s.Work)
	for i := s.run(openStepAsm); i < len(s.Point); i++ {
		z, _, u := s.open(i)
		s.State[i], s.Point[i], s.Work[i] = z, u, V(u*u)+s.Work[i]
	}
}

// Close ends that step, once the prox is Point times Work.
func (s *Span[V]) Close() {
	s.need(s.State, s.Anchor, s.Work)
	s.needAny(&s.Shift)
	for i := s.run(closeStepAsm); i < len(s.Point); i++ {
		s.settle(i, V(s.Point[i]*s.Work[i])+s.at(&s.Shift, i), s.State[i])
	}
}

// BallFactor turns the squared length of each group, in Work, into the factor that projects it onto the ball of the constant radius Q.
func (s *Span[V]) BallFactor() {
	s.need(s.Work)
	s.needUniform(&s.Q)
	for i := s.run(ballFactorAsm); i < len(s.Point); i++ {
		s.Work[i] = s.within(i, s.Q.At(0))
	}
}

// NormFactor is [Span.BallFactor] for the prox of Q times the group's length.
func (s *Span[V]) NormFactor() {
	s.need(s.Work)
	s.needAny(&s.Scale)
	s.needUniform(&s.Q)
	for i := s.run(normFactorAsm); i < len(s.Point); i++ {
		s.Work[i] = 1 - s.within(i, V(V(s.Step*s.at(&s.Scale, i))*s.Q.At(0)))
	}
}

func (s *Span[V]) within(i int, radius V) V {
	return radius / larger(larger(squareRoot(s.Work[i]), radius), s.tiny())
}

func (s *Span[V]) needStep() {
	s.need(s.State, s.Anchor)
	s.needAny(&s.Scale, &s.Shift, &s.Tilt)
}

func (s *Span[V]) open(i int) (z, step, u V) {
	z = s.Anchor[i] + V(s.Before*(s.State[i]-s.Anchor[i]))
	step = V(s.Step * s.at(&s.Scale, i))
	return z, step, (z - s.at(&s.Shift, i)) + V(step*(V(s.Sign*s.Point[i])-s.at(&s.Tilt, i)))
}

func (s *Span[V]) bounded(i int, prox V) V {
	return Clamp(prox+s.at(&s.Shift, i), s.at(&s.Lower, i), s.at(&s.Upper, i))
}

func (s *Span[V]) settle(i int, t, z V) {
	state := s.Anchor[i] + V(s.After*(((t+t)-z)-s.Anchor[i]))
	s.Point[i], s.State[i] = t, (state+s.tiny())-s.tiny()
}

// tiny is [tiny] for the span's precision.
func (s *Span[V]) tiny() V {
	if s.single() {
		return tiny
	}
	double := 0x1p-450
	return V(double)
}
