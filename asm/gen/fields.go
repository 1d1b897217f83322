package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// fields is a function whose vectors and scalars are the fields of one struct. It finds a vector afresh at each
// access, so it may use more of them than there are registers.
type fields struct {
	*vec.Func
	owner string // the struct's type
	args  vec.Int
	// The present register's worth of each vector is this part of the group that starts at the index.
	index vec.Int
	part  int
	peaks []vec.Vec
}

func newFields(t target, name, owner string, more ...vec.Param) fields {
	f := vec.NewFunc(name+t.suffix, t.lanes, append([]vec.Param{{Name: "k", Type: "*" + owner}}, more...)...)
	return fields{Func: f, owner: owner, args: f.Arg("k")}
}

func (l *fields) field(name string) vec.Addr {
	return vec.Addr{Base: l.args, Symbol: l.owner + "_" + name}
}

// element returns the address of a part of a vector, counted from an index.
func (l *fields) element(name string, index vec.Int, part int) vec.Addr {
	return vec.Addr{Base: l.Word(l.field(name)), Index: index, Disp: l.Width * l.Lanes * part}
}

func (l *fields) get(name string) vec.Vec { return l.Load(l.element(name, l.index, l.part)) }

func (l *fields) set(name string, v vec.Vec) { l.Store(l.element(name, l.index, l.part), v) }

func (l *fields) scalar(name string) vec.Vec { return l.Splat(l.field(name)) }

func (l *fields) negative(v vec.Vec) vec.Vec { return l.Mul(v, l.Const(-1)) }

func (l *fields) peak(k int) vec.Addr { return l.field("peaks").Plus(l.Width * k) }

// raise lifts the function's k-th peak to v. A peak goes on from its value in the struct, and passes over NaN.
func (l *fields) raise(k int, v vec.Vec) {
	if k == len(l.peaks) {
		l.Hoist(func() { l.peaks = append(l.peaks, l.Splat(l.peak(k))) })
	}
	l.Update(vec.Max, l.peaks[k], v)
}

// storePeaks writes the peaks back.
func (l *fields) storePeaks() {
	for k, peak := range l.peaks {
		l.Collapse(vec.Max, []vec.Vec{peak})
		l.StoreFirst(l.peak(k), peak)
	}
}
