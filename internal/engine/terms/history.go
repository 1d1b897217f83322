package terms

import (
	"math"
	"slices"
)

// history is what the judge remembers of a run.
type history struct {
	// epochs starts with the latest that ended before the last part of the run, as [lookBack] sets that.
	epochs []epochEnd
	// peak holds each term's greatest squared lengths so far, and peakCoupling the greatest coupling.
	peak         []reach
	peakCoupling float64
}

type epochEnd struct {
	iteration int
	sizes     []reach
	// travels sum the lengths by which x has moved in each epoch so far, in each term's scaling.
	travels []float64
}

func newHistory(terms int) history {
	return history{epochs: []epochEnd{{0, make([]reach, terms), make([]float64, terms)}}, peak: make([]reach, terms)}
}

// note records the squared lengths of an epoch: of its movement, and of its end.
func (h *history) note(iteration int, moved, sizes []reach) {
	end := epochEnd{iteration, slices.Clone(sizes), slices.Clone(h.latest().travels)}
	for k, size := range sizes {
		h.peak[k] = reach{max(h.peak[k].x, size.x), max(h.peak[k].y, size.y)}
		end.travels[k] += math.Sqrt(moved[k].x)
	}
	h.peakCoupling, h.epochs = max(h.peakCoupling, coupling(sizes)), append(h.epochs, end)
	for float64(h.epochs[1].iteration) <= lookBack*float64(iteration) {
		h.epochs = h.epochs[1:]
	}
}

func (h *history) latest() *epochEnd { return &h.epochs[len(h.epochs)-1] }

// travel returns how far x has moved in the last part of the run, in a term's scaling.
func (h *history) travel(term int) float64 {
	return h.latest().travels[term] - h.epochs[0].travels[term]
}

// grown reports whether x, and whether some dual, has grown in the last part of the run.
func (h *history) grown() (x, y bool) {
	for k, then := range h.epochs[0].sizes {
		now := h.latest().sizes[k]
		x, y = x || now.x > growth*growth*then.x, y || now.y > growth*growth*then.y
	}
	return x, y
}
