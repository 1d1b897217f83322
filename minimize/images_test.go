package minimize_test

import (
	"math"
	"slices"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
)

var nonnegative = functions.Box([]float64{0}, nil)

// picture returns a disc and a square on a ramp.
func picture(side int) []float64 {
	x := make([]float64, side*side)
	for k := range x {
		row, column := float64(k/side)/float64(side), float64(k%side)/float64(side)
		x[k] = column / 4
		if float64((row-0.4)*(row-0.4))+float64((column-0.4)*(column-0.4)) < 0.06 {
			x[k] += 0.5
		}
		if math.Abs(row-0.7) < 0.15 && math.Abs(column-0.6) < 0.2 {
			x[k] += 0.25
		}
	}
	return x
}

// gaussian returns a kernel of 7×7.
func gaussian() (kernel []float64) {
	for row := -3; row <= 3; row++ {
		for column := -3; column <= 3; column++ {
			kernel = append(kernel, exact.Exp(-float64(row*row)/4.5)*exact.Exp(-float64(column*column)/4.5)/13.6)
		}
	}
	return kernel
}

var imageKinds = []string{"denoise", "anisotropic", "deblur", "poisson", "inpaint", "impulse"}

// imageProblem returns one of the imageKinds, on a picture with so many pixels to a side.
func imageProblem(kind string, side int) minimize.Problem {
	shape, n, r := []int{side, side}, side*side, corpus.Random(1)
	d, a := picture(side), operators.Identity(n)
	if kind == "deblur" || kind == "poisson" {
		a = operators.Convolution(gaussian(), []int{7, 7}, shape)
		a.MulVec(d, slices.Clone(d))
	}
	noisy := func(level float64) []float64 {
		for i := range d {
			d[i] = max(d[i]+float64(level*corpus.Uniform(r)), 0)
		}
		return d
	}
	var fit functions.Function
	variation := functions.GroupNorm(0.1, 2)
	switch kind {
	case "denoise":
		fit = functions.SquaredDistance(noisy(0.2))
	case "anisotropic":
		fit, variation = functions.SquaredDistance(noisy(0.2)), functions.L1(0.1)
	case "deblur":
		fit, variation = functions.SquaredDistance(noisy(0.03)), functions.GroupNorm(0.003, 2)
	case "poisson":
		fit, variation = functions.KL(noisy(0.1)), functions.GroupNorm(0.02, 2)
	case "inpaint":
		seen := r.Perm(n)[:n/2]
		slices.Sort(seen)
		a, variation = operators.Selection(seen, n), functions.GroupNorm(0.01, 2)
		picked := make([]float64, len(seen))
		a.MulVec(picked, noisy(0.02))
		fit = functions.SquaredDistance(picked)
	default:
		for _, i := range r.Perm(n)[:n/4] {
			d[i] = float64(r.IntN(2))
		}
		fit, variation = functions.AbsoluteDistance(d), functions.GroupNorm(0.6, 2)
	}
	return minimize.Problem{F: nonnegative, Terms: []minimize.Term{{G: fit, A: a}, {G: variation, A: operators.Gradient(shape...)}}}
}
