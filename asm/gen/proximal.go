package main

import (
	"math"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// These take half a Halpern step on one function of a sum. Package simd has their formulas.

// open returns the iterate z, the step s, and the argument u of the prox.
func (l *spanLoop) open() (z, s, u vec.Vec) {
	anchor := l.get("Anchor")
	z = l.Add(anchor, l.Mul(l.scalar("Before"), l.Sub(l.get("State"), anchor)))
	s = l.Mul(l.scalar("Step"), l.coefficient("Scale"))
	slope := l.Sub(l.Mul(l.scalar("Sign"), l.get("Point")), l.coefficient("Tilt"))
	return z, s, l.Add(l.Sub(z, l.coefficient("Shift")), l.Mul(s, slope))
}

// settle stores the new point t, and its reflection through z as the anchor pulls it.
func (l *spanLoop) settle(t, z vec.Vec) {
	l.set("Point", t)
	anchor := l.get("Anchor")
	state := l.Add(anchor, l.Mul(l.scalar("After"), l.Sub(l.Sub(l.Add(t, t), z), anchor)))
	l.set("State", l.Sub(l.Add(state, l.tiny()), l.tiny()))
}

func (l *spanLoop) tiny() vec.Vec {
	if l.Single() {
		return l.Const(0x1p-70)
	}
	return l.Const(0x1p-450)
}

// bounded shifts a prox back, and clamps it to constant bounds.
func (l *spanLoop) bounded(prox vec.Vec) vec.Vec {
	return l.Clamp(l.Add(prox, l.coefficient("Shift")), l.constant("Lower"), l.constant("Upper"))
}

var stepQuadratic = spanKernel{"stepQuadratic", func(l *spanLoop) {
	z, s, u := l.open()
	t := l.Add(l.Div(u, l.Add(l.Const(1), l.Mul(s, l.coefficient("Q")))), l.coefficient("Shift"))
	l.settle(l.Clamp(t, l.coefficient("Lower"), l.coefficient("Upper")), z)
}}

var stepShrink = spanKernel{"stepShrink", func(l *spanLoop) {
	z, s, u := l.open()
	smooth := l.Mul(u, l.Div(s, l.Add(s, l.constant("Q"))))
	taken := l.Clamp(smooth, l.Mul(s, l.coefficient("A")), l.Mul(s, l.coefficient("B")))
	l.settle(l.bounded(l.Sub(u, taken)), z)
}}

var stepBarrier = spanKernel{"stepBarrier", func(l *spanLoop) {
	z, s, u := l.open()
	v, pull := l.Mul(l.constant("B"), u), l.Mul(s, l.coefficient("A"))
	half := l.Mul(l.Const(0.5), l.Max(v, l.Sub(l.Const(0), v)))
	larger := l.Add(half, l.Sqrt(l.Add(l.Mul(half, half), pull)))
	root := l.Add(l.Max(v, l.Const(0)), l.Div(pull, l.Max(larger, l.tiny())))
	l.settle(l.bounded(l.Mul(l.constant("B"), root)), z)
}}

var openStep = spanKernel{"openStep", func(l *spanLoop) {
	z, _, u := l.open()
	l.set("State", z)
	l.set("Point", u)
	l.set("Work", l.Add(l.Mul(u, u), l.get("Work")))
}}

var closeStep = spanKernel{"closeStep", func(l *spanLoop) {
	t := l.Add(l.Mul(l.get("Point"), l.get("Work")), l.coefficient("Shift"))
	l.settle(t, l.get("State"))
}}

// within returns the factor that brings each group into a ball.
func (l *spanLoop) within(radius vec.Vec) vec.Vec {
	return l.Div(radius, l.Max(l.Max(l.Sqrt(l.get("Work")), radius), l.tiny()))
}

var ballFactor = spanKernel{"ballFactor", func(l *spanLoop) {
	l.set("Work", l.within(l.constant("Q")))
}}

var normFactor = spanKernel{"normFactor", func(l *spanLoop) {
	radius := l.Mul(l.Mul(l.scalar("Step"), l.coefficient("Scale")), l.constant("Q"))
	l.set("Work", l.Sub(l.Const(1), l.within(radius)))
}}

var nearestQuadratic = spanKernel{"nearestQuadratic", func(l *spanLoop) {
	t := l.get("Work")
	slope := l.Add(l.Mul(l.Sub(t, l.coefficient("Shift")), l.coefficient("Q")), l.coefficient("Tilt"))
	least := l.Select(l.Less(l.coefficient("Lower"), t), slope, l.Const(math.Inf(-1)))
	greatest := l.Select(l.Less(t, l.coefficient("Upper")), slope, l.Const(math.Inf(1)))
	l.set("Point", l.Clamp(l.get("Point"), least, greatest))
}}

var distance = spanKernel{"distance", func(l *spanLoop) {
	d := l.Sub(l.get("Point"), l.coefficient("Shift"))
	l.reduce(vec.Add, l.Mul(l.Mul(d, l.coefficient("Scale")), d))
}}
