package collinear_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

func line(times ...float64) *program.Program {
	a, limits := mat.NewDense(len(times), 2, nil), slices.Repeat([]float64{1}, len(times))
	for i, t := range times {
		a.SetRow(i, []float64{1, t})
	}
	csr, _ := sparse.FromMatrix(a)
	inf := math.Inf(1)
	return &program.Program{Cost: []float64{0, 0}, A: csr, RowLower: limits, RowUpper: limits, Lower: []float64{-inf, -inf}, Upper: []float64{inf, inf}}
}

func TestLiftingMendsTheConditionAndKeepsTheRows(t *testing.T) {
	if found := collinear.Find(line(0, 1, 2)); found != nil {
		t.Errorf("small times have the directions %v", found)
	}
	p := line(1.7e9, 1.7e9+1, 1.7e9+2)
	lifted, err := collinear.Lift(p, collinear.Find(p))
	if err != nil {
		t.Fatal(err)
	}
	if condition := mat.Cond(mat.DenseCopyOf(lifted.A).Slice(0, 3, 2, 4), 2); condition > 10 {
		t.Errorf("the partners' condition is %v", condition)
	}
	z, activities := lifted.Presolve(program.Point{X: []float64{5 - 2*1.7e9, 2}, Y: make([]float64, 3)}), make([]float64, 5)
	if lifted.A.MulVec(activities, z.X); !floats.EqualApprox(activities, []float64{5, 7, 9, 0, 0}, 1e-6) {
		t.Errorf("the rows are %v", activities)
	}
}

func TestSubstitutionMendsTheConditionAndKeepsTheProgram(t *testing.T) {
	p := line(1.7e9, 1.7e9+1, 1.7e9+2)
	p.Cost, p.Lower[1] = []float64{3, 3 * 1.7e9}, -5
	s, err := collinear.Substitute(p, collinear.Find(p))
	if err != nil {
		t.Fatal(err)
	}
	if condition := mat.Cond(mat.DenseCopyOf(s.A), 2); condition > 10 {
		t.Errorf("the condition is %v", condition)
	}
	x := []float64{5 - 2*1.7e9, 2}
	z, activities := s.Presolve(program.Point{X: x, Y: make([]float64, 3)}), make([]float64, 4)
	// The last row is the slope's bound.
	if s.A.MulVec(activities, z.X); !floats.EqualApprox(activities, []float64{5, 7, 9, 2}, 1e-6) || s.RowLower[3] != -5 {
		t.Errorf("the rows are %v, with the lower limits %v", activities, s.RowLower)
	}
	if back := s.Postsolve(z); !floats.EqualApprox(back.X, x, 1e-12) || len(back.Y) != 3 || math.Abs(s.Objective(z.X)-15) > 1e-5 {
		t.Errorf("%v comes back as %v, and its objective is %v", x, back, s.Objective(z.X))
	}
}

// fit returns the equalities of a table, on free variables.
func fit(rows, cols int, entry func(i, j int) float64) *program.Program {
	a, limits := mat.NewDense(rows, cols, nil), slices.Repeat([]float64{1}, rows)
	a.Apply(func(i, j int, _ float64) float64 { return entry(i, j) }, a)
	csr, _ := sparse.FromMatrix(a)
	return &program.Program{
		Cost: make([]float64, cols), A: csr, RowLower: limits, RowUpper: limits,
		Lower: slices.Repeat([]float64{math.Inf(-1)}, cols), Upper: slices.Repeat([]float64{math.Inf(1)}, cols),
	}
}

// The first column has taken in 2e7 times the last, cost and all. What is left of it is nearly parallel to the second.
func TestCostsThatCancelMatterOnlyBesideCones(t *testing.T) {
	p := fit(12, 3, func(i, j int) float64 {
		if i == 0 {
			return []float64{2e7, 0, 1}[j]
		}
		return []float64{1, 2020 + float64(i*i%23), 0}[j]
	})
	p.Cost = []float64{2e7, 0, 1}
	if found := collinear.Find(p); found != nil {
		t.Errorf("the LP has the directions %v", found)
	}
	if p.Cones = []program.Cone{{First: 0, Size: 12}}; collinear.Find(p) == nil {
		t.Error("the cone program has no direction")
	}
}

func TestTimestampsAreFoundInAnyCompany(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	when := func(holds bool, v float64) float64 { return map[bool]float64{true: v}[holds] }
	time := func(i int) float64 { return 1.7e9 + float64(i*i%97) }
	// Each has the times in column 0, with the columns that take up their offset.
	for name, c := range map[string]struct {
		*program.Program
		partners []int
	}{
		"a row without a time": {fit(12, 2, func(i, j int) float64 { return []float64{when(i != 5, time(i)), 1}[j] }), []int{1}},
		"one-hot groups":       {fit(30, 4, func(i, j int) float64 { return when(j == 0, time(i)) + when(j == 1+i%3, 1) }), []int{1, 2, 3}},
		"60 other features": {fit(200, 62, func(i, j int) float64 {
			return []float64{time(i), 1, random.NormFloat64()}[min(j, 2)]
		}), []int{1}},
	} {
		found := collinear.Find(c.Program)
		if len(found) != 1 {
			t.Errorf("%s: there are %d directions", name, len(found))
			continue
		}
		factors := make([]float64, len(c.Cost))
		for _, term := range found[0] {
			factors[term.Column] = term.Factor
		}
		for _, j := range c.partners {
			if offset := -factors[j] / factors[0]; !(math.Abs(offset-1.7e9) < 1e3) {
				t.Errorf("%s: column %d takes up %v", name, j, offset)
			}
		}
	}
}
