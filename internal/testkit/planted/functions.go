// Package planted draws convex functions, and sums of them, whose answers are known. It works from each function's
// definition, and shares no arithmetic with the solver.
package planted

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/functions"
)

// A Pair is a function with a point U, its value there, and a subgradient Y there. So its prox takes U + s·Y to U.
type Pair struct {
	Name     string
	Function functions.Function
	U, Y     []float64
	Value    float64
}

// Names lists the functions that [Draw] knows.
var Names = []string{
	"zero", "squared", "absolute", "huber", "l1", "linear", "box", "kl", "logistic", "hinge",
	"norm", "groups", "l2ball", "l1ball", "simplex",
}

// Normal returns a vector of standard normal entries.
func Normal(r *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

// Draw returns a pair of the named function on n coordinates. About a third of them lie on a kink or a bound.
func Draw(r *rand.Rand, name string, n int) Pair {
	p := Pair{Name: name, U: Normal(r, n), Y: make([]float64, n)}
	switch name {
	case "zero":
	case "norm", "groups":
		p.drawGroups(r)
	case "l2ball", "l1ball", "simplex":
		p.drawSet(r)
	default:
		p.drawSeparable(r)
	}
	return p
}

func (p *Pair) drawSeparable(r *rand.Rand) {
	const delta = 0.7
	d, upper := Normal(r, len(p.U)), make([]float64, len(p.U))
	for i := range p.U {
		u, y, kinked, within := &p.U[i], &p.Y[i], r.IntN(3) == 0, r.Float64()
		switch p.Name {
		case "squared":
			*y = *u - d[i]
			p.Value += *y * *y / 2
		case "absolute":
			if *y = math.Copysign(1, *u-d[i]); kinked {
				*u, *y = d[i], *y*within
			}
			p.Value += math.Abs(*u - d[i])
		case "huber":
			*y = min(max(*u-d[i], -delta), delta)
			p.Value += *y * (*u - d[i] - *y/2)
		case "l1":
			d[i] = math.Abs(d[i])
			if *y = math.Copysign(d[i], *u); kinked {
				*u, *y = 0, *y*within
			}
			p.Value += d[i] * math.Abs(*u)
		case "linear":
			*y = d[i]
			p.Value += d[i] * *u
		case "box":
			if d[i], upper[i] = *u-within, [...]float64{math.Inf(1), *u + 1, *u}[r.IntN(3)]; kinked {
				d[i], *y = *u, -within
			} else if upper[i] == *u {
				*y = within
			}
		case "kl":
			*u, d[i] = 0.1+math.Abs(*u), math.Round(2*math.Abs(d[i]))
			if *y = 1 - d[i] / *u; d[i] > 0 {
				p.Value += d[i] * math.Log(d[i] / *u)
			} else if kinked {
				*u, *y = 0, 1-within
			}
			p.Value += *u - d[i]
		case "logistic":
			*u, d[i] = 2**u, math.Copysign(1, d[i])
			*y = -d[i] / (1 + math.Exp(d[i]**u))
			p.Value += math.Log1p(math.Exp(-d[i] * *u))
		case "hinge":
			if d[i] = math.Copysign(1, d[i]); kinked {
				*u, *y = d[i], -d[i]*within
			} else if d[i]**u < 1 {
				*y = -d[i]
			}
			p.Value += max(0, 1-d[i]**u)
		}
	}
	p.Function = map[string]functions.Function{
		"squared": functions.SquaredDistance(d), "absolute": functions.AbsoluteDistance(d), "huber": functions.HuberDistance(d, delta),
		"l1": functions.L1(d...), "linear": functions.Linear(d), "box": functions.Box(d, upper),
		"kl": functions.KL(d), "logistic": functions.Logistic(d), "hinge": functions.Hinge(d),
	}[p.Name]
}

func (p *Pair) drawGroups(r *rand.Rand) {
	n, weight := len(p.U), 0.2+r.Float64()
	parts := n
	if p.Function = functions.Norm(weight); p.Name == "groups" {
		for parts = 1 + r.IntN(6); n%parts != 0; {
			parts--
		}
		p.Function = functions.GroupNorm(weight, parts)
	}
	groups := n / parts
	for g := range groups {
		length, atZero, within := 0.0, r.IntN(3) == 0, r.Float64()
		for i := g; i < n; i += groups {
			length = math.Hypot(length, p.U[i])
		}
		for i := g; i < n; i += groups {
			if p.Y[i] = weight * p.U[i] / length; atZero {
				p.U[i], p.Y[i] = 0, within*p.Y[i]
			}
		}
		if !atZero {
			p.Value += weight * length
		}
	}
}

func (p *Pair) drawSet(r *rand.Rand) {
	height, room := 0.1+r.Float64(), 1.0
	if r.IntN(4) == 0 && p.Name != "simplex" {
		height, room = 0, 1.5
	}
	if p.Name == "l2ball" {
		floats.ScaleTo(p.Y, height, p.U)
		p.Function = functions.L2Ball(room * floats.Norm(p.U, 2))
		return
	}
	for i := range p.U {
		if p.Name == "simplex" {
			p.U[i] = math.Abs(p.U[i])
		}
		if p.Y[i] = math.Copysign(height, p.U[i]); i > 0 && r.IntN(3) == 0 {
			p.U[i], p.Y[i] = 0, r.Float64()*p.Y[i]
		}
	}
	if p.Function = functions.L1Ball(room * floats.Norm(p.U, 1)); p.Name == "simplex" {
		p.Function = functions.Simplex(floats.Sum(p.U))
	}
}

// Scaled returns the pair of factor·h.
func (p Pair) Scaled(factor float64) Pair {
	return Pair{"scaled " + p.Name, functions.Scale(factor, p.Function), p.U, times(factor, p.Y), factor * p.Value}
}

// Conjugate returns the pair of h*.
func (p Pair) Conjugate() Pair {
	return Pair{"conjugate " + p.Name, functions.Conjugate(p.Function), p.Y, p.U, floats.Dot(p.U, p.Y) - p.Value}
}

// MovedTo returns the pair of the shift of h whose point is u.
func (p Pair) MovedTo(u []float64) Pair {
	by := floats.SubTo(make([]float64, len(u)), u, p.U)
	return Pair{"shifted " + p.Name, functions.Shift(p.Function, by), u, p.Y, p.Value}
}

// InUnits returns the pair of h(u/unit).
func (p Pair) InUnits(unit float64) Pair {
	h := functions.Scale(1/unit, functions.Conjugate(functions.Scale(unit, functions.Conjugate(p.Function))))
	return Pair{p.Name, h, times(unit, p.U), times(1/unit, p.Y), p.Value}
}

// Join returns the pair of a sum over blocks.
func Join(pairs ...Pair) (all Pair) {
	var blocks []functions.Block
	for _, p := range pairs {
		blocks = append(blocks, functions.Block{Function: p.Function, Size: len(p.U)})
		all = Pair{Name: all.Name + "[" + p.Name + "]", U: slices.Concat(all.U, p.U), Y: slices.Concat(all.Y, p.Y), Value: all.Value + p.Value}
	}
	all.Function = functions.Blocks(blocks...)
	return all
}

// Ruled returns the pair after so many random rules.
func (p Pair) Ruled(r *rand.Rand, rules int) Pair {
	for range rules {
		switch r.IntN(3) {
		case 0:
			p = p.Scaled(math.Exp(r.NormFloat64()))
		case 1:
			p = p.Conjugate()
		default:
			p = p.MovedTo(Normal(r, len(p.U)))
		}
	}
	return p
}

func times(factor float64, v []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(v)), factor, v)
}
