package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// A boundKernel does the same work on each bound of a simd.Bounds.
type boundKernel struct {
	name string
	body func(*boundLoop)
}

var boundKernels = []boundKernel{measureBounds, scaleBounds, predictBounds, correctBounds, centreBounds, followBounds}

// boundLoop is what its body is written against. The values are a vector with an entry for each column and row.
type boundLoop struct {
	fields
	values, indexes vec.Int
}

func boundFuncs(t target) (funcs []*vec.Func) {
	for _, k := range boundKernels {
		l := &boundLoop{fields: newFields(t, k.name, "Bounds", pointer("values"), integer("groups"))}
		l.values, l.indexes, l.index = l.Arg("values"), l.Word(l.field("index")), l.Counter()
		l.Repeat("group", l.Arg("groups"), func() {
			for l.part = range l.Parts() {
				k.body(l)
			}
			l.Advance(l.index, vec.Group)
			l.Advance(l.indexes, indexBytes*vec.Group)
		})
		l.storePeaks()
		funcs = append(funcs, l.Func)
	}
	return funcs
}

func (l *boundLoop) gather(values vec.Int) vec.Vec {
	return l.Gather(values, indexPart(l.Func, l.indexes, l.part), indexBytes)
}

// add adds v to the bounds' values.
func (l *boundLoop) add(v vec.Vec) {
	l.Scatter(l.values, indexPart(l.Func, l.indexes, l.part), l.Add(l.gather(l.values), v))
}

var measureBounds = boundKernel{"measureBounds", func(l *boundLoop) {
	sign := l.scalar("Sign")
	room := l.Mul(sign, l.Sub(l.gather(l.Word(l.field("measured"))), l.get("Limit")))
	l.set("Residual", l.Sub(room, l.get("S")))
	l.raise(0, l.Mul(l.negative(room), l.get("Precision")))
	l.add(l.Mul(l.negative(sign), l.get("Z")))
}}

var scaleBounds = boundKernel{"scaleBounds", func(l *boundLoop) {
	z := l.get("Z")
	theta := l.Div(z, l.Add(l.Mul(l.Mul(l.scalar("delta"), l.get("Softness")), z), l.get("S")))
	l.set("inverseZ", l.Div(l.Const(1), z))
	l.set("theta", theta)
	l.add(theta)
}}

// aim notes the change that is wanted of s·z, and adds the h of that step.
func (l *boundLoop) aim(change vec.Vec) {
	l.set("Change", change)
	l.add(l.Mul(l.Mul(l.scalar("Sign"), l.get("theta")), l.pull(change)))
}

// pull returns change/z − residual.
func (l *boundLoop) pull(change vec.Vec) vec.Vec {
	return l.Sub(l.Mul(change, l.get("inverseZ")), l.get("Residual"))
}

var predictBounds = boundKernel{"predictBounds", func(l *boundLoop) {
	l.aim(l.Mul(l.negative(l.get("S")), l.get("Z")))
}}

var correctBounds = boundKernel{"correctBounds", func(l *boundLoop) {
	l.aim(l.Add(l.Sub(l.scalar("mu"), l.Mul(l.get("DS"), l.get("DZ"))), l.get("Change")))
}}

var centreBounds = boundKernel{"centreBounds", func(l *boundLoop) {
	s, z := l.trial("Primal", l.get("S"), l.get("DS")), l.trial("Dual", l.get("Z"), l.get("DZ"))
	l.aim(l.Add(l.drawIn(l.Mul(s, z)), l.get("Change")))
}}

var followBounds = boundKernel{"followBounds", func(l *boundLoop) {
	change, s, inverseZ := l.get("Change"), l.get("S"), l.get("inverseZ")
	dz := l.Mul(l.Sub(l.pull(change), l.Mul(l.scalar("Sign"), l.gather(l.values))), l.get("theta"))
	ds := l.Mul(l.Sub(change, l.Mul(s, dz)), inverseZ)
	l.set("DS", ds)
	l.set("DZ", dz)
	l.raise(0, l.Div(l.negative(ds), s))
	l.raise(1, l.Mul(l.negative(dz), inverseZ))
}}

// centring returns a member of the struct's simd.Centring.
func (l *fields) centring(member string) vec.Vec { return l.scalar("centring+Centring_" + member) }

// trial returns v after a step of one side's trial length.
func (l *fields) trial(side string, v, step vec.Vec) vec.Vec {
	return l.Add(v, l.Mul(l.centring(side), step))
}

// drawIn returns the change that brings a product between Low and High. It takes off no more than High.
func (l *fields) drawIn(product vec.Vec) vec.Vec {
	high := l.centring("High")
	return l.Max(l.Sub(l.Clamp(product, l.centring("Low"), high), product), l.negative(high))
}
