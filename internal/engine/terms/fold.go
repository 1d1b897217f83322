package terms

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
)

// A fold is a term that has become part of f. That spares its dual, and lets x step on its prox exactly.
type fold struct {
	term
	// ofX is the term as a function of x, and tilt the slope of the f that it has joined.
	ofX  convex.Piece
	tilt convex.Values
	// The operator's entry in each row. They are nil for the identity.
	columns []int
	factors []float64
}

// foldOne folds the first term that it can into f, unless that would leave none. It returns the new f and the other terms.
func foldOne(f []convex.Piece, all []term) ([]convex.Piece, []term, *fold) {
	if len(all) == 1 || len(f) > 1 || !f[0].Affine() {
		return f, all, nil
	}
	for k, t := range all {
		if len(t.pieces) > 1 {
			continue
		}
		c, ok := &fold{term: t, ofX: t.pieces[0], tilt: f[0].Tilt}, t.IsIdentity()
		if !ok {
			if c.columns, c.factors = t.Picks(); c.factors != nil {
				c.ofX, ok = c.ofX.Through(c.columns, c.factors, t.Cols)
			}
		}
		if !ok {
			continue
		}
		if sum, ok := c.ofX.Plus(f[0]); ok {
			return []convex.Piece{sum}, slices.Delete(all, k, k+1), c
		}
	}
	return f, all, nil
}

// dual returns the term's subgradient at x that comes nearest to balancing the slope −Σ Aᵢᵀyᵢ of the others.
func (c *fold) dual(x, slope []float64) []float64 {
	share := make([]float64, len(x))
	for j := range share {
		share[j] = slope[j] - c.tilt.At(j)
	}
	if c.ofX.Nearest(share, x, 0, len(x)); c.factors == nil {
		return share
	}
	y := make([]float64, c.Rows)
	c.pieces[0].Nearest(y, make([]float64, c.Rows), 0, c.Rows) // for the rows that are empty
	for i, factor := range c.factors {
		if factor != 0 {
			y[i] = share[c.columns[i]] / factor
		}
	}
	return y
}
