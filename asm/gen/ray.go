package main

import (
	"math"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// endless returns v where the coordinate can go that way for ever at a finite slope, and else 0.
func (l *loop) endless(v vec.Vec) vec.Vec {
	up, down := l.Const(math.Inf(1)), l.Const(math.Inf(-1))
	lo := l.And(l.And(l.Equal(down, l.coefficient("l")), l.Less(down, l.coefficient("a"))), down)
	hi := l.And(l.And(l.Equal(up, l.coefficient("u")), l.Less(l.coefficient("b"), up)), up)
	return l.Clamp(v, lo, hi)
}

// spend adds a term to a ray's cost, and its size to the next sum.
func (l *loop) spend(term vec.Vec) {
	l.tally(0, term)
	l.tally(1, l.Abs(term))
}

var ray = kernel{name: "Ray", body: func(l *loop) {
	v := l.endless(l.Sub(l.get("X"), l.Mul(l.scalar("Beta"), l.get("Y"))))
	size := l.Div(l.Abs(v), l.get("Unit"))
	l.raise(size)
	v = l.Unless(l.Less(size, l.scalar("Dust")), v)
	l.set("Dst", v)
	slope := l.Select(l.Less(v, l.Const(0)), l.coefficient("a"), l.coefficient("b"))
	l.spend(l.Unless(l.Equal(v, l.Const(0)), l.Mul(v, slope)))
}}

var pull = kernel{name: "Pull", body: func(l *loop) {
	v := l.Mul(l.scalar("Sign"), l.get("Product"))
	l.tally(2, l.square(l.Mul(l.endless(v), l.get("Unit"))))
	bound := l.Select(l.Less(v, l.Const(0)), l.coefficient("l"), l.coefficient("u"))
	l.spend(l.And(l.Less(l.Abs(bound), l.Const(math.Inf(1))), l.Mul(v, bound)))
}}
