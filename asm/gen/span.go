package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// A spanKernel does the same work on every coordinate of a simd.Span. It is emitted in both precisions.
type spanKernel struct {
	name string
	body func(*spanLoop)
}

var spanKernels = []spanKernel{
	stepQuadratic, stepShrink, stepBarrier, openStep, closeStep, ballFactor, normFactor, softplusRound, entropyRound,
	nearestQuadratic, distance,
}

func spanFuncs(t target) (funcs []*vec.Func) {
	for _, k := range spanKernels {
		for _, p := range precisions {
			funcs = append(funcs, k.describe(t, p))
		}
	}
	return funcs
}

// spanAhead is how many bytes ahead the state and the anchor are prefetched. A span is too short for the hardware to catch on.
const spanAhead = 1024

// spanLoop is what a span kernel's body is written against. As with [loop], the body sees one register's worth of coordinates.
type spanLoop struct {
	*vec.Func
	bits string
	span vec.Int
	part int

	cursors  map[string]vec.Int
	advances []func() // one for each cursor
	scalars  map[string]vec.Vec
	totals   []vec.Vec // one for each part, if the kernel has a reduction
}

func (k spanKernel) describe(t target, p precision) *vec.Func {
	f := p.newFunc(k.name+p.bits+t.suffix, t.lanes, vec.Param{Name: "s", Type: "*span" + p.bits}, integer("groups"))
	l := &spanLoop{Func: f, bits: p.bits, span: f.Arg("s"), cursors: map[string]vec.Int{}, scalars: map[string]vec.Vec{}}
	f.Repeat("group", f.Arg("groups"), func() {
		for l.part = range f.Parts() {
			k.body(l)
		}
		for _, advance := range l.advances {
			advance()
		}
	})
	for part, total := range l.totals {
		f.Store(l.field("lanes").Plus(part*f.Lanes*f.Width), total)
	}
	return f
}

func (l *spanLoop) field(name string) vec.Addr {
	return vec.Addr{Base: l.span, Symbol: "span" + l.bits + "_" + name}
}

// member returns the address of a field of one of the span's coefficients.
func (l *spanLoop) member(name, member string) vec.Addr {
	return l.field(name + "+coefficient" + l.bits + "_" + member)
}

// cursor returns the address of the present part of a vector, whose start first finds.
func (l *spanLoop) cursor(name string, first func() vec.Int, advance func(vec.Int)) vec.Addr {
	if _, ok := l.cursors[name]; !ok {
		l.Hoist(func() { l.cursors[name] = first() })
		l.advances = append(l.advances, func() { advance(l.cursors[name]) })
	}
	return l.Part(l.cursors[name], l.part)
}

func (l *spanLoop) at(name string) vec.Addr {
	first := func() vec.Int { return l.Word(l.field(name)) }
	return l.cursor(name, first, func(p vec.Int) {
		if name == "State" || name == "Anchor" {
			l.Prefetch(vec.Addr{Base: p, Disp: spanAhead})
		}
		l.Advance(p, l.GroupBytes())
	})
}

func (l *spanLoop) get(name string) vec.Vec { return l.Load(l.at(name)) }

func (l *spanLoop) set(name string, v vec.Vec) { l.Store(l.at(name), v) }

// coefficient loads from one that may be constant. Its cursor then advances by 0.
func (l *spanLoop) coefficient(name string) vec.Vec {
	first := func() vec.Int {
		within := l.Masked(l.Word(l.field("First")), l.member(name, "mask"))
		return l.Locate(within, l.member(name, "values"), l.Shift())
	}
	return l.Load(l.cursor(name, first, func(p vec.Int) { l.Locate(p, l.member(name, "advance"), 0) }))
}

func (l *spanLoop) hoisted(name string, load func() vec.Vec) vec.Vec {
	if _, ok := l.scalars[name]; !ok {
		l.Hoist(func() { l.scalars[name] = load() })
	}
	return l.scalars[name]
}

func (l *spanLoop) scalar(name string) vec.Vec {
	return l.hoisted(name, func() vec.Vec { return l.Splat(l.field(name)) })
}

// constant returns a coefficient that must be constant, and so needs no cursor.
func (l *spanLoop) constant(name string) vec.Vec {
	return l.hoisted(name, func() vec.Vec { return l.Splat(vec.Addr{Base: l.Word(l.member(name, "values"))}) })
}

// reduce joins v to the kernel's one reduction. Coordinate i goes to lane i mod 8.
func (l *spanLoop) reduce(op vec.Op, v vec.Vec) {
	if l.totals == nil {
		l.Hoist(func() { l.totals = zeros(l.Func, l.Parts()) })
	}
	l.Update(op, l.totals[l.part], v)
}
