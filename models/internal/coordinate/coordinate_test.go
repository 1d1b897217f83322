package coordinate

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/models/internal/table"
	"github.com/saddle/saddle/sparse"
)

func TestCholeskySolvesWithoutRemovedRows(t *testing.T) {
	const n = 23
	r := corpus.Random(1)
	var a mat.SymDense
	a.SymOuterK(1, mat.NewDense(n, 2*n, corpus.Vector(r, 2*n*n)))
	c := cholesky{n, slices.Clone(a.RawSymmetric().Data)}
	c.factor(func(int) bool { return false })
	for _, k := range []int{7, 0, n - 1, 8} {
		b := corpus.Vector(r, n)
		var want mat.VecDense
		if err := want.SolveVec(&a, mat.NewVecDense(n, b)); err != nil {
			t.Fatal(err)
		}
		if c.solve(b); !floats.EqualApprox(b, want.RawVector().Data, 1e-9) {
			t.Fatalf("before removing %d: got %v, want %v", k, b, want)
		}
		c.remove(k)
		for j := range n {
			a.SetSym(j, k, 0)
		}
		a.SetSym(k, k, 1)
	}
}

func TestKthLeast(t *testing.T) {
	r := corpus.Random(1)
	for n := 1; n < 60; n++ {
		v, k := make([]float64, n), r.IntN(n)
		for i := range v {
			v[i] = float64(r.IntN(9))
		}
		if want, got := slices.Sorted(slices.Values(v))[k], kthLeast(v, k); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// With orthogonal columns, the elastic net shrinks each target by itself. There are too many for one working set.
func TestLassoOnTheIdentity(t *testing.T) {
	const n = 3000
	a, _ := sparse.FromTriplets(n, n, all(n), all(n), slices.Repeat([]float64{1}, n))
	tab, _ := table.New(a)
	d := corpus.Vector(corpus.Random(1), n)
	l, meter := NewLasso(tab, d, nil, false), effort.Unlimited(t.Context())
	l.Penalty = Penalty{Lambda: 0.75, Ridge: 1, Nonnegative: true}
	for range 5 {
		l.Measure(meter, 1e-9)
		l.Advance(meter, 1e-9)
	}
	for j, x := range l.Point() {
		if want := max(d[j]-0.75, 0) / 2; x != want {
			t.Fatalf("coefficient %d is %v, want %v", j, x, want)
		}
	}
}
