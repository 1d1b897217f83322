package core_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// mover is a half with some coordinates displaced from an anchor.
type mover struct {
	*core.Half
	free                 layout.Order
	anchor, state, scale []float64
}

func newMover(r *rand.Rand, h *core.Half, share float64) *mover {
	m := &mover{Half: h, anchor: corpus.Vector(r, h.Len()), scale: corpus.Vector(r, h.Len())}
	m.state = slices.Clone(m.anchor)
	for i := range m.state {
		if m.scale[i] += 2; r.Float64() < share {
			m.free, m.state[i] = append(m.free, uint32(i)), corpus.Uniform(r)
		}
	}
	return m
}

const stepLength, before, after = 0.01, 0.75, 0.8

// want is the formula of simd.Displace, by the float64 kernels on the whole problem.
func (m *mover) want(other *mover) []float64 {
	z := m.Vector()
	m.Combine(z, before, m.state, 1-before, m.anchor)
	m.Scale(m.scale)
	m.Step(&simd.ProxStep{Z: z, Next: m.Vector(), Reflected: z, Product: m.Vector(), Step: stepLength}, other.state, nil)
	m.Combine(z, after, z, 1-after, m.anchor)
	return z
}

func (m *mover) enter(t *testing.T, part *blocks.SingleSide, other *mover, zoom float64) []float64 {
	product, state := m.Vector(), slices.Clone(m.state)
	m.MulVec(product, other.anchor)
	if !part.Load(simd.Origin{Anchor: m.anchor, Product: product, Scale: m.scale, Step: stepLength, Sign: m.Sign, Zoom: zoom, OtherZoom: 1 / zoom}) {
		t.Fatal("the steps do not fit")
	}
	part.Enter(state)
	return state
}

// scattered has rows of three neighbours, which make windows, and of two far columns.
func scattered(t *testing.T, r *rand.Rand, n int) *sparse.CSR {
	var is, js []int
	for i := range n - 2 {
		is, js = append(is, i, i, i, i, i, i%3), append(js, i, i+1, i+2, r.IntN(n), r.IntN(n), r.IntN(n))
	}
	a, err := sparse.FromTriplets(n, n, is, js, corpus.Vector(r, len(is)))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestSingleStepsMatchTheWholeStepAndTheirTwins(t *testing.T) {
	r := corpus.Random(1)
	var part core.Part
	for _, a := range []*sparse.CSR{corpus.Matrix(r, 700, 1500, 60), corpus.Matrix(r, 41, 100, 80), scattered(t, r, 100_000), corpus.Matrix(r, 3, 5, 2), corpus.Matrix(r, 9, 300, 2000)} {
		rows, cols := a.Dims()
		shapes := func(n int) []prox.Separable {
			return []prox.Separable{
				prox.Linear(corpus.Vector(r, n), []float64{-0.5}, nil), prox.Support(corpus.Vector(r, n), []float64{2}),
				{Quadratic: []float64{0.5}, Left: []float64{-1}, Right: []float64{2}, Lower: []float64{-0.5}, Upper: []float64{0.7}},
			}
		}
		for k, share := range []float64{1, 0.4, 0.97} {
			p, err := core.New(t.Context(), core.Spec{A: a, F: shapes(cols)[k], G: shapes(rows)[(k+1)%3]}, 0)
			if err != nil {
				t.Fatal(err)
			}
			defer p.Close()
			x, y := newMover(r, &p.X, share), newMover(r, &p.Y, share)
			if err := p.Restrict(t.Context(), &part, layout.Choice{Rows: x.free}, layout.Choice{Rows: y.free}); err != nil {
				t.Fatal(err)
			}
			checkSingleStep(t, x, y, &part.X, &part.Y)
			checkSingleStep(t, y, x, &part.Y, &part.X)
			part.X.Stream(len(y.free))
			checkSingleStep(t, x, y, &part.X, &part.Y)
		}
	}
}

func checkSingleStep(t *testing.T, m, other *mover, part, otherPart *blocks.SingleSide) {
	checkBackends(t, m, other, part, otherPart, func() []float64 {
		other.enter(t, otherPart, m, 0.25)
		return m.enter(t, part, other, 4)
	})
}

// checkBackends takes a step on each, from the state that enter returns.
func checkBackends(t *testing.T, m, other *mover, part, otherPart *blocks.SingleSide, enter func() []float64) {
	want, hashes := m.want(other), map[uint64]bool{}
	for _, backend := range simd.Backends() {
		got := enter()
		simdtest.With(backend, func() { part.Step(otherPart, before, after) })
		if !part.Leave() {
			t.Fatal("an overflow")
		}
		for _, i := range m.free {
			if !(math.Abs(got[i]-want[i]) <= 1e-5) {
				t.Fatalf("%s: coordinate %d of %d steps to %v, want %v", backend, i, m.Len(), got[i], want[i])
			}
		}
		hashes[simdtest.Hash(got)] = true
	}
	if len(hashes) != 1 {
		t.Error("the backends differ")
	}
}

func TestARestrictionCanBeCancelled(t *testing.T) {
	p, err := core.New(t.Context(), core.Spec{A: corpus.Matrix(corpus.Random(1), 9, 9, 2)}, 1)
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()
	ctx, cancel := context.WithCancel(t.Context())
	if cancel(); p.Restrict(ctx, new(core.Part), layout.Choice{Rows: layout.Order{1}}, layout.Choice{Rows: layout.Order{2}}) == nil {
		t.Error("it ran to its end")
	}
}

func TestOnlyIdleRowsWithNoChosenEntryAreLeftOut(t *testing.T) {
	r := corpus.Random(1)
	// The sides are alike, lopsided, and too large to be copied out whole.
	for _, c := range []struct{ n, everyColumn int }{{1000, 2}, {1000, 10}, {800_000, 2}} {
		a := corpus.Matrix(r, c.n, c.n, 2)
		p, err := core.New(t.Context(), core.Spec{A: a}, 0)
		if err != nil {
			t.Fatal(err)
		}
		defer p.Close()
		var columns, want layout.Order
		rows, chosen := layout.Choice{Rows: layout.Identity(c.n)}, make([]bool, c.n)
		for j := 0; j < c.n; j += c.everyColumn {
			columns, chosen[p.X.Order[j]] = append(columns, uint32(j)), true
		}
		for k, i := range p.Y.Order {
			entries, _ := a.Row(int(i))
			if rows.Idle = append(rows.Idle, k%3 > 0); !rows.Idle[k] || slices.ContainsFunc(entries, func(j int) bool { return chosen[j] }) {
				want = append(want, uint32(k))
			}
		}
		var part core.Part
		if err := p.Restrict(t.Context(), &part, layout.Choice{Rows: columns}, rows); err != nil {
			t.Fatal(err)
		}
		if got := slices.Sorted(slices.Values(part.Y.Order)); !slices.Equal(got, want) || len(want) == c.n {
			t.Fatalf("%v: %d rows are kept, want %d", c, len(got), len(want))
		}
		x, y := newMover(r, &p.X, 0), newMover(r, &p.Y, 0)
		x.displace(r, columns)
		y.displace(r, want)
		checkSingleStep(t, x, y, &part.X, &part.Y)
		checkSingleStep(t, y, x, &part.Y, &part.X)
	}
}

func (m *mover) displace(r *rand.Rand, free layout.Order) {
	m.free = free
	for _, i := range free {
		m.state[i] = corpus.Uniform(r)
	}
}

// leeways returns 0 for the coordinates that are free, firm for those that are idle, and more for the rest.
func (m *mover) leeways(idle layout.Order, firm float64) []float64 {
	leeways := slices.Repeat([]float64{2 * firm}, m.Len())
	for _, i := range idle {
		leeways[i] = firm
	}
	for _, i := range m.free {
		leeways[i] = 0
	}
	return leeways
}

func TestAPatchedPartStepsAsAFreshOneDoes(t *testing.T) {
	const firm = 2
	r := corpus.Random(1)
	var part core.Part
	for _, a := range []*sparse.CSR{corpus.Matrix(r, 3000, 5000, 2), corpus.Matrix(r, 300, 900, 400), scattered(t, r, 30_000)} {
		rows, cols := a.Dims()
		f := prox.Separable{Quadratic: []float64{0.5}, Left: []float64{-1}, Right: []float64{2}, Lower: []float64{-0.5}}
		p, err := core.New(t.Context(), core.Spec{A: a, F: f, G: prox.Linear(corpus.Vector(r, rows), nil, nil)}, 0)
		if err != nil {
			t.Fatal(err)
		}
		defer p.Close()
		// Every row is chosen, and those that do not move are idle.
		x, y := newMover(r, &p.X, 0.3), newMover(r, &p.Y, 0.3)
		all := layout.Choice{Rows: layout.Identity(rows), Idle: slices.Repeat([]bool{true}, rows)}
		for _, i := range y.free {
			all.Idle[i] = false
		}
		if err := p.Restrict(t.Context(), &part, layout.Choice{Rows: x.free, Idle: make([]bool, len(x.free))}, all); err != nil {
			t.Fatal(err)
		}
		x.enter(t, &part.X, y, 4)
		y.enter(t, &part.Y, x, 0.25)

		// Each patch takes the place of the last.
		for _, share := range []float64{0.1, 0.01, 0, 0.3} {
			x, y := x.wake(r, share), y.wake(r, share)
			if _, ok := part.PreparePatch(x.leeways(nil, firm), y.leeways(all.Rows, firm), firm, rows+cols); !ok || !part.ApplyPatch() {
				t.Fatal("the patch is refused")
			}
			y.free = slices.Concat(part.Y.Order, part.Y.Patched())
			checkPatchedStep(t, x, y, &part.X, &part.Y)
			checkPatchedStep(t, y, x, &part.Y, &part.X)
			checkNeighboursAreFree(t, x, y)
		}
		if _, ok := part.PreparePatch(make([]float64, cols), make([]float64, rows), firm, cols/2); ok {
			t.Error("a patch of too many coordinates is made")
		}
	}
}

// wake returns a copy in which a share of the coordinates has been displaced too.
func (m *mover) wake(r *rand.Rand, share float64) *mover {
	woken := *m
	woken.free, woken.state = slices.Clone(m.free), slices.Clone(m.state)
	for i := range woken.state {
		if r.Float64() < share {
			woken.free, woken.state[i] = append(woken.free, uint32(i)), corpus.Uniform(r)
		}
	}
	return &woken
}

func checkPatchedStep(t *testing.T, m, other *mover, part, otherPart *blocks.SingleSide) {
	checkBackends(t, m, other, part, otherPart, func() []float64 {
		state := slices.Clone(m.state)
		part.Enter(state)
		otherPart.Enter(slices.Clone(other.state))
		return state
	})
}

// checkNeighboursAreFree fails if a row that is left out has an entry in a column that moves.
func checkNeighboursAreFree(t *testing.T, x, y *mover) {
	moving, reached := x.Vector(), y.Vector()
	for _, j := range x.free {
		moving[j] = 1
	}
	y.Terms(reached, moving)
	for _, i := range y.free {
		reached[i] = 0
	}
	if i := slices.IndexFunc(reached, func(v float64) bool { return v != 0 }); i >= 0 {
		t.Errorf("idle row %d is left out, although a neighbour moves", i)
	}
}
