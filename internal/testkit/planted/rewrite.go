package planted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/functions"
)

// Rewrite writes the sum in other units or in another form. That changes its optimum only by a known factor or constant,
// and never whether it has one.
func (s *Sum) Rewrite(r *rand.Rand) {
	// Units are powers of two, so that a sum with no minimum cannot gain one by rounding.
	unit := func() float64 { return math.Ldexp(1, r.IntN(53)-26) }
	n, k := len(s.F.U), r.IntN(len(s.Terms))
	t := &s.Terms[k]
	switch r.IntN(9) {
	case 0:
		factor := unit()
		s.F, s.Unit = s.F.Scaled(factor), factor*s.Unit
		for k := range s.Terms {
			s.Terms[k].Pair = s.Terms[k].Scaled(factor)
		}
		s.note("objective times %g", factor)
	case 1:
		factor := unit()
		t.Pair, t.A = t.InUnits(factor), scaled(factor, t.A)
		s.note("term %d in units of %g", k, factor)
	case 2:
		factor := unit()
		s.F = s.F.InUnits(factor)
		for k := range s.Terms {
			s.Terms[k].A = scaled(1/factor, s.Terms[k].A)
		}
		s.note("x in units of %g", factor)
	case 3:
		units := make([]float64, n)
		for j := range units {
			units[j] = unit()
		}
		s.substitute(diagonal(units))
		s.note("columns in units of %.0e", units)
	case 4:
		s.shift(math.Pow(10, 4*r.Float64()), r)
	case 5:
		shear := diagonal(slices.Repeat([]float64{1}, n))
		if i, j, factor := r.IntN(n), r.IntN(n), math.Ldexp(1, r.IntN(11)); i != j && s.columnRatio(i, j)*factor < mostShear {
			shear.Set(i, j, factor)
			s.note("column %d times %g added to %d", i, factor, j)
		}
		s.substitute(shear)
	case 6:
		t.Pair = t.Scaled(0.5)
		s.Terms = append(s.Terms, *t)
		s.note("term %d in halves", k)
	case 7:
		s.stack(k)
	default:
		_, size := s.Optimum()
		d := math.Sqrt(size) * math.Pow(10, 3*r.Float64())
		s.Terms = append(s.Terms, Term{Pair{"constant", functions.SquaredDistance([]float64{d}), []float64{0}, []float64{-d}, d * d / 2}, mat.NewDense(1, n, nil)})
		s.note("a constant of %.0e", d*d/2)
	}
}

// JoinCopy joins the sum, term by term, with a copy on variables of its own in other units. No equilibration can see those units, as the
// two have the same matrices and share no row or column.
func (s *Sum) JoinCopy(r *rand.Rand) {
	unit := math.Ldexp(1, r.IntN(53)-26)
	s.F = Join(s.F, s.F.InUnits(unit))
	for k, t := range s.Terms {
		rows, cols := t.A.Dims()
		a := mat.NewDense(2*rows, 2*cols, nil)
		a.Slice(0, rows, 0, cols).(*mat.Dense).Copy(t.A)
		a.Slice(rows, 2*rows, cols, 2*cols).(*mat.Dense).Copy(t.A)
		s.Terms[k] = Term{Join(t.Pair, t.InUnits(unit)), a}
	}
	s.note("beside a copy in units of %g", unit)
}

func (s *Sum) note(format string, args ...any) {
	s.Recipe = append(s.Recipe, fmt.Sprintf(format, args...))
}

// mostShear bounds how much longer than a column the multiple is that is added to it. Columns that agree to all but the last
// few digits cannot be told from dependent ones by their products.
const mostShear = 1e7

// columnRatio returns the greatest ratio of the lengths of two columns, in any term that has the second.
func (s *Sum) columnRatio(i, j int) (greatest float64) {
	for _, t := range s.Terms {
		if second := mat.Norm(t.A.ColView(j), 2); second > 0 {
			greatest = max(greatest, mat.Norm(t.A.ColView(i), 2)/second)
		}
	}
	return greatest
}

func scaled(factor float64, a *mat.Dense) *mat.Dense {
	var b mat.Dense
	b.Scale(factor, a)
	return &b
}

// substitute writes x as a matrix times new variables. Then f becomes a term.
func (s *Sum) substitute(change *mat.Dense) {
	n := len(s.F.U)
	for k := range s.Terms {
		var a mat.Dense
		a.Mul(s.Terms[k].A, change)
		s.Terms[k].A = &a
	}
	var x mat.VecDense
	_ = x.SolveVec(change, mat.NewVecDense(n, s.F.U)) // it only warns of the condition
	s.Terms, s.F = append(s.Terms, Term{s.F, change}), Pair{Name: "zero", U: x.RawVector().Data, Y: make([]float64, n)}
}

// shift moves each entry of x by about so many times its size. A linear function's constant moves with it.
func (s *Sum) shift(times float64, r *rand.Rand) {
	by := Normal(r, len(s.F.U))
	floats.Mul(by, s.F.U)
	floats.Scale(times, by)
	move := func(p *Pair, by []float64) {
		p.Function, p.U = functions.Shift(p.Function, by), floats.AddTo(make([]float64, len(by)), p.U, by)
	}
	move(&s.F, by)
	for k := range s.Terms {
		move(&s.Terms[k].Pair, product(s.Terms[k].A, by))
	}
	s.note("x shifted by %.0e times itself", times)
}

// stack joins a term with the next.
func (s *Sum) stack(k int) {
	if k+1 == len(s.Terms) {
		return
	}
	var a mat.Dense
	a.Stack(s.Terms[k].A, s.Terms[k+1].A)
	s.Terms = slices.Replace(s.Terms, k, k+2, Term{Join(s.Terms[k].Pair, s.Terms[k+1].Pair), &a})
	s.note("terms %d and %d stacked", k, k+1)
}
