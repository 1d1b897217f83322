package core

import (
	"context"
	"slices"

	"github.com/saddle/saddle/internal/simd"
)

// A Selection is some of the coordinates of a half.
type Selection struct {
	Free    simd.Order // in working order
	Z       []float64  // where the others are held
	Scratch []float64  // as long as Z
}

// Restrict returns a packed problem with no Q on the free coordinates alone. Its
// orders map to p's working order. It runs on p's team, and is not to be closed.
func (p *Problem) Restrict(ctx context.Context, x, y Selection) (*Problem, error) {
	pair, err := p.excerpt.Of(p.stored, p.Y.Order.Select(y.Free), p.X.Order.Select(x.Free)).PackPair(ctx)
	if err != nil {
		return nil, err
	}
	q := &Problem{Packed: true, team: p.team}
	q.X = Half{Side: simd.NewPackedSide(p.team, pair.Backward), Order: x.Free.Select(pair.Cols), Sign: p.X.Sign}
	q.Y = Half{Side: simd.NewPackedSide(p.team, pair.Forward), Order: y.Free.Select(pair.Rows), Sign: p.Y.Sign}
	q.X.inherit(&p.X, y.held(), x.Scratch)
	q.Y.inherit(&p.Y, x.held(), y.Scratch)
	return q, nil
}

// held returns Z with zeros for the free coordinates, or nil if that is all zeros.
func (s Selection) held() []float64 {
	copy(s.Scratch, s.Z)
	for _, i := range s.Free {
		s.Scratch[i] = 0
	}
	if slices.ContainsFunc(s.Scratch, func(t float64) bool { return t != 0 }) {
		return s.Scratch
	}
	return nil
}

// inherit gives h its part of the whole's function. The product with the other
// half's held coordinates is constant, and so joins the slopes.
func (h *Half) inherit(whole *Half, held, scratch []float64) {
	f, slopes := whole.Family, h.coefficient
	if held != nil {
		whole.MulVec(scratch, held)
		slopes = func(values []float64) []float64 {
			part := h.Vector()
			for k, i := range h.Order {
				part[k] = simd.At(values, int(i)) + float64(h.Sign*scratch[i])
			}
			return part
		}
	}
	h.setFamily(f, slopes)
}
