package main

import (
	"fmt"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// A coneKernel does the same work on each cone of a simd.Cones. It is emitted for both layouts.
type coneKernel struct {
	name string
	body func(*coneLoop)
}

var coneKernels = []coneKernel{measureCones, scaleCones, correctCones, centreCones, aimCones, followCones, stepCones}

// coneLoop is what its body is written against. Where cones lie abreast, the body runs for each part, and each lane is
// a cone. Otherwise it runs once: the tail fills all the lanes, and each lane holds a copy of every other number.
type coneLoop struct {
	fields
	abreast     bool
	first, cone vec.Int // the indexes of the batch's first head, and of its first cone
	loops       int
}

func coneFuncs(t target) (funcs []*vec.Func) {
	for _, k := range coneKernels {
		funcs = append(funcs, k.describe(t, "Abreast"), k.describe(t, "Alone"))
	}
	return funcs
}

func (k coneKernel) describe(t target, layout string) *vec.Func {
	l := &coneLoop{fields: newFields(t, k.name+layout, "Cones", integer("batches")), abreast: layout == "Abreast"}
	l.first, l.cone = l.Counter(), l.Counter()
	l.Repeat("batch", l.Arg("batches"), func() {
		if l.abreast {
			for l.part = range l.Parts() {
				k.body(l)
			}
		} else {
			k.body(l)
		}
		l.AdvanceBy(l.first, l.Word(l.field("stride")))
		l.Advance(l.cone, l.width())
	})
	l.storePeaks()
	return l.Func
}

// width returns the number of cones in a batch.
func (l *coneLoop) width() int64 {
	if l.abreast {
		return vec.Group
	}
	return 1
}

func (l *coneLoop) load(name string, index vec.Int) vec.Vec {
	if l.abreast {
		return l.Load(l.element(name, index, l.part))
	}
	return l.Splat(l.element(name, index, 0))
}

func (l *coneLoop) store(name string, index vec.Int, v vec.Vec) {
	if l.abreast {
		l.Store(l.element(name, index, l.part), v)
		return
	}
	l.StoreFirst(l.element(name, index, 0), v)
}

func (l *coneLoop) head(name string) vec.Vec { return l.load(name, l.first) }

func (l *coneLoop) setHead(name string, v vec.Vec) { l.store(name, l.first, v) }

// own loads from a vector that has one entry for each cone.
func (l *coneLoop) own(name string) vec.Vec { return l.load(name, l.cone) }

func (l *coneLoop) setOwn(name string, v vec.Vec) { l.store(name, l.cone, v) }

// alongTail runs the body on each entry of the tail, which get and set then address.
func (l *coneLoop) alongTail(body func()) {
	l.index = l.Offset(l.first, l.width())
	l.loops++
	l.Repeat(fmt.Sprint("tail", l.loops), l.Word(l.field("groups")), func() {
		if l.abreast {
			body()
		} else {
			for l.part = range l.Parts() {
				body()
			}
		}
		l.Advance(l.index, vec.Group)
	})
}

// tails returns ⟨tail(a), tail(b)⟩.
func (l *coneLoop) tails(a, b string) vec.Vec {
	totals := zeros(l.Func, max(l.Parts()/int(l.width()), 1))
	l.alongTail(func() { l.Update(vec.Add, totals[l.part%len(totals)], l.Mul(l.get(a), l.get(b))) })
	if l.abreast {
		return totals[0]
	}
	l.Collapse(vec.Add, totals)
	l.StoreFirst(l.field("joined"), totals[0])
	return l.scalar("joined")
}

func (l *coneLoop) length(a string) vec.Vec { return l.Sqrt(l.tails(a, a)) }

func (l *coneLoop) inner(a, b string) vec.Vec {
	return l.Add(l.tails(a, b), l.Mul(l.head(a), l.head(b)))
}

// againstLambda returns λ₀·a₀ − ⟨tail(λ), tail(a)⟩.
func (l *coneLoop) againstLambda(a string) vec.Vec {
	tails := l.tails("Lambda", a)
	return l.Sub(l.Mul(l.head("Lambda"), l.head(a)), tails)
}

func (l *coneLoop) rootDeterminant(a string) vec.Vec {
	length, head := l.length(a), l.head(a)
	return l.Sqrt(l.Mul(l.Sub(head, length), l.Add(head, length)))
}

// An entry is the head or the present entry of the tail, in any vector.
type entry struct {
	get func(string) vec.Vec
	set func(string, vec.Vec)
}

// boost passes on each entry of factor times the hyperbolic rotation of v that takes (1, 0, …) to W.
func (l *coneLoop) boost(factor vec.Vec, v string, use func(entry, vec.Vec)) {
	along, w0, v0 := l.tails("W", v), l.head("W"), l.head(v)
	shift := l.Add(v0, l.Div(along, l.Add(l.Const(1), w0)))
	use(entry{l.head, l.setHead}, l.Mul(factor, l.Add(l.Mul(w0, v0), along)))
	l.alongTail(func() { use(entry{l.get, l.set}, l.Mul(factor, l.Add(l.Mul(shift, l.get("W")), l.get(v)))) })
}

// fall returns the inverse of the longest t for which λ + t·d is in the cone.
func (l *coneLoop) fall(d string) vec.Vec {
	root := l.own("root")
	head := l.Div(l.againstLambda(d), root)
	shift := l.Div(l.Add(head, l.head(d)), l.Add(root, l.head("Lambda")))
	l.alongTail(func() { l.set("Work", l.Sub(l.get(d), l.Mul(shift, l.get("Lambda")))) })
	return l.Div(l.Sub(l.length("Work"), head), root)
}

var measureCones = coneKernel{"measureCones", func(l *coneLoop) {
	l.raise(0, l.Mul(l.Sub(l.length("Work"), l.head("Work")), l.own("precision")))
}}

var scaleCones = coneKernel{"scaleCones", func(l *coneLoop) {
	one := l.Const(1)
	rootS, rootZ := l.rootDeterminant("S"), l.rootDeterminant("Z")
	perS, perZ := l.Div(one, rootS), l.Div(one, rootZ)
	root := l.Sqrt(l.Mul(rootS, rootZ))
	l.setOwn("eta", l.Sqrt(l.Mul(rootS, perZ)))
	l.setOwn("root", root)
	gamma := l.Sqrt(l.Mul(l.Add(one, l.Mul(l.Mul(l.inner("S", "Z"), perS), perZ)), l.Const(0.5)))
	l.setHead("Lambda", l.Mul(gamma, root))
	ofZ, ofS := l.Add(gamma, l.Mul(perS, l.head("S"))), l.Add(gamma, l.Mul(perZ, l.head("Z")))
	half, part := l.Div(l.Const(0.5), gamma), l.Div(root, l.Add(ofS, ofZ))
	l.alongTail(func() {
		s, z := l.Mul(perS, l.get("S")), l.Mul(perZ, l.get("Z"))
		l.set("W", l.Mul(l.Sub(s, z), half))
		l.set("Lambda", l.Mul(l.Add(l.Mul(ofS, s), l.Mul(ofZ, z)), part))
	})
	l.setHead("W", l.Sqrt(l.Add(one, l.tails("W", "W"))))
}}

var correctCones = coneKernel{"correctCones", func(l *coneLoop) {
	product := l.inner("DS", "DZ")
	l.setHead("Work", l.Sub(l.scalar("mu"), product))
	ds, dz := l.negative(l.head("DS")), l.negative(l.head("DZ"))
	l.alongTail(func() { l.set("Work", l.Add(l.Mul(ds, l.get("DZ")), l.Mul(dz, l.get("DS")))) })
}}

var centreCones = coneKernel{"centreCones", func(l *coneLoop) {
	s, z := l.trial("Primal", l.head("Lambda"), l.head("DS")), l.trial("Dual", l.head("Lambda"), l.head("DZ"))
	l.alongTail(func() {
		l.set("Work", l.trial("Primal", l.get("Lambda"), l.get("DS")))
		l.set("H", l.trial("Dual", l.get("Lambda"), l.get("DZ")))
	})
	head := l.Add(l.tails("Work", "H"), l.Mul(s, z))
	l.alongTail(func() { l.set("Work", l.Add(l.Mul(s, l.get("H")), l.Mul(z, l.get("Work")))) })
	length := l.length("Work")
	upper, lower := l.drawIn(l.Add(head, length)), l.drawIn(l.Sub(head, length))
	l.setHead("Work", l.Mul(l.Add(upper, lower), l.Const(0.5)))
	factor := l.Unless(l.Equal(upper, lower), l.Div(l.Sub(upper, lower), l.Add(length, length)))
	l.alongTail(func() { l.set("Work", l.Mul(factor, l.get("Work"))) })
}}

var aimCones = coneKernel{"aimCones", func(l *coneLoop) {
	root := l.own("root")
	head, inverse := l.Div(l.againstLambda("Work"), l.Mul(root, root)), l.Div(l.Const(1), l.head("Lambda"))
	l.setHead("Quotient", l.Add(head, l.head("Quotient")))
	l.alongTail(func() {
		l.set("Quotient", l.Add(l.Mul(l.Sub(l.get("Work"), l.Mul(head, l.get("Lambda"))), inverse), l.get("Quotient")))
	})
	l.boost(l.own("eta"), "Quotient", func(e entry, v vec.Vec) { e.set("H", l.Sub(v, e.get("Residual"))) })
}}

var followCones = coneKernel{"followCones", func(l *coneLoop) {
	l.boost(l.negative(l.own("eta")), "DY", func(e entry, dz vec.Vec) {
		e.set("DZ", dz)
		e.set("DS", l.Sub(e.get("Quotient"), dz))
	})
	l.raise(0, l.fall("DS"))
	l.raise(1, l.fall("DZ"))
}}

var stepCones = coneKernel{"stepCones", func(l *coneLoop) {
	l.boost(l.own("eta"), "DS", func(e entry, ds vec.Vec) {
		e.set("S", l.Add(l.Mul(l.scalar("primal"), ds), e.get("S")))
		e.set("Z", l.Sub(e.get("Z"), l.Mul(l.scalar("dual"), e.get("DY"))))
	})
}}
