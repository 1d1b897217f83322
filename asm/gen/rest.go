package main

var rest = kernel{name: "Rest", body: func(l *loop) {
	lo, hi := l.subgradients()
	shift := l.Mul(l.scalar("Sign"), l.Sub(l.get("Gradient"), l.get("Last")))
	still := l.And(l.LessEqual(lo, shift), l.LessEqual(shift, hi))
	depth := l.Min(l.Sub(l.Const(0), lo), hi)
	still = l.And(still, l.LessEqual(l.Const(0), depth))
	still = l.And(still, l.Equal(l.get("Z"), l.get("State")))
	still = l.And(still, l.Equal(l.get("Z"), l.get("Anchor")))

	drift := l.Max(l.Abs(shift), l.Mul(l.scalar("Fade"), l.get("Drift")))
	l.set("Last", l.get("Gradient"))
	l.set("Drift", drift)

	leeway := l.And(still, l.Max(l.Div(depth, drift), l.scalar("Margin")))
	l.set("Leeway", leeway)
	l.tally(0, l.And(l.Less(l.Const(0), leeway), l.Const(1)))
	l.tally(1, l.And(l.Less(l.scalar("Margin"), leeway), l.Const(1)))
}}
