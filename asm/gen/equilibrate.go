package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

var centre = kernel{name: "Centre", body: func(l *loop) {
	largest := l.get("Largest")
	least := l.Max(l.get("Least"), l.Div(largest, l.scalar("Widest")))
	l.rescale(l.Div(l.Const(1), l.Sqrt(l.Mul(largest, least))))
}}

var balance = kernel{name: "Balance", body: func(l *loop) {
	l.rescale(l.Sqrt(l.Div(l.get("Factor"), l.get("Size"))))
}}

// rescale makes next the Factor, unless it is extreme, and raises the peak by the relative change.
func (l *loop) rescale(next vec.Vec) {
	factor := l.get("Factor")
	next = l.Select(l.And(l.Less(l.Const(1e-100), next), l.Less(next, l.Const(1e100))), next, factor)
	l.raise(l.Div(l.Abs(l.Sub(next, factor)), next))
	l.set("Factor", next)
}
