package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

func (l *loop) travelled() vec.Vec { return l.Abs(l.Sub(l.get("Next"), l.get("Anchor"))) }

var travel = kernel{name: "Travel", body: func(l *loop) {
	l.tally(0, l.Div(l.travelled(), l.get("Unit")))
}}

var reweigh = kernel{name: "Reweigh", body: func(l *loop) {
	kept := l.Add(l.Mul(l.scalar("Keep"), l.get("Weights")), l.Mul(l.scalar("Floor"), l.get("Unit")))
	l.set("Weights", l.Add(kept, l.Mul(l.scalar("Gain"), l.travelled())))
}}

var restep = kernel{name: "Restep", body: func(l *loop) {
	load := l.get("Scale")
	scale := l.Select(l.Less(l.Const(0), load), l.Div(l.get("Weights"), load), l.square(l.get("Unit")))
	l.set("Scale", scale)
	l.tally(0, l.Div(l.square(l.travelled()), scale))
}}

var favour = kernel{name: "Favour", body: func(l *loop) {
	gain := l.Mul(l.scalar("Gain"), l.square(l.get("Excess")))
	l.set("Weights", l.Add(l.get("Weights"), l.Mul(gain, l.get("Unit"))))
}}
