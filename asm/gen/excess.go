package main

import (
	"math"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// excess records a violation relative to the limit or cost that it is held against.
func (l *loop) excess(violation, against vec.Vec) {
	e := l.Div(l.Abs(violation), l.Add(l.Abs(against), l.get("Floor")))
	l.set("Excess", e)
	l.raise(e)
}

var rowExcess = kernel{name: "RowExcess", body: func(l *loop) {
	activity := l.get("Activity")
	nearest := l.Clamp(activity, l.coefficient("a"), l.coefficient("b"))
	l.excess(l.Sub(activity, nearest), nearest)
}}

var columnExcess = kernel{name: "ColumnExcess", body: func(l *loop) {
	cost := l.coefficient("a")
	reduced := l.Add(l.Add(cost, l.Mul(l.get("X"), l.coefficient("q"))), l.get("Gradient"))
	bound := l.Select(l.Less(l.Const(0), reduced), l.coefficient("l"), l.coefficient("u"))
	l.excess(l.Unless(l.Less(l.Abs(bound), l.Const(math.Inf(1))), reduced), cost)
}}
