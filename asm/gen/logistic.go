package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// exp returns eᵗ for t ≤ 0, as the 64th power of a Taylor series. Below −40 it is that of −40.
func (l *spanLoop) exp(t vec.Vec) vec.Vec {
	const squarings = 6
	degree := 15
	if l.Single() {
		degree = 8
	}
	inverses := []float64{1} // of the factorials
	for k := 1; k <= degree; k++ {
		inverses = append(inverses, inverses[k-1]/float64(k))
	}
	r := l.Mul(l.Max(l.Fresh(-40), t), l.Fresh(1.0/(1<<squarings)))
	power := l.Fresh(inverses[degree])
	for k := degree - 1; k >= 0; k-- {
		power = l.Add(l.Mul(power, r), l.Fresh(inverses[k]))
	}
	for range squarings {
		power = l.Mul(power, power)
	}
	return power
}

// newton takes one step on ξ + c·σ(ξ) = v. It works on −ξ where flipped is set, so that its root is never positive.
// It returns that root, and σ there.
func (l *spanLoop) newton(c, v vec.Vec) (root, sigmoid, flipped vec.Vec) {
	one := l.Const(1)
	flipped = l.Less(c, l.Add(v, v))
	v = l.Select(flipped, l.Sub(c, v), v)
	root = l.Min(v, l.get("Work"))
	power := l.exp(root)
	sigmoid = l.Div(power, l.Add(one, power))
	slope := l.Mul(sigmoid, l.Sub(one, sigmoid))
	fall := l.Div(l.Add(l.Sub(root, v), l.Mul(c, sigmoid)), l.Add(one, l.Mul(c, slope)))
	l.reduce(vec.Max, fall)
	root = l.Sub(root, fall)
	l.set("Work", root)
	return root, l.Sub(sigmoid, l.Mul(slope, fall)), flipped
}

var softplusRound = spanKernel{"softplusRound", func(l *spanLoop) {
	s, a := l.Mul(l.scalar("Step"), l.coefficient("Scale")), l.coefficient("A")
	root, _, flipped := l.newton(l.Mul(l.Mul(s, l.constant("Q")), l.Mul(a, a)), l.Mul(a, l.get("Point")))
	l.set("Result", l.Div(l.Select(flipped, l.Sub(l.Const(0), root), root), a))
}}

var entropyRound = spanKernel{"entropyRound", func(l *spanLoop) {
	s, a := l.Mul(l.scalar("Step"), l.coefficient("Scale")), l.coefficient("A")
	ratio, width := l.Div(a, s), l.Mul(a, l.constant("Q"))
	_, sigmoid, flipped := l.newton(l.Mul(ratio, width), l.Mul(ratio, l.get("Point")))
	l.set("Result", l.Mul(width, l.Select(flipped, l.Sub(l.Const(1), sigmoid), sigmoid)))
}}
