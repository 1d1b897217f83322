package main

import "math"

var rowResiduals = kernel{name: "RowResiduals", body: func(l *loop) {
	y, activity := l.get("Y"), l.get("Activity")
	lo, hi := l.coefficient("a"), l.coefficient("b")
	l.tally(0, l.square(l.Sub(activity, l.Clamp(activity, lo, hi))))

	bound := l.Select(l.Less(y, l.Const(0)), lo, hi)
	bound = l.And(l.Less(l.Abs(bound), l.Const(math.Inf(1))), bound)
	l.tally(1, l.Mul(y, bound))
	l.tally(2, l.Abs(l.Mul(y, l.Sub(activity, bound))))
}}

var columnResiduals = kernel{name: "ColumnResiduals", body: func(l *loop) {
	x, cost := l.get("X"), l.coefficient("a")
	curve := l.Mul(x, l.coefficient("q"))
	l.tally(3, l.Mul(x, cost))
	l.tally(4, l.Mul(x, curve))

	reduced := l.Add(l.Add(cost, curve), l.get("Gradient"))
	bound := l.Select(l.Less(l.Const(0), reduced), l.coefficient("l"), l.coefficient("u"))
	finite := l.Less(l.Abs(bound), l.Const(math.Inf(1)))
	bound = l.And(finite, bound)
	l.tally(0, l.square(l.Unless(finite, reduced)))
	l.tally(1, l.Mul(reduced, bound))
	l.tally(2, l.Mul(l.Abs(reduced), l.Min(l.Abs(l.Sub(x, bound)), l.Mul(l.scalar("Reach"), l.Abs(x)))))
}}
