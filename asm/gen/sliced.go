package main

import "github.com/saddle/saddle/asm/gen/internal/vec"

// These multiply by the runs of a layout.Sliced.

// An ending says where a slice's sums go.
type ending string

const (
	inOrder   ending = "InOrder"   // to the next eight rows
	scattered ending = "Scattered" // each to its target
	joined    ending = "Joined"    // added up, to one target
)

const slicedHeaderBytes = 12

// bytesAhead is how far values are prefetched.
const bytesAhead = 2048

type precision struct {
	bits    string
	newFunc func(string, int, ...vec.Param) *vec.Func
}

var precisions = []precision{{"64", vec.NewFunc}, {"32", vec.NewSingleFunc}}

func (p precision) array(name string) vec.Param {
	return vec.Param{Name: name, Type: "*float" + p.bits}
}

func slicedFuncs(t target) (funcs []*vec.Func) {
	for _, p := range precisions {
		for _, end := range []ending{inOrder, scattered, joined} {
			funcs = append(funcs, runTimesVector(t, p, end, alone), runTimesVector(t, p, end, streaming))
		}
		funcs = append(funcs, accumulate(t, p))
	}
	for _, end := range []ending{scattered, joined} {
		for _, width := range []panelWidth{{"8", 8}, {"4", 4}, {"1", 1}} {
			funcs = append(funcs, runTimesPanel(t, end, width))
		}
	}
	return append(funcs, refill(t))
}

// A slicedWalk is a position in a run.
type slicedWalk struct {
	*vec.Func
	run                      vec.Addr
	header, indexes, targets vec.Int
}

func newSlicedWalk(f *vec.Func) *slicedWalk {
	w := &slicedWalk{Func: f, run: vec.Addr{Base: f.Arg("r")}}
	w.header, w.indexes, w.targets = f.Word(w.member("Slices")), f.Word(w.member("Indexes")), f.Word(w.member("Targets"))
	return w
}

func (w *slicedWalk) member(name string) vec.Addr { return memberOf("run", w.run, name) }

func (w *slicedWalk) field(name string, bytes int64) vec.Int {
	return w.Uint(vec.Addr{Base: w.header, Symbol: "runSlice_" + name}, bytes)
}

func (w *slicedWalk) eachSlice(body func()) {
	w.Repeat("slice", w.Word(w.member("Slices").Plus(8)), func() {
		body()
		w.Advance(w.header, slicedHeaderBytes)
	})
}

// A stepKind is one of the three loops over a slice.
type stepKind struct {
	name             string
	diagonal, padded bool
}

var stepKinds = []stepKind{{"Diagonal", true, false}, {"Full", false, false}, {"Ragged", false, true}}

// eachStep calls body on each step of the slice in hand, and moves indexes past them. The labels end in suffix.
func (w *slicedWalk) eachStep(pool, indexes vec.Int, suffix string, body func(kind stepKind, values vec.Int)) {
	values := w.field("Values", 4)
	w.Scale(values, 3+w.Shift())
	w.AdvanceBy(values, pool)
	for _, kind := range stepKinds {
		w.Repeat(kind.name+suffix, w.field(kind.name, 2), func() {
			body(kind, values)
			w.Advance(values, w.GroupBytes())
			if kind.diagonal {
				w.Advance(indexes, indexBytes)
			} else {
				w.Advance(indexes, indexBytes*vec.Group)
			}
		})
	}
}

// runTimesVector writes the product of a run with in to out.
func runTimesVector(t target, on precision, end ending, how form) *vec.Func {
	f := on.newFunc("run"+string(end)+string(how)+on.bits+t.suffix, t.lanes, vec.Param{Name: "r", Type: "*run"}, on.array("values"), on.array("out"), on.array("in"))
	w, pool, out, in := newSlicedWalk(f), f.Arg("values"), f.Arg("out"), f.Arg("in")
	w.eachSlice(func() {
		totals := zeros(f, f.Parts())
		w.eachStep(pool, w.indexes, "", func(kind stepKind, values vec.Int) {
			if how == streaming {
				f.Prefetch(vec.Addr{Base: values, Disp: bytesAhead})
			}
			if how == streaming && !kind.diagonal {
				f.Prefetch(vec.Addr{Base: w.indexes, Disp: bytesAhead / 2})
			}
			var first vec.Int
			if kind.diagonal {
				first = f.Uint(vec.Addr{Base: w.indexes}, indexBytes)
			}
			for p, total := range totals {
				var x vec.Vec
				if kind.diagonal {
					x = f.Load(vec.Addr{Base: in, Index: first, Disp: f.Width * f.Lanes * p})
				} else {
					x = f.Gather(in, indexPart(f, w.indexes, p), indexBytes)
				}
				value := f.Load(f.Part(values, p))
				term := f.Mul(x, value)
				if kind.padded {
					term = f.Unless(f.Equal(value, f.Const(0)), term)
				}
				f.Update(vec.Add, total, term)
			}
		})
		switch end {
		case inOrder:
			for p, total := range totals {
				f.Store(f.Part(out, p), total)
			}
			f.Advance(out, f.GroupBytes())
		case scattered:
			for p, total := range totals {
				f.Scatter(out, indexPart(f, w.targets, p), total)
			}
			f.Advance(w.targets, indexBytes*vec.Group)
		case joined:
			f.Collapse(vec.Add, totals)
			f.StoreFirst(vec.Addr{Base: out, Index: f.Uint(vec.Addr{Base: w.targets}, indexBytes)}, totals[0])
			f.Advance(w.targets, indexBytes)
		}
	})
	return f
}

// accumulate sets dst = factors[0]·x + factors[1]·dst.
func accumulate(t target, on precision) *vec.Func {
	f := on.newFunc("accumulate"+on.bits+t.suffix, t.lanes, on.array("dst"), on.array("x"), on.array("factors"), integer("groups"))
	dst, x, factors := f.Arg("dst"), f.Arg("x"), vec.Addr{Base: f.Arg("factors")}
	alpha, beta := f.Splat(factors), f.Splat(factors.Plus(f.Width))
	f.Repeat("group", f.Arg("groups"), func() {
		for p := range f.Parts() {
			f.Store(f.Part(dst, p), f.Add(f.Mul(alpha, f.Load(f.Part(x, p))), f.Mul(beta, f.Load(f.Part(dst, p)))))
		}
		f.Advance(dst, f.GroupBytes())
		f.Advance(x, f.GroupBytes())
	})
	return f
}

// refill sets each value that is not padding to in[source].
func refill(t target) *vec.Func {
	f := vec.NewFunc("refill"+t.suffix, t.lanes, pointer("values"), indexes("sources"), pointer("in"), integer("groups"))
	values, sources, in := f.Arg("values"), f.Arg("sources"), f.Arg("in")
	f.Repeat("group", f.Arg("groups"), func() {
		for p := range f.Parts() {
			padding := f.Equal(f.Const(0), f.Load(f.Part(values, p)))
			f.Store(f.Part(values, p), f.Unless(padding, f.Gather(in, indexPart(f, sources, p), indexBytes)))
		}
		f.Advance(values, f.GroupBytes())
		f.Advance(sources, indexBytes*vec.Group)
	})
	return f
}

func zeros(f *vec.Func, n int) (registers []vec.Vec) {
	for range n {
		registers = append(registers, f.Fresh(0))
	}
	return registers
}

// A panelWidth is the number of vectors that one call multiplies.
type panelWidth struct {
	name    string
	vectors int
}

// panelWalk multiplies a run by several vectors, which are the columns of a dense panel. One entry of the matrix then
// meets one row of the panel, so no load is a gather.
type panelWalk struct {
	*slicedWalk
	panelWidth
	args, in, stride vec.Int
}

// runTimesPanel takes the even lanes of each slice, and then the odd ones, as all eight would not fit the registers.
func runTimesPanel(t target, end ending, width panelWidth) *vec.Func {
	f := vec.NewFunc("panel"+string(end)+width.name+t.suffix, t.lanes, vec.Param{Name: "r", Type: "*run"}, vec.Param{Name: "p", Type: "*panels"})
	w := &panelWalk{slicedWalk: newSlicedWalk(f), panelWidth: width, args: f.Arg("p")}
	w.in, w.stride = f.Word(w.argument("in")), f.Word(w.argument("inStride"))
	w.eachSlice(func() {
		var halves [2][]vec.Vec
		for parity, indexes := range []vec.Int{f.Offset(w.indexes, 0), w.indexes} {
			rows := w.fourLanes(parity, indexes)
			if end == joined {
				halves[parity] = w.sum(w.sum(rows[0], rows[2]), w.sum(rows[1], rows[3]))
				continue
			}
			for k, row := range rows {
				w.storeRow(2*k+parity, row)
			}
		}
		if end == joined {
			w.storeRow(0, w.sum(halves[0], halves[1]))
			f.Advance(w.targets, indexBytes)
		} else {
			f.Advance(w.targets, indexBytes*vec.Group)
		}
	})
	return f
}

func (w *panelWalk) argument(name string) vec.Addr {
	return vec.Addr{Base: w.args, Symbol: "panels_" + name}
}

// fourLanes returns the sums of every other lane of the slice in hand.
func (w *panelWalk) fourLanes(parity int, indexes vec.Int) (rows [vec.Group / 2][]vec.Vec) {
	for k := range rows {
		rows[k] = zeros(w.Func, max(w.vectors/w.Lanes, 1))
	}
	w.eachStep(w.Word(w.argument("values")), indexes, []string{"Even", "Odd"}[parity], func(kind stepKind, values vec.Int) {
		for k, totals := range rows {
			lane := 2*k + parity
			var row vec.Int
			if kind.diagonal {
				row = w.Uint(vec.Addr{Base: indexes}, indexBytes)
				w.Advance(row, int64(lane))
			} else {
				row = w.Uint(vec.Addr{Base: indexes, Disp: indexBytes * lane}, indexBytes)
			}
			w.MultiplyBy(row, w.stride)
			w.addRow(totals, vec.Addr{Base: w.in, Index: row}, w.Splat(vec.Addr{Base: values, Disp: w.Width * lane}), kind.padded)
		}
	})
	return rows
}

// addRow adds a value times a row of the panel to the totals.
func (w *panelWalk) addRow(totals []vec.Vec, row vec.Addr, value vec.Vec, padded bool) {
	var padding vec.Vec
	if padded {
		padding = w.Equal(value, w.Const(0))
	}
	for p, total := range totals {
		load := w.Load
		if w.vectors == 1 {
			load = w.Splat
		}
		term := w.Mul(value, load(row.Plus(w.Width*w.Lanes*p)))
		if padded {
			term = w.Unless(padding, term)
		}
		w.Update(vec.Add, total, term)
	}
}

func (w *panelWalk) sum(a, b []vec.Vec) []vec.Vec {
	for p := range a {
		w.Update(vec.Add, a[p], b[p])
	}
	return a
}

func (w *panelWalk) storeRow(lane int, totals []vec.Vec) {
	row := w.Uint(vec.Addr{Base: w.targets, Disp: indexBytes * lane}, indexBytes)
	w.MultiplyBy(row, w.Word(w.argument("outStride")))
	w.Locate(row, w.argument("out"), w.Shift())
	if w.vectors == 1 {
		w.StoreFirst(vec.Addr{Base: row}, totals[0])
		return
	}
	for p, total := range totals {
		w.Store(w.Part(row, p), total)
	}
}
