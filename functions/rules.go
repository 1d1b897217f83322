package functions

import (
	"errors"
	"fmt"

	"github.com/saddle/saddle/internal/engine/convex"
)

// derived returns the function whose pieces a change makes from those of h.
func derived(name string, h Function, change func(pieces []convex.Piece, n int) error) Function {
	return Function(convex.Deferred(name, func(n int) ([]convex.Piece, error) {
		pieces, err := convex.Function(h).Pieces(n)
		if err != nil {
			return nil, err
		}
		return pieces, change(pieces, n)
	}))
}

// Scale returns factor·h(u), for a factor ≥ 0. With a factor of 0 that is 0 everywhere, even where h is infinite.
func Scale(factor float64, h Function) Function {
	return derived("Scale", h, func(pieces []convex.Piece, _ int) error {
		if err := number("factor", factor, nonnegative); err != nil {
			return err
		}
		for k, p := range pieces {
			if pieces[k] = convex.New(convex.Quadratic, p.Len); factor > 0 {
				pieces[k] = p.Scaled(factor)
			}
		}
		return nil
	})
}

// Shift returns h(u − by).
func Shift(h Function, by []float64) Function {
	return derived("Shift", h, func(pieces []convex.Piece, n int) error {
		values, err := data("by", by, n, finite)
		if err != nil {
			return err
		}
		first := 0
		for k, p := range pieces {
			pieces[k] = p.Shifted(values.Within(first, p.Len))
			first += p.Len
		}
		return nil
	})
}

// Conjugate returns the convex conjugate of h, the greatest ⟨u, v⟩ − h(v) over all v.
func Conjugate(h Function) Function {
	return derived("Conjugate", h, func(pieces []convex.Piece, _ int) error {
		for k, p := range pieces {
			pieces[k] = p.Conjugate()
		}
		return nil
	})
}

// A Block is a function of so many neighbouring entries.
type Block struct {
	Function Function
	Size     int
}

// Blocks returns the sum of some functions, of which each takes the next Size entries of the argument.
func Blocks(blocks ...Block) Function {
	return Function(convex.Deferred("Blocks", func(n int) (all []convex.Piece, _ error) {
		left := n
		for k, b := range blocks {
			if b.Size < 1 || b.Size > left {
				return nil, fmt.Errorf("block %d has the size %d, and %d of the argument's %d entries are left for it", k, b.Size, left, n)
			}
			pieces, err := convex.Function(b.Function).Pieces(b.Size)
			if err != nil {
				return nil, fmt.Errorf("block %d: %w", k, err)
			}
			all, left = append(all, pieces...), left-b.Size
		}
		if left > 0 {
			return nil, fmt.Errorf("the sizes add up to %d, but the argument has %d entries", n-left, n)
		}
		return all, nil
	}))
}

// A Proxer is a closed convex function h that is known by its proximal map. Any prox.Function is one.
//
// If it also has a method Value(u []float64) float64, a solve reports the objective. Otherwise that is NaN.
type Proxer interface {
	// Prox sets dst to the u that minimises step·h(u) + ‖u − v‖²/2. It must neither change nor keep v.
	Prox(dst, v []float64, step float64)
}

// Own returns a function of your own. Its prox is called on the goroutine that solves. All its entries have one step, and the
// rest of the problem is still scaled.
func Own(h Proxer) Function {
	return Function(convex.Deferred("Own", func(n int) ([]convex.Piece, error) {
		if h == nil {
			return nil, errors.New("the function is nil")
		}
		return []convex.Piece{convex.NewOwn(h, n)}, nil
	}))
}
