package main

import (
	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// A projection takes eight small groups of coordinates at a time, one to a lane. It ends a step: as it moves each
// coordinate of next, it moves that of the reflection gain times as far. So it reflects, and blends too.
type projection struct {
	*vec.Func
	cone bool
	// planar says that neighbouring groups lie side by side, with stride bytes between the coordinates of each.
	// Otherwise an index lists the first coordinate of eight groups, then their second, and so on.
	planar                  bool
	next, reflected, stride vec.Int
	gain                    vec.Vec
}

func projections(t target) []*vec.Func {
	return []*vec.Func{project(t, "Cones", false), project(t, "Balls", false), project(t, "Cones", true), project(t, "Balls", true)}
}

// project describes one. The scalar is a ball's radius, or a cone's sign. Tail counts the coordinates besides a cone's head.
func project(t target, sets string, planar bool) *vec.Func {
	name, place := "project"+sets, indexes("index")
	if planar {
		name, place = name+"Planar", integer("stride")
	}
	f := vec.NewFunc(name+t.suffix, t.lanes, pointer("next"), pointer("reflected"), place, pointer("scalar"), pointer("gain"), integer("tail"), integer("batches"))
	p := projection{Func: f, cone: sets == "Cones", planar: planar, next: f.Arg("next"), reflected: f.Arg("reflected"), stride: f.Arg(place.Name)}
	p.gain = f.Splat(vec.Addr{Base: f.Arg("gain")})
	scalar, tail := f.Splat(vec.Addr{Base: f.Arg("scalar")}), f.Arg("tail")
	f.Repeat("batch", f.Arg("batches"), func() {
		factors := p.lengths(tail)
		at := p.first()
		for part, length := range factors {
			if p.cone {
				factors[part] = p.moveHead(at, part, length, scalar)
			} else {
				factors[part] = f.Div(scalar, f.Max(scalar, length))
			}
		}
		if p.cone {
			p.advance(at)
		}
		f.Repeat("scale", f.Offset(tail, 0), func() {
			for part, factor := range factors {
				old := p.load(at, part, false)
				p.move(at, part, old, f.Mul(factor, old))
			}
			p.advance(at)
		})
		p.nextBatch(tail)
	})
	return f
}

// A cursor points at one coordinate of each group: in next and in the reflection, or else in the index.
type cursor [2]vec.Int

func (p projection) first() cursor {
	if p.planar {
		return cursor{p.Offset(p.next, 0), p.Offset(p.reflected, 0)}
	}
	return cursor{p.Offset(p.stride, 0)}
}

func (p projection) advance(at cursor) {
	if !p.planar {
		p.Advance(at[0], indexBytes*vec.Group)
		return
	}
	p.AdvanceBy(at[0], p.stride)
	p.AdvanceBy(at[1], p.stride)
}

func (p projection) nextBatch(tail vec.Int) {
	if p.planar {
		p.Advance(p.next, p.GroupBytes())
		p.Advance(p.reflected, p.GroupBytes())
		return
	}
	const indexShift = 5 // eight indexes of four bytes
	rows := p.Offset(tail, 0)
	if p.cone {
		p.Advance(rows, 1)
	}
	p.Scale(rows, indexShift)
	p.AdvanceBy(p.stride, rows)
}

func (p projection) load(at cursor, part int, reflection bool) vec.Vec {
	switch {
	case p.planar && reflection:
		return p.Load(p.Part(at[1], part))
	case p.planar:
		return p.Load(p.Part(at[0], part))
	case reflection:
		return p.Gather(p.reflected, indexPart(p.Func, at[0], part), indexBytes)
	}
	return p.Gather(p.next, indexPart(p.Func, at[0], part), indexBytes)
}

// move writes the reflection first, so that it may be next itself.
func (p projection) move(at cursor, part int, old, value vec.Vec) {
	reflection := p.Add(p.load(at, part, true), p.Mul(p.gain, p.Sub(value, old)))
	if p.planar {
		p.Store(p.Part(at[1], part), reflection)
		p.Store(p.Part(at[0], part), value)
		return
	}
	p.Scatter(p.reflected, indexPart(p.Func, at[0], part), reflection)
	p.Scatter(p.next, indexPart(p.Func, at[0], part), value)
}

// lengths returns that of each group's tail.
func (p projection) lengths(tail vec.Int) (lengths []vec.Vec) {
	for range p.Parts() {
		lengths = append(lengths, p.Fresh(0))
	}
	at := p.first()
	if p.cone {
		p.advance(at)
	}
	p.Repeat("square", p.Offset(tail, 0), func() {
		for part, total := range lengths {
			v := p.load(at, part, false)
			p.Update(vec.Add, total, p.Mul(v, v))
		}
		p.advance(at)
	})
	for part, total := range lengths {
		lengths[part] = p.Sqrt(total)
	}
	return lengths
}

// moveHead projects a cone's head, and returns the factor of its tail: clamp((head + length)/(2·length), 0, 1).
func (p projection) moveHead(at cursor, part int, length, sign vec.Vec) vec.Vec {
	const leastNormal = 0x1p-1022
	old := p.load(at, part, false)
	head := p.Mul(sign, old)
	factor := p.Div(p.Add(head, length), p.Max(p.Const(leastNormal), p.Add(length, length)))
	factor = p.Clamp(factor, p.Const(0), p.Const(1))
	p.move(at, part, old, p.Mul(sign, p.Max(p.Mul(factor, length), head)))
	return factor
}
