package main

import (
	"math"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// A shape says which terms of the separable family a function has.
type shape string

const (
	linear  shape = "Linear"  // a slope and bounds
	support shape = "Support" // two slopes
	general shape = "General"
)

// prox returns clamp((v − clamp(v, s·a, s·b)) / (1 + s·q), l, u).
func (l *loop) prox(v, s vec.Vec) vec.Vec {
	shift := l.Mul(s, l.coefficient("a"))
	if l.shape != linear {
		shift = l.Clamp(v, shift, l.Mul(s, l.coefficient("b")))
	}
	t := l.Sub(v, shift)
	if l.shape == general {
		t = l.Div(t, l.Add(l.Const(1), l.Mul(s, l.coefficient("q"))))
	}
	if l.shape != support {
		t = l.Clamp(t, l.coefficient("l"), l.coefficient("u"))
	}
	return t
}

// step returns each coordinate's own step.
func (l *loop) step() vec.Vec { return l.Mul(l.scalar("Step"), l.coefficient("scale")) }

// subgradients returns the ends of the interval ∂h(Z) + Sign·Gradient. Outside
// the domain of h they meet at an infinity.
func (l *loop) subgradients() (lo, hi vec.Vec) {
	zero, up, down := l.Const(0), l.Const(math.Inf(1)), l.Const(math.Inf(-1))
	z := l.get("Z")
	smooth := l.Add(l.Mul(z, l.coefficient("q")), l.Mul(l.scalar("Sign"), l.get("Gradient")))
	left, right := l.Add(smooth, l.coefficient("a")), l.Add(smooth, l.coefficient("b"))
	lo = l.Select(l.Less(zero, z), right, left)
	hi = l.Select(l.Less(z, zero), left, right)

	lo = l.Select(l.LessEqual(z, l.coefficient("l")), down, lo)
	hi = l.Select(l.Less(z, l.coefficient("l")), down, hi)
	hi = l.Select(l.LessEqual(l.coefficient("u"), z), up, hi)
	lo = l.Select(l.Less(l.coefficient("u"), z), up, lo)
	return lo, hi
}
