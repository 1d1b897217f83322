package simd

import "math"

// longestPass is the most entries that one call into assembly covers.
const longestPass = 1 << 14

// A pass does the same work on each entry of x and of some other vectors, which may be of any length.
type pass struct {
	x, y, a, b  []float64
	alpha, beta float64

	// A call of the assembly starts at the entry first, and carries on the reductions.
	first int
	lanes [group]float64
	peaks [1]float64
}

// next returns the number of groups for the next call of the assembly, after one on so many. Once that is 0, the twin goes on from first.
func (p *pass) next(done int) (groups int) {
	p.first += done * group
	if !vectorised {
		return 0
	}
	return min(len(p.x)-p.first, longestPass) / group
}

// InnerAfter returns ⟨x + alpha·a, y + beta·b⟩.
func InnerAfter(x []float64, alpha float64, a, y []float64, beta float64, b []float64) float64 {
	CheckLengths(len(x), a, y, b)
	p := pass{x: x, y: y, a: a, b: b, alpha: alpha, beta: beta}
	for groups := p.next(0); groups > 0; groups = p.next(groups) {
		innerAfterAsm(&p, groups)
	}
	for i := p.first; i < len(x); i++ {
		p.lanes[i%group] += float64((x[i] + float64(alpha*a[i])) * (y[i] + float64(beta*b[i])))
	}
	return collapse(&p.lanes, add)
}

// LargestWeighted returns the largest |x[i]|·weights[i], or 0. It passes over NaN.
func LargestWeighted(x, weights []float64) float64 {
	CheckLengths(len(x), weights)
	p := pass{x: x, a: weights}
	for groups := p.next(0); groups > 0; groups = p.next(groups) {
		largestWeightedAsm(&p, groups)
	}
	for i := p.first; i < len(x); i++ {
		p.peaks[0] = larger(math.Abs(x[i])*weights[i], p.peaks[0])
	}
	return p.peaks[0]
}
