package main

var movement = kernel{name: "Movement", row: true, body: func(l *loop) {
	p, t := l.product(), l.get("Next")
	step := l.Sub(l.get("Reflected"), t)
	weight := l.Div(l.Const(1), l.coefficient("scale"))
	l.tally(0, l.Mul(weight, l.square(step)))
	l.tally(1, l.Mul(step, l.Sub(l.get("Product"), p)))
	l.tally(2, l.Mul(weight, l.square(l.Sub(t, l.get("Anchor")))))
	l.set("Product", p)
}}

var arrivals = kernel{name: "Arrivals", body: func(l *loop) {
	z, previous := l.get("Z"), l.get("Previous")
	v := l.Sub(previous, z)
	l.tally(0, l.square(v))
	l.tally(1, l.Mul(v, l.Sub(l.get("Before"), l.get("After"))))
	l.tally(2, l.square(z))

	kink := l.And(l.Equal(z, l.Const(0)), l.Less(l.coefficient("a"), l.coefficient("b")))
	bound := l.Or(l.Equal(z, l.coefficient("l")), l.Equal(z, l.coefficient("u")))
	l.tally(3, l.And(l.Unless(l.Equal(z, previous), l.Or(kink, bound)), l.Const(1)))
}}
