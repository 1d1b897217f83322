// Package functions has the convex functions from which package minimize builds an objective.
//
// A function takes the length of its argument from the operator that it is paired with. Each slice of data has a value
// for every entry of that argument, or one value for all. It is kept, and must not change until the last solve has ended.
// Data that do not fit, or are not valid, are an error of that solve, which names the term.
package functions

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
)

// A Function is a closed convex function of a vector u. Its zero value is the function 0.
type Function convex.Function

// single returns a function of one piece, which build fills in.
func single(name string, kind convex.Kind, build func(p *convex.Piece) error) Function {
	return Function(convex.Deferred(name, func(n int) ([]convex.Piece, error) {
		p := convex.New(kind, n)
		err := build(&p)
		return []convex.Piece{p}, err
	}))
}

// SquaredDistance returns ‖u − d‖²/2.
func SquaredDistance(d []float64) Function {
	return single("SquaredDistance", convex.Quadratic, func(p *convex.Piece) (err error) {
		p.Q = convex.Values{1}
		p.Shift, err = data("d", d, p.Len, finite)
		return err
	})
}

// AbsoluteDistance returns ‖u − d‖₁.
func AbsoluteDistance(d []float64) Function {
	return single("AbsoluteDistance", convex.Shrink, func(p *convex.Piece) (err error) {
		p.A, p.B = convex.Values{-1}, convex.Values{1}
		p.Shift, err = data("d", d, p.Len, finite)
		return err
	})
}

// HuberDistance returns the sum over the entries r of u − d of r²/2 if |r| ≤ delta, and otherwise of delta·(|r| − delta/2).
func HuberDistance(d []float64, delta float64) Function {
	return single("HuberDistance", convex.Shrink, func(p *convex.Piece) (err error) {
		if err := number("delta", delta, nonnegative); err != nil {
			return err
		}
		p.Q, p.A, p.B = convex.Values{1}, convex.Values{-delta}, convex.Values{delta}
		p.Shift, err = data("d", d, p.Len, finite)
		return err
	})
}

// L1 returns the sum of weight·|u|, with one weight for all entries or one for each.
func L1(weights ...float64) Function {
	return single("L1", convex.Shrink, func(p *convex.Piece) (err error) {
		p.B, err = data("weights", weights, p.Len, nonnegative)
		p.A = p.B.Map(func(w float64) float64 { return -w })
		return err
	})
}

// Linear returns ⟨c, u⟩.
func Linear(c []float64) Function {
	return single("Linear", convex.Quadratic, func(p *convex.Piece) (err error) {
		p.Tilt, err = data("c", c, p.Len, finite)
		return err
	})
}

// Box returns the function that is 0 on lower ≤ u ≤ upper, and infinite elsewhere. A nil slice is no bound.
func Box(lower, upper []float64) Function {
	return single("Box", convex.Quadratic, func(p *convex.Piece) (err error) {
		if lower != nil {
			p.Lower, err = data("lower", lower, p.Len, rule{"a number, or −∞", func(v float64) bool { return v < math.Inf(1) }})
		}
		if upper != nil && err == nil {
			p.Upper, err = data("upper", upper, p.Len, rule{"a number, or +∞", func(v float64) bool { return v > math.Inf(-1) }})
		}
		for i := 0; err == nil && i < max(len(p.Lower), len(p.Upper)); i++ {
			if p.Lower.At(i) > p.Upper.At(i) {
				err = fmt.Errorf("entry %d has the bounds %v and %v, with nothing between them", i, p.Lower.At(i), p.Upper.At(i))
			}
		}
		return err
	})
}

// KL returns the Kullback-Leibler divergence of u from some counts d, the sum of u − d + d·log(d/u) on u ≥ 0. It is the
// loss for Poisson noise.
func KL(counts []float64) Function {
	return single("KL", convex.Barrier, func(p *convex.Piece) (err error) {
		p.B, p.Tilt = convex.Values{1}, convex.Values{1}
		p.A, err = data("counts", counts, p.Len, nonnegative)
		return err
	})
}

// Logistic returns the sum of log(1 + exp(−label·u)), for labels of 1 and −1.
func Logistic(labels []float64) Function {
	return single("Logistic", convex.Softplus, func(p *convex.Piece) error {
		signs, err := data("labels", labels, p.Len, sign)
		p.Q, p.A = convex.Values{1}, signs.Map(func(label float64) float64 { return -label })
		return err
	})
}

// Hinge returns the sum of max(0, 1 − label·u), for labels of 1 and −1.
func Hinge(labels []float64) Function {
	return single("Hinge", convex.Shrink, func(p *convex.Piece) (err error) {
		p.Shift, err = data("labels", labels, p.Len, sign)
		p.A = p.Shift.Map(func(label float64) float64 { return min(-label, 0) })
		p.B = p.Shift.Map(func(label float64) float64 { return max(-label, 0) })
		return err
	})
}

// Norm returns weight·‖u‖₂.
func Norm(weight float64) Function {
	return ofSet("Norm", convex.Support, convex.Ball, "weight", weight)
}

// GroupNorm returns weight times the sum of the lengths of the groups. The argument is so many equal parts, one after
// another, and a group has one entry from each. Of a gradient, with a part for each axis, that is isotropic total variation.
func GroupNorm(weight float64, parts int) Function {
	return single("GroupNorm", convex.Support, func(p *convex.Piece) error {
		if parts < 1 || p.Len%parts != 0 {
			return fmt.Errorf("the argument has %d entries, which do not make %d equal parts", p.Len, parts)
		}
		p.Q, p.Parts = convex.Values{weight}, parts
		return number("weight", weight, nonnegative)
	})
}

// L2Ball returns the function that is 0 on ‖u‖₂ ≤ radius, and infinite elsewhere.
func L2Ball(radius float64) Function {
	return ofSet("L2Ball", convex.Inside, convex.Ball, "radius", radius)
}

// L1Ball returns the function that is 0 on ‖u‖₁ ≤ radius, and infinite elsewhere. Its conjugate is radius·‖u‖∞.
func L1Ball(radius float64) Function {
	return ofSet("L1Ball", convex.Inside, convex.Diamond, "radius", radius)
}

// Simplex returns the function that is 0 where u ≥ 0 has some total, and infinite elsewhere. Its conjugate is
// that total times the greatest entry.
func Simplex(total float64) Function {
	return ofSet("Simplex", convex.Inside, convex.Simplex, "total", total)
}

func ofSet(name string, kind convex.Kind, set convex.Set, parameter string, radius float64) Function {
	return single(name, kind, func(p *convex.Piece) error {
		p.Set, p.Q, p.Parts = set, convex.Values{radius}, p.Len
		return number(parameter, radius, nonnegative)
	})
}
