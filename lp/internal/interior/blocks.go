package interior

import "github.com/saddle/saddle/internal/machine/slacks"

// The bounds and the second-order cones lie in blocks, on which the kernels work. This file holds what both need.

// centring returns a centring step's aim as the kernels take it.
func (a aim) centring() slacks.Centring {
	return slacks.Centring{Primal: a.trial.primal, Dual: a.trial.dual, Low: a.mu / neighbourhood, High: a.mu * neighbourhood}
}

// shorten cuts the lengths to those at which a block meets its boundary. It takes their inverses, which are 0 if the block never does.
func (l *lengths) shorten(primal, dual float64) {
	l.primal, l.dual = min(l.primal, 1/primal), min(l.dual, 1/dual)
}

// keptVectors is a copy of the vectors of a block's step, end to end.
type keptVectors []float64

func (k *keptVectors) keep(vectors ...[]float64) {
	if *k == nil {
		*k = make([]float64, 0, len(vectors)*len(vectors[0]))
	}
	*k = (*k)[:0]
	for _, v := range vectors {
		*k = append(*k, v...)
	}
}

func (k keptVectors) restore(vectors ...[]float64) {
	for _, v := range vectors {
		k = k[copy(v, k):]
	}
}
