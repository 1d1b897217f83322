package main

var sweep = kernel{name: "Sweep", row: true, body: func(l *loop) {
	p := l.product()
	r := l.Sub(p, l.get("Last"))
	l.set("Last", p)
	l.tally(1, l.Mul(r, l.get("V")))
	l.tally(2, l.square(r))

	lo, hi := l.subgradients()
	w := l.Clamp(l.Sub(l.Const(0), p), lo, hi)
	v := l.Mul(l.scalar("Step"), l.Add(w, p))
	l.tally(0, l.Mul(w, v))
	l.set("V", v)
}}
