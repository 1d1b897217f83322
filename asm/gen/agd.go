package main

var affine = kernel{name: "Affine", row: true, body: func(l *loop) {
	l.set("Dst", l.Mul(l.scalar("Step"), l.Add(l.product(), l.get("Right"))))
}}

var chebyshev = kernel{name: "Chebyshev", row: true, body: func(l *loop) {
	v := l.get("V")
	residual := l.Sub(l.Mul(l.scalar("Step"), l.Add(l.product(), l.get("Right"))), v)
	d := l.Add(l.Mul(l.scalar("Keep"), l.get("Direction")), l.Mul(l.scalar("Gain"), residual))
	l.set("Direction", d)
	l.set("V", l.Add(v, d))
}}

var momentum = kernel{name: "Momentum", body: func(l *loop) {
	lo, hi := l.subgradients()
	w := l.Clamp(l.Sub(l.get("U"), l.Mul(l.scalar("Rate"), l.get("V"))), lo, hi)
	l.tally(0, l.square(l.Sub(w, l.get("U"))))
	l.tally(1, l.square(w))
	l.set("U", l.Add(w, l.Mul(l.scalar("Inertia"), l.Sub(w, l.get("W")))))
	l.set("W", w)
}}
