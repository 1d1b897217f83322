package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// A passKernel does the same work on each entry of the vectors of a simd.pass.
type passKernel struct {
	name string
	body func(*passLoop)
}

var passKernels = []passKernel{innerAfter, largestWeighted}

// passLoop is what its body is written against.
type passLoop struct {
	fields
	totals []vec.Vec
}

func passFuncs(t target) (funcs []*vec.Func) {
	for _, k := range passKernels {
		l := &passLoop{fields: newFields(t, k.name, "pass", integer("groups"))}
		l.index = l.Word(l.field("first"))
		l.Repeat("group", l.Arg("groups"), func() {
			for l.part = range l.Parts() {
				k.body(l)
			}
			l.Advance(l.index, vec.Group)
		})
		for part, total := range l.totals {
			l.Store(l.lanes(part), total)
		}
		l.storePeaks()
		funcs = append(funcs, l.Func)
	}
	return funcs
}

func (l *passLoop) lanes(part int) vec.Addr { return l.field("lanes").Plus(part * l.Lanes * l.Width) }

// tally adds v to the kernel's one sum. Entry i goes to lane i mod 8.
func (l *passLoop) tally(v vec.Vec) {
	if l.totals == nil {
		l.Hoist(func() {
			for part := range l.Parts() {
				l.totals = append(l.totals, l.Load(l.lanes(part)))
			}
		})
	}
	l.Update(vec.Add, l.totals[l.part], v)
}

var innerAfter = passKernel{"innerAfter", func(l *passLoop) {
	x := l.Add(l.Mul(l.scalar("alpha"), l.get("a")), l.get("x"))
	y := l.Add(l.Mul(l.scalar("beta"), l.get("b")), l.get("y"))
	l.tally(l.Mul(x, y))
}}

var largestWeighted = passKernel{"largestWeighted", func(l *passLoop) {
	l.raise(0, l.Mul(l.Abs(l.get("x")), l.get("a")))
}}
