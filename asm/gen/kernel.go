package main

import (
	"slices"
	"strings"

	"github.com/saddle/saddle/asm/gen/internal/vec"
)

// A kernel does the same work on every coordinate of a block.
type kernel struct {
	name string // of the struct that holds its vectors and scalars
	// row says that the kernel consumes a matrix product. It is then emitted
	// alone, reading the product from memory, and fused with the packed product.
	row bool
	// shaped says that the kernel calls prox, and is emitted once for each shape.
	shaped bool
	// hot says that the kernel is worth one more form, which prefetches.
	hot  bool
	body func(*loop)
}

// A variant is one of the functions that a kernel is emitted as.
type variant struct {
	shape shape
	form  form
}

// A form says where a row kernel gets its product.
type form string

const (
	alone         form = ""              // from memory
	fused         form = "Fused"         // from the packed matrix
	streaming     form = "Streaming"     // from one that is too large for the cache
	near          form = "Near"          // from one in float32 whose indexes have 16 bits
	nearStreaming form = "NearStreaming" // from one that is both
)

func (k kernel) shapes() []shape {
	if k.shaped {
		return []shape{linear, support, general}
	}
	return []shape{""}
}

func (k kernel) variants() []variant {
	var all []variant
	for _, s := range k.shapes() {
		all = append(all, variant{s, alone})
		if k.row {
			all = append(all, variant{s, fused})
		}
		if k.hot {
			all = append(all, variant{s, streaming})
		}
	}
	return all
}

// funcName returns the variant's name, without the target's suffix.
func (k kernel) funcName(v variant) string {
	return strings.ToLower(k.name[:1]) + k.name[1:] + string(v.shape) + string(v.form)
}

// sumLanes is the number of partial sums in a reduction, on every machine.
const sumLanes = 4

// peak is the index of the one reduction that is a maximum.
const peak = 5

// spareAddresses is the number of integer registers that the packed product
// leaves free on amd64. A body that needs more locates its streams in each part.
const spareAddresses = 6

// loop is what a kernel's body is written against. The body runs once for each
// part of a group, and sees one register's worth of coordinates.
type loop struct {
	*vec.Func
	variant
	kernel      kernel
	on          types
	args, block vec.Int
	offset      vec.Int // of the group within the block, in bytes
	part        int
	products    []vec.Vec // of the group, where fused

	vectors []string // the fields that the body reads or writes, in order
	cursors map[string]vec.Int
	scalars map[string]vec.Vec
	streams map[string]vec.Int // located for the current group
	sums    [peak + 1][]vec.Vec
}

// describe records one variant of the kernel.
func (k kernel) describe(t target, v variant) *loop {
	l := k.begin(t, v, vec.NewFunc, doubles)
	if v.form != alone {
		eachSlice(l.Func, l.field("rows"), l.Arg("in"), sum, v.form == streaming, l.group)
	} else {
		l.Repeat("group", l.Arg("groups"), func() { l.group(nil) })
	}
	for i, parts := range l.sums {
		for p, total := range parts {
			l.Store(l.field("lanes").Plus(8*(i*sumLanes+p*l.Lanes)), total)
		}
	}
	return l
}

// types names the Go types that a kernel's assembly reads.
type types struct{ value, block, rows, stream string }

var (
	doubles = types{"float64", "Block", "rows", "stream"}
	singles = types{"float32", "SingleBlock", "singleRows", "singleStream"}
)

func (k kernel) begin(t target, v variant, newFunc func(string, int, ...vec.Param) *vec.Func, on types) *loop {
	last := vec.Param{Name: "groups", Type: "int"}
	if v.form != alone {
		last = vec.Param{Name: "in", Type: "*" + on.value}
	}
	f := newFunc(k.funcName(v)+t.suffix, t.lanes, vec.Param{Name: "k", Type: "*" + k.name}, vec.Param{Name: "b", Type: "*" + on.block}, last)
	return &loop{
		Func: f, variant: v, kernel: k, on: on, args: f.Arg("k"), block: f.Arg("b"), offset: f.Counter(),
		cursors: map[string]vec.Int{}, scalars: map[string]vec.Vec{}, streams: map[string]vec.Int{},
	}
}

// group runs the body on each part of a group, and moves on to the next.
func (l *loop) group(products []vec.Vec) {
	l.products = products
	for l.part = range l.Parts() {
		l.kernel.body(l)
		if len(l.vectors)+len(l.streams) > spareAddresses {
			clear(l.streams)
		}
	}
	for _, name := range l.vectors {
		l.prefetch(l.cursors[name])
		l.Advance(l.cursors[name], l.GroupBytes())
	}
	l.Advance(l.offset, l.GroupBytes())
}

func (l *loop) prefetch(cursor vec.Int) {
	if l.form == streaming {
		l.Prefetch(vec.Addr{Base: cursor, Disp: slicesAhead * groupBytes})
	}
}

func (l *loop) field(name string) vec.Addr {
	return vec.Addr{Base: l.block, Symbol: l.on.block + "_" + name}
}

func (l *loop) argument(name string) vec.Addr {
	return vec.Addr{Base: l.args, Symbol: l.kernel.name + "_" + name}
}

func (l *loop) here(p vec.Int) vec.Addr { return l.Part(p, l.part) }

func (l *loop) at(name string) vec.Addr {
	if !slices.Contains(l.vectors, name) {
		l.vectors = append(l.vectors, name)
		l.Hoist(func() {
			l.cursors[name] = l.Locate(l.Word(l.field(l.on.rows+"+"+l.on.rows+"_Lo")), l.argument(name), l.Shift())
		})
	}
	return l.here(l.cursors[name])
}

// get loads from one of the kernel's vectors.
func (l *loop) get(name string) vec.Vec { return l.Load(l.at(name)) }

// set stores to one of the kernel's vectors.
func (l *loop) set(name string, v vec.Vec) { l.Store(l.at(name), v) }

// scalar returns one of the kernel's scalars.
func (l *loop) scalar(name string) vec.Vec {
	if _, ok := l.scalars[name]; !ok {
		l.Hoist(func() { l.scalars[name] = l.Splat(l.argument(name)) })
	}
	return l.scalars[name]
}

// coefficient loads from one of the block's streams. The mask of a constant
// stream is zero, so it stays on one cache line without a branch.
func (l *loop) coefficient(name string) vec.Vec {
	if _, ok := l.streams[name]; !ok {
		within := l.Masked(l.offset, l.field(name+"+"+l.on.stream+"_mask"))
		l.streams[name] = l.Locate(within, l.field(name+"+"+l.on.stream+"_values"), 0)
		l.prefetch(l.streams[name])
	}
	return l.Load(l.here(l.streams[name]))
}

// product returns the matrix product that a row kernel consumes.
func (l *loop) product() vec.Vec {
	if l.form != alone {
		return l.products[l.part]
	}
	if _, ok := l.streams["product"]; !ok {
		l.streams["product"] = l.Locate(l.Offset(l.offset, 0), l.field("product"), 0)
	}
	return l.Load(l.here(l.streams["product"]))
}

// tally adds v to the kernel's i-th sum. Coordinate j goes to lane j mod sumLanes.
func (l *loop) tally(i int, v vec.Vec) { l.reduce(vec.Add, i, v) }

// raise lifts the kernel's peak to v.
func (l *loop) raise(v vec.Vec) { l.reduce(vec.Max, peak, v) }

func (l *loop) reduce(op vec.Op, i int, v vec.Vec) {
	if l.sums[i] == nil {
		l.Hoist(func() {
			for range sumLanes / l.Lanes {
				l.sums[i] = append(l.sums[i], l.Fresh(0))
			}
		})
	}
	l.Update(op, l.sums[i][l.part%len(l.sums[i])], v)
}

func (l *loop) square(v vec.Vec) vec.Vec { return l.Mul(v, v) }
