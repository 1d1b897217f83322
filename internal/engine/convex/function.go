package convex

import (
	"errors"
	"fmt"
)

// A Function becomes pieces once the length of its argument is known. Its zero value is the zero function.
type Function struct {
	build func(n int) ([]Piece, error)
}

// Deferred returns the function whose pieces a call makes. The name starts any error.
func Deferred(name string, build func(n int) ([]Piece, error)) Function {
	return Function{func(n int) ([]Piece, error) {
		pieces, err := build(n)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return pieces, nil
	}}
}

// Pieces returns those of the function on n coordinates, one after another.
func (f Function) Pieces(n int) ([]Piece, error) {
	switch {
	case n < 1:
		return nil, fmt.Errorf("the argument has %d entries", n)
	case f.build == nil:
		return []Piece{New(Quadratic, n)}, nil
	}
	pieces, err := f.build(n)
	for k := range pieces {
		if pieces[k].overflowed() {
			return nil, errors.New("the function's numbers are too large or too small for floating point")
		}
	}
	return pieces, err
}

// overflowed reports whether a rule has taken a coefficient out of range.
func (p *Piece) overflowed() bool {
	for _, v := range [...]Values{p.Shift, p.Tilt, p.Q, {p.Constant}} {
		for _, e := range v {
			if !finite(e) {
				return true
			}
		}
	}
	return false
}
