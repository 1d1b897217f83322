package convex_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/planted"
)

// eachPair calls check on pairs of every function under random rules.
func eachPair(t *testing.T, rules int, check func(p planted.Pair, piece *convex.Piece)) {
	r := corpus.Random(1)
	for _, name := range planted.Names {
		for draw := range 60 {
			p := planted.Draw(r, name, 1+draw%13).Ruled(r, draw%(rules+1))
			if rules == 0 && draw%2 == 1 {
				p = p.Conjugate()
			}
			pieces, err := convex.Function(p.Function).Pieces(len(p.U))
			if err != nil {
				t.Fatal(err)
			}
			check(p, &pieces[0])
		}
	}
}

func measure(piece *convex.Piece, point, slope []float64) convex.Tally {
	return piece.Measure(convex.Pair{Point: point, Slope: slope, Factor: 1, Weights: convex.Values{1}}, 0, piece.Groups())
}

func TestASubgradientLeavesNoGap(t *testing.T) {
	eachPair(t, 3, func(p planted.Pair, piece *convex.Piece) {
		got, size := measure(piece, p.U, p.Y), 1+floats.Norm(p.U, 2)*floats.Norm(p.Y, 2)
		off := math.Abs(got.Value+piece.Constant-p.Value) + math.Abs(got.Gap) + math.Sqrt(got.PointMiss.Sum+got.SlopeMiss.Sum)
		if !(off <= 1e-11*size) {
			t.Errorf("%s: %+v with the constant %v, want the value %v alone", p.Name, got, piece.Constant, p.Value)
		}
	})
}

func TestTheGapIsThatOfFenchelAndYoung(t *testing.T) {
	r := corpus.Random(2)
	eachPair(t, 3, func(p planted.Pair, piece *convex.Piece) {
		// The pair gives h* at y, and any point near its own is often in the domain too.
		u, y := floats.AddScaledTo(make([]float64, len(p.U)), p.U, 0.01, planted.Normal(r, len(p.U))), p.Y
		got := measure(piece, u, y)
		if got.PointMiss.Sum > 0 {
			if got.Gap < -1e-12 {
				t.Errorf("%s: the gap is %v", p.Name, got.Gap)
			}
			return
		}
		want := got.Value + piece.Constant + p.Conjugate().Value - floats.Dot(u, y)
		if !(math.Abs(got.Gap-want) <= 1e-11*(1+floats.Norm(u, 2)*floats.Norm(y, 2))) || want < -1e-11 {
			t.Errorf("%s: the gap is %v, want %v", p.Name, got.Gap, want)
		}
	})
}

// A projection s of v onto a convex set lies in it, and has ⟨v − s, y − s⟩ ≤ 0 for any y there.
func TestNearestProjectsOntoTheSubgradients(t *testing.T) {
	r := corpus.Random(3)
	eachPair(t, 0, func(p planted.Pair, piece *convex.Piece) {
		own, v := slices.Clone(p.Y), planted.Normal(r, len(p.U))
		s := slices.Clone(v)
		piece.Nearest(own, p.U, 0, piece.Groups())
		piece.Nearest(s, p.U, 0, piece.Groups())
		got := measure(piece, p.U, s)
		floats.Sub(v, s)
		angle := floats.Dot(v, p.Y) - floats.Dot(v, s)
		if !floats.EqualApprox(own, p.Y, 1e-9) || !(math.Abs(got.Gap)+math.Sqrt(got.SlopeMiss.Sum) < 1e-9) || angle > 1e-9 {
			t.Errorf("%s: %v goes to %v; another goes to %v, with %+v and the angle %v", p.Name, p.Y, own, s, got, angle)
		}
	})
}

func TestShrinkageBringsASlopeIntoTheDomain(t *testing.T) {
	r, shrunk := corpus.Random(4), 0
	eachPair(t, 0, func(p planted.Pair, piece *convex.Piece) {
		z := convex.Pair{Point: p.U, Slope: planted.Normal(r, len(p.U)), Factor: 1, Weights: convex.Values{1}}
		if z.Factor -= piece.Measure(z, 0, piece.Groups()).Shrinkage; !piece.BoundedBelow() || z.Factor == 0 || z.Factor == 1 {
			return
		}
		shrunk++
		inside := piece.Measure(z, 0, piece.Groups()).SlopeMiss.Sum
		z.Factor *= 1.001
		if outside := piece.Measure(z, 0, piece.Groups()).SlopeMiss.Sum; inside > 1e-28 || outside == 0 {
			t.Errorf("%s: the miss is %v, and just beyond %v", p.Name, inside, outside)
		}
	})
	if shrunk < 100 {
		t.Errorf("only %d slopes have shrunk", shrunk)
	}
}
