package main

var affine = kernel{name: "Affine", row: true, body: func(l *loop) {
	l.set("Dst", l.Mul(l.scalar("Step"), l.Add(l.product(), l.get("Right"))))
}}

var scaled = kernel{name: "Scaled", row: true, body: func(l *loop) {
	l.set("Dst", l.Mul(l.scalar("Step"), l.product()))
}}

var schur = kernel{name: "Schur", row: true, body: func(l *loop) {
	r := l.get("R")
	w := l.Sub(r, l.Mul(l.scalar("Step"), l.product()))
	l.set("W", w)
	l.tally(0, l.Mul(r, w))
}}

var conjugate = kernel{name: "Conjugate", body: func(l *loop) {
	alpha, beta, r := l.scalar("Alpha"), l.scalar("Beta"), l.get("R")
	p := l.Add(r, l.Mul(beta, l.get("P")))
	l.set("P", p)
	l.set("V", l.Add(l.get("V"), l.Mul(alpha, p)))
	s := l.Add(l.get("W"), l.Mul(beta, l.get("S")))
	l.set("S", s)
	r = l.Sub(r, l.Mul(alpha, s))
	l.set("R", r)
	l.tally(0, l.square(r))
}}

var momentum = kernel{name: "Momentum", body: func(l *loop) {
	lo, hi := l.subgradients()
	w := l.Clamp(l.Sub(l.get("U"), l.Mul(l.scalar("Rate"), l.get("V"))), lo, hi)
	l.tally(0, l.square(l.Sub(w, l.get("U"))))
	l.tally(1, l.square(w))
	l.set("U", l.Add(w, l.Mul(l.scalar("Inertia"), l.Sub(w, l.get("W")))))
	l.set("W", w)
}}
