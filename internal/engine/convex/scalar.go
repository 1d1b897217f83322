package convex

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/simd"
)

// A scalar is the φ of one coordinate of a separable piece. It is finite from lo to hi, which take in the piece's bounds.
type scalar struct {
	kind    Kind
	q, a, b float64
	lo, hi  float64
}

var inf = math.Inf(1)

// load makes c that of coordinate i.
func (c *scalar) load(p *Piece, i int) {
	shift := p.Shift.At(i)
	c.kind, c.q, c.a, c.b = p.Kind, p.Q.At(i), p.A.At(i), p.B.At(i)
	c.lo, c.hi = p.Lower.At(i)-shift, p.Upper.At(i)-shift
	switch c.kind {
	case Shrink:
		if c.q == 0 && c.a == -inf {
			c.lo = max(c.lo, 0)
		}
		if c.q == 0 && c.b == inf {
			c.hi = min(c.hi, 0)
		}
	case Barrier:
		if c.b > 0 {
			c.lo = max(c.lo, 0)
		} else {
			c.hi = min(c.hi, 0)
		}
	case Entropy:
		c.lo, c.hi = c.width()
	}
}

// width returns the ends of the interval between 0 and Q·A.
func (c *scalar) width() (lo, hi float64) { return min(c.q*c.a, 0), max(c.q*c.a, 0) }

// slopes returns the ends of the domain of the conjugate.
func (c *scalar) slopes() (lo, hi float64) {
	lo, hi = -inf, inf
	switch {
	case c.kind == Quadratic && c.q == 0, c.kind == Barrier:
		lo, hi = 0, 0
	case c.kind == Shrink:
		lo, hi = c.a, c.b
	case c.kind == Softplus:
		lo, hi = c.width()
	}
	if c.lo > -inf {
		lo = -inf
	}
	if c.hi < inf {
		hi = inf
	}
	return lo, hi
}

// value returns φ(u), for a u in the domain.
func (c *scalar) value(u float64) float64 {
	switch c.kind {
	case Quadratic:
		return float64(c.q * u * u / 2)
	case Shrink:
		if u == 0 && c.q == 0 {
			return 0
		}
		v := simd.Clamp(u/c.q, c.a, c.b)
		return float64(v * (u - float64(c.q*v/2)))
	case Barrier:
		if c.a == 0 {
			return 0
		}
		return float64(-c.a * (log(math.Abs(u)/c.a) + 1))
	case Softplus:
		return float64(c.q * softplus(c.a*u))
	}
	return float64(c.q * entropy(u/(c.q*c.a)))
}

// gap returns φ(u) + φ*(s) − u·s, given φ(u). That is never negative, and is 0 just if s is a subgradient at u.
func (c *scalar) gap(u, value, s float64) float64 {
	var best float64 // the u at which s is a subgradient, bounds aside
	switch c.kind {
	case Quadratic:
		if s == 0 && c.q == 0 {
			return 0
		}
		best = s / c.q
	case Shrink:
		if best = float64(c.q * s); s < c.a {
			best = -inf
		} else if s > c.b {
			best = inf
		}
	case Barrier:
		if s == 0 && c.a == 0 {
			return 0
		}
		if best = c.b * inf; c.b*s < 0 {
			best = -c.a / s
		}
	case Softplus:
		return value + float64(c.q*entropy(s/(c.q*c.a))) - float64(u*s)
	case Entropy:
		return value + float64(c.q*softplus(c.a*s)) - float64(u*s)
	}
	if best = simd.Clamp(best, c.lo, c.hi); !finite(best) {
		return inf
	}
	return value - c.value(best) - float64(s*(u-best))
}

// subgradients returns the ends of the interval ∂φ(u). They meet at an infinity where that is empty.
func (c *scalar) subgradients(u float64) (lo, hi float64) {
	switch c.kind {
	case Quadratic:
		lo = float64(c.q * u)
	case Shrink:
		if u == 0 && c.q == 0 {
			lo, hi = c.a, c.b
			return c.withBounds(u, lo, hi)
		}
		lo = simd.Clamp(u/c.q, c.a, c.b)
	case Barrier:
		if c.a > 0 {
			lo = -c.b * c.a / math.Abs(u)
		}
	case Softplus:
		lo = c.q * c.a / (1 + exp(-c.a*u))
	case Entropy:
		// A p that has rounded to an end stands for all that do so.
		const nearest = 0x1p-52
		p := simd.Clamp(u/(c.q*c.a), 0x1p-1000, 1-nearest)
		lo = log(p/(1-p)) / c.a
	}
	return c.withBounds(u, lo, lo)
}

func (c *scalar) withBounds(u, lo, hi float64) (_, _ float64) {
	if u <= c.lo {
		lo = -inf
	}
	if u >= c.hi {
		hi = inf
	}
	return lo, hi
}

// log and exp take the whole range.

func log(x float64) float64 {
	switch {
	case x == 0:
		return -inf
	case !finite(x):
		return x
	}
	return exact.Log(x)
}

func exp(x float64) float64 { return exact.Exp(simd.Clamp(x, -700, 700)) }

func xLogX(x float64) float64 {
	if x <= 0 {
		return 0
	}
	return float64(x * log(x))
}

// log1p returns log(1 + x), to full precision even where x is tiny.
func log1p(x float64) float64 {
	sum := 1 + x
	if sum == 1 {
		return x
	}
	return log(sum) * x / (sum - 1)
}

func softplus(t float64) float64 { return max(t, 0) + log1p(exp(-math.Abs(t))) }

func entropy(p float64) float64 {
	if p >= 1 {
		return 0
	}
	return xLogX(p) + float64((1-p)*log1p(-p))
}
