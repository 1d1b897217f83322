// Package stencil multiplies by the gradient of an array, or by a convolution, with no stored matrix. Arrays are
// flat, in row-major order.
package stencil

import (
	"errors"
	"fmt"

	"github.com/saddle/saddle/internal/machine/layout"
)

// A Stencil is a [*Gradient], a [*Convolution] or an [Identity].
type Stencil interface {
	Dims() (rows, cols int)
	// Norm returns ‖A‖, or a bound above it.
	Norm() float64
}

// A Range sets dst[k] to entry lo + k of a product with in. It is for one goroutine at a time.
type Range[V layout.Float] func(dst, in []V, lo int)

// Ranges returns the products with A and with Aᵀ. Each call gives them room of their own.
func Ranges[V layout.Float](s Stencil) (forward, backward Range[V]) {
	switch s := s.(type) {
	case *Gradient:
		d := differences[V]{s}
		return d.forward, d.backward
	case *Convolution:
		return newFilter[V](s, false).apply, newFilter[V](s, true).apply
	}
	same := func(dst, in []V, lo int) { copy(dst, in[lo:]) }
	return same, same
}

// Identity is that of so many coordinates.
type Identity int

// Dims implements [Stencil].
func (n Identity) Dims() (rows, cols int) { return int(n), int(n) }

// Norm implements [Stencil].
func (Identity) Norm() float64 { return 1 }

// size returns the number of entries in an array, of which a product has so many copies.
func size(shape []int, copies int) (int, error) {
	if len(shape) == 0 {
		return 0, errors.New("the shape has no axis")
	}
	n := 1
	for _, extent := range shape {
		if extent < 1 {
			return 0, fmt.Errorf("the shape %v has an extent below 1", shape)
		}
		if extent > layout.MaxDim/max(copies, 1)/n {
			return 0, fmt.Errorf("the shape %v gives over %d entries", shape, layout.MaxDim)
		}
		n *= extent
	}
	return n, nil
}

// strides returns the distance between neighbours along each axis.
func strides(shape []int) []int {
	all, stride := make([]int, len(shape)), 1
	for k := len(shape) - 1; k >= 0; k-- {
		all[k] = stride
		stride *= shape[k]
	}
	return all
}
