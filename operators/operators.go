// Package operators has the linear maps from which package minimize builds an objective. A [sparse.CSR], or any other
// [sparse.Linear], serves there too.
//
// An array is a flat slice in row-major order. The gradient and the convolution store no matrix. Arguments that are not
// valid are an error of the solve, which names the term. Any other use of such an operator panics.
package operators

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/linear"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/stencil"
	"github.com/saddle/saddle/sparse"
)

// checked returns the operator, unless making it has failed.
func checked(name string, a sparse.Linear, err error) sparse.Linear {
	if err != nil {
		return linear.Invalid{Err: fmt.Errorf("%s: %w", name, err)}
	}
	return a
}

// Gradient returns the forward differences of an array, one axis after another. Those at the far edge are 0, so each axis has
// as many as the array has entries.
func Gradient(shape ...int) sparse.Linear { return GradientAlong(shape, upTo(len(shape))...) }

// GradientAlong is [Gradient] along some of the axes, as for an image with channels.
func GradientAlong(shape []int, axes ...int) sparse.Linear {
	g, err := stencil.NewGradient(shape, axes)
	return checked("Gradient", &linear.Stencil{Stencil: g}, err)
}

// Convolution returns that of an array with a kernel, which has as many axes and odd extents. The result has the array's
// shape, and all that lies outside the array counts as 0. A kernel that is separable or symmetric takes less work.
func Convolution(kernel []float64, kernelShape, shape []int) sparse.Linear {
	c, err := stencil.NewConvolution(kernel, kernelShape, shape)
	return checked("Convolution", &linear.Stencil{Stencil: c}, err)
}

// Identity returns that of n entries.
func Identity(n int) sparse.Linear {
	return checked("Identity", &linear.Stencil{Stencil: stencil.Identity(n)}, layout.CheckDims(n, n))
}

// Diagonal returns the map that multiplies each entry by a factor of its own. It keeps the slice.
func Diagonal(factors []float64) sparse.Linear {
	n := len(factors)
	a, err := sparse.NewCSR(n, n, upTo(n+1), upTo(n), factors)
	return checked("Diagonal", a, err)
}

// Selection returns the map that picks the listed entries of n, in the order of the list. It keeps the slice.
func Selection(indexes []int, n int) sparse.Linear {
	ones := make([]float64, len(indexes))
	for k := range ones {
		ones[k] = 1
	}
	a, err := sparse.NewCSR(len(indexes), n, upTo(len(indexes)+1), indexes, ones)
	return checked("Selection", a, err)
}

// Matrix returns a dense matrix, or any other of gonum's.
func Matrix(m mat.Matrix) sparse.Linear {
	a, err := sparse.FromMatrix(m)
	return checked("Matrix", a, err)
}

func upTo(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}
