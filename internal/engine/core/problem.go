// Package core holds a saddle-point problem in the form that the algorithms
// work on: checked, packed where it can be, and cut into blocks for a team.
package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// Spec is the problem min over x, max over y of f(x) + xᵀQx/2 + ⟨Ax, y⟩ − g(y),
// as the caller gave it. All but A may be nil.
type Spec struct {
	F, G prox.Function
	A    sparse.Linear
	Q    *sparse.CSR
	// Kept, if not nil, carries what depends on A and Q alone from one solve to the next.
	Kept *Kept
	// Unpacked leaves a stored A and Q as they are, for a caller that needs few products. A must store no zeros.
	Unpacked bool
	// Symmetric says that Q is known to be [Symmetric].
	Symmetric bool
	// Convex, if not nil, may prove that Q plus a diagonal is positive definite. That spares the search for its least eigenvalue.
	Convex func(q *sparse.CSR, diagonal []float64) bool
	Spread
}

// Spread says how a stored matrix lies on several processes. Its zero value is for one. A then has this rank's
// rows and G their function. F, and Q, which must be diagonal, are those of its stretch of the Columns.
type Spread struct {
	Ranks   *ranks.Group
	Columns ranks.Cuts
}

// dims returns the numbers of rows and columns that belong to this process.
func (s *Spec) dims() (m, n int) {
	if m, n = s.A.Dims(); s.Ranks != nil {
		lo, hi := s.Columns.Of(s.Ranks.Rank())
		n = hi - lo
	}
	return m, n
}

// Kept is what problems with the same A and Q share. Its zero value is filled in by the first.
type Kept struct {
	pair *layout.Pair
	// Norms are those behind IDS, and RoughNorms those behind the IDS of an exact answer.
	Norms, RoughNorms *Norms
	// The factors of equilibration, in the packed order and in the caller's.
	packed, unpacked scaling
	quadratic        *quadratic
}

type scaling struct{ columns, rows []float64 }

func (k *Kept) pack(ctx context.Context, t *team.Team, a *layout.CSR, s Spread) (pair *layout.Pair, err error) {
	switch {
	case k.pair != nil:
	case s.Ranks == nil:
		k.pair, err = a.PackPair(ctx, t)
	case ctx.Err() != nil:
		err = ctx.Err()
	default:
		k.pair = a.PackAcross(s.Ranks, s.Columns)
	}
	return k.pair, err
}

// Packing returns a Kept with only the packed matrix, for a problem with the same A.
func (k *Kept) Packing() *Kept { return &Kept{pair: k.pair} }

// Checked returns a Kept with only what the check of Q has found.
func (k *Kept) Checked() *Kept { return &Kept{quadratic: k.quadratic} }

// Numbering returns that of the columns which this rank's rows read, or nil for one process.
func (k *Kept) Numbering() *ranks.Numbering {
	if k.pair == nil {
		return nil
	}
	return k.pair.Columns
}

// Packed reports whether the matrix has been packed.
func (k *Kept) Packed() bool { return k.pair != nil }

// Problem is a Spec in working order. It is for one goroutine at a time.
type Problem struct {
	X, Y Half
	// Packed says that A is a stored matrix and both functions are built in.
	Packed bool
	// Q multiplies by the part of Q that f could not absorb, if there is one.
	Q Folder
	// Entries counts those of a stored A on all ranks, with any padding.
	Entries int
	// Warnings say what was doubtful about the Spec.
	Warnings []string
	Kept     *Kept
	// Ranks is nil unless other processes hold the rest of the problem.
	Ranks *ranks.Group

	team   *team.Team
	norm   float64 // ‖A‖, or −1 if that is not known
	givenQ *sparse.CSR
	qx     []float64
}

// New checks and packs a problem, for up to the given number of threads; 0 asks
// for as many as can run. Close the problem when done.
func New(ctx context.Context, spec Spec, threads int) (*Problem, error) {
	spec.Kept = cmp.Or(spec.Kept, new(Kept))
	norm := -1.0
	if known, ok := spec.A.(product.Normed); ok {
		spec.A, norm = known.Linear, known.Norm
	}
	warnings, err := spec.normalise(ctx)
	if err = spec.Ranks.Agree(err); err != nil {
		return nil, err
	}
	m, n := spec.dims()
	_, separableF := separablePart(spec.F)
	_, separableG := separablePart(spec.G)
	stored := ArraysOf(spec.A)
	if err := spec.Ranks.Agree(memory.Check(spec.footprint(stored))); err != nil {
		return nil, err
	}
	p := &Problem{Packed: stored != nil && separableF && separableG && !spec.Unpacked, Warnings: warnings, Kept: spec.Kept, Ranks: spec.Ranks, norm: norm}
	switch {
	case p.Packed:
		_, _, values := stored.Arrays()
		work := len(values) + 2*(m+n)
		if spec.Q != nil {
			work += spec.Q.NNZ() / 2
		}
		p.team = team.ForWork(threads, work)
		pair, err := p.Kept.pack(ctx, p.team, stored, spec.Spread)
		if err != nil {
			p.Close()
			return nil, err
		}
		p.X = Half{Side: blocks.NewPackedSide(p.team, pair.Backward), Order: pair.Cols}
		p.Y = Half{Side: blocks.NewPackedSide(p.team, pair.Forward), Order: pair.Rows}
		p.Entries = p.X.Whole().Slots
	case spec.Unpacked:
		a := (*sparse.CSR)(stored)
		p.team, p.Entries = team.New(1), a.NNZ()
		p.X = Half{Side: blocks.NewSide(p.team, n), whole: a.MulTransVec, folder: byColumns{a}, product: make([]float64, n)}
		p.Y = Half{Side: blocks.NewSide(p.team, m), whole: a.MulVec, folder: byRows{a}, product: make([]float64, m)}
	default:
		a := spec.A
		if csr, ok := a.(*sparse.CSR); ok {
			a = sparse.NewOperator(csr)
		} else if stored == nil {
			if err := CheckAdjoint(a); err != nil {
				return nil, err
			}
		}
		p.team = team.ForWork(threads, m+n)
		p.X = Half{Side: blocks.NewSide(p.team, n), whole: a.MulTransVec, product: make([]float64, n)}
		p.Y = Half{Side: blocks.NewSide(p.team, m), whole: a.MulVec, product: make([]float64, m)}
	}
	p.X.Sign, p.Y.Sign = 1, -1
	p.X.bind(spec.F)
	p.Y.bind(spec.G)
	switch {
	case spec.Q == nil:
		return p, nil
	case spec.Unpacked:
		p.Q = byRows{spec.Q}
	default:
		q := ArraysOf(spec.Q)
		if p.Packed && !slices.IsSorted(p.X.Order) {
			q = q.Permute(p.X.Order, p.X.Order)
		}
		if err := ctx.Err(); err != nil {
			p.Close()
			return nil, err
		}
		p.Q = blocks.NewPackedSide(p.team, q.PackRows())
	}
	p.givenQ, p.qx = spec.Q, p.X.Vector()
	return p, nil
}

// footprint estimates the bytes that a solve takes, besides those of the problem as given.
func (s *Spec) footprint(stored *layout.CSR) int64 {
	const perEntry, perQuadraticEntry = 32, 42
	const perCoordinate, perPlainCoordinate = 170, 36
	m, n := s.dims()
	coordinates, bytes := int64(m)+int64(n), int64(0)
	if s.Q != nil && !s.Unpacked {
		bytes = perQuadraticEntry * int64(s.Q.NNZ())
	}
	switch {
	case stored == nil:
		return bytes + perPlainCoordinate*coordinates
	case !s.Unpacked:
		bytes += perEntry * int64((*sparse.CSR)(stored).NNZ())
	}
	return bytes + perCoordinate*coordinates
}

// ArraysOf returns the matrix behind an operator, or nil if it is not one of package sparse.
func ArraysOf(a sparse.Linear) *layout.CSR {
	switch a := a.(type) {
	case *sparse.CSR:
		return (*layout.CSR)(a)
	case *sparse.Operator:
		return (*product.Operator[float64])(a).Source()
	}
	return nil
}

// ThreadsOf returns the number that the caller has given an operator, or else 1.
func ThreadsOf(a sparse.Linear) int {
	if known, ok := a.(product.Normed); ok {
		a = known.Linear
	}
	if op, ok := a.(*sparse.Operator); ok && op != nil {
		return (*product.Operator[float64])(op).Threads()
	}
	return 1
}

// normalise checks the problem, fills in what is nil, and moves a diagonal Q
// into a separable f.
func (s *Spec) normalise(ctx context.Context) (warnings []string, err error) {
	if _, err := simd.Backend(); err != nil {
		return nil, err
	}
	if csr, ok := s.A.(*sparse.CSR); s.A == nil || ok && csr == nil {
		return nil, errors.New("the problem has no operator A")
	}
	m, n := s.dims()
	if s.F, err = checkFunction(s.F, n); err != nil {
		return nil, fmt.Errorf("function f: %w", err)
	}
	if s.G, err = checkFunction(s.G, m); err != nil {
		return nil, fmt.Errorf("function g: %w", err)
	}
	if s.Q == nil {
		return nil, nil
	}
	if s.Kept.quadratic == nil {
		q, err := s.checkQuadratic(ctx, n)
		if err != nil {
			return nil, err
		}
		s.Kept.quadratic = &q
	}
	q := s.Kept.quadratic
	s.Q = q.CSR
	if f, ok := s.F.(prox.Separable); ok && !q.coupled {
		diagonal := slices.Clone(q.diagonal)
		for j := 0; j < n && f.Quadratic != nil; j++ {
			diagonal[j] += simd.At(f.Quadratic, j)
		}
		f.Quadratic = diagonal
		s.F, s.Q = f, nil
	}
	return q.warnings(), nil
}

func checkFunction(h prox.Function, n int) (prox.Function, error) {
	switch h := h.(type) {
	case nil:
		return prox.Separable{}, nil
	case *prox.Separable:
		return *h, h.Validate(n)
	case prox.Separable:
		return h, h.Validate(n)
	case *prox.Grouped:
		return *h, h.Validate(n)
	case prox.Grouped:
		return h, h.Validate(n)
	}
	return h, nil
}

// Close stops the problem's threads.
func (p *Problem) Close() { p.team.Close() }

// Threads returns the number of threads in use.
func (p *Problem) Threads() int { return p.team.Size() }

// QuadraticEntries counts those of the part of Q that is not in f.
func (p *Problem) QuadraticEntries() int {
	if p.givenQ == nil {
		return 0
	}
	return p.givenQ.NNZ()
}

// Curvature returns Q·x, or nil if there is no Q. The result is good until the
// next call.
func (p *Problem) Curvature(x []float64) []float64 {
	if p.Q != nil {
		p.Q.Fold(simd.Sum, p.qx, x)
	}
	return p.qx
}

// Point is an iterate in working order, with its products.
type Point struct {
	X, Y     []float64
	Gradient []float64 // Aᵀy + Qx
	Activity []float64 // Ax
}

// NewPoint returns a point of zeros.
func (p *Problem) NewPoint() Point {
	return Point{X: p.X.Vector(), Y: p.Y.Vector(), Gradient: p.X.Vector(), Activity: p.Y.Vector()}
}

// Multiply sets the products of z from its X and Y.
func (p *Problem) Multiply(z *Point) {
	p.Y.MulVec(z.Activity, z.X)
	p.X.Product(z.Gradient, z.Y, p.Curvature(z.X))
}

// Start sets z's X and Y to the caller's starting point. A nil part starts at the
// point within its bounds that is nearest to 0.
func (p *Problem) Start(z *Point, x0, y0 []float64) error {
	if err := p.Ranks.Agree(p.X.start(z.X, x0)); err != nil {
		return fmt.Errorf("starting x: %w", err)
	}
	if err := p.Ranks.Agree(p.Y.start(z.Y, y0)); err != nil {
		return fmt.Errorf("starting y: %w", err)
	}
	return nil
}

// Place is Start, and then moves z into the domain and gives it its products.
func (p *Problem) Place(z *Point, x0, y0 []float64) error {
	if err := p.Start(z, x0, y0); err != nil {
		return err
	}
	if x0 != nil || y0 != nil {
		p.X.Clip(z.X)
		p.Y.Clip(z.Y)
	}
	p.Multiply(z)
	return nil
}
