package main

var combine = kernel{name: "Combine", body: func(l *loop) {
	l.set("Dst", l.Add(l.Mul(l.scalar("Alpha"), l.get("X")), l.Mul(l.scalar("Beta"), l.get("Y"))))
}}

var multiply = kernel{name: "Multiply", body: func(l *loop) {
	l.set("Dst", l.Mul(l.get("X"), l.get("Y")))
}}

var dot = kernel{name: "Dot", body: func(l *loop) {
	l.tally(0, l.Mul(l.get("X"), l.get("Y")))
}}
