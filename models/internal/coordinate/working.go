package coordinate

import (
	"math"
	"slices"
)

// chooseSet sets the working set, and returns the misfit on it. That is nil after cancellation, or without the memory.
func (l *Lasso) chooseSet(r *round) quadratic {
	if !l.setSuffices() {
		l.set, l.gram = l.candidates(r), nil
		if l.columns != nil {
			l.columns.stale = true
		}
	}
	if len(l.set) == l.table.Width {
		r.enough = 0 // no feature is left to bring in
	}
	if l.gram == nil && l.gramPays(r) {
		l.gram = newGram(l, r)
	}
	switch {
	case r.Stopped():
		l.gram = nil
		return nil
	case l.gram != nil:
		return l.gram
	}
	l.needCurvatures(r)
	if l.columns == nil || l.columns.stale {
		if !r.Fits(12 * int64(l.entries())) {
			return nil
		}
		l.columns = newColumns(l, r)
	}
	return l.columns
}

// setSuffices reports whether no feature outside the working set would leave 0.
func (l *Lasso) setSuffices() bool {
	rest := l.set
	for j, slope := range l.slopes {
		if len(rest) > 0 && rest[0] == j {
			rest = rest[1:]
		} else if l.push(slope) > l.lambda(j) {
			return false
		}
	}
	return l.set != nil
}

// candidates returns the features that are not 0, and those that have most to gain from leaving it.
func (l *Lasso) candidates(r *round) []int {
	width, support, violators := l.table.Width, 0, 0
	for j, v := range l.x {
		if v != 0 || l.factor(j) == 0 {
			support++
		} else if l.push(l.slopes[j]) > l.lambda(j) {
			violators++
		}
	}
	size := max(firstSet, growth*support)
	if growth*size >= width {
		return all(width)
	}
	if !l.table.Dense() {
		size = max(size, support+min(violators, width/sparseSet))
	}
	l.needCurvatures(r)
	// The optimal dual point is within this radius of the present one. A feature whose constraint is further off is 0 at
	// the optimum: that is the gap safe rule of Fercoq, Gramfort and Salmon.
	radius := math.Sqrt(2 * max(l.gap, 0))
	if l.hasUnpenalised() {
		radius = math.Inf(1) // the slopes are not those of the dual point
	}
	distances := make([]float64, width)
	for j, slope := range l.slopes {
		length := math.Sqrt(l.curvatures[j])
		switch {
		case l.x[j] != 0 || l.factor(j) == 0:
			distances[j] = math.Inf(-1)
		case length == 0 || l.lambda(j)-float64(l.shrink*l.push(slope)) > radius*length:
			distances[j] = math.Inf(1)
		default:
			distances[j] = (l.lambda(j) - l.push(slope)) / length
		}
	}
	r.Add(8 * width)
	furthest := min(kthLeast(slices.Clone(distances), size), math.MaxFloat64)
	set, ties := make([]int, 0, size), size
	for j, distance := range distances {
		if distance < furthest || distance == furthest && ties > 0 {
			set = append(set, j)
		}
		if distance == furthest {
			ties--
		}
	}
	return set
}

// kthLeast reorders v, by Hoare's selection.
func kthLeast(v []float64, k int) float64 {
	for lo, hi := 0, len(v)-1; lo < hi; {
		pivot, i, j := v[k], lo, hi
		for i <= j {
			for v[i] < pivot {
				i++
			}
			for pivot < v[j] {
				j--
			}
			if i <= j {
				v[i], v[j] = v[j], v[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
	return v[k]
}

func (l *Lasso) needCurvatures(r *round) {
	if l.curvatures != nil {
		return
	}
	l.curvatures, l.counts = l.table.Squares(l.samples)
	for j, square := range l.curvatures {
		l.curvatures[j] = l.centred(square, j)
	}
	r.Add(l.table.Work())
}

// centred takes a column's mean out of its sum of squares. What is left of a constant column is only rounding.
func (l *Lasso) centred(square float64, j int) float64 {
	if left := square - float64(l.weight*l.means[j]*l.means[j]); left > gramRounding*square {
		return left
	}
	return 0
}

// entries counts those of the working set.
func (l *Lasso) entries() (n int) {
	if len(l.set) == l.table.Width {
		return l.table.Entries()
	}
	for _, j := range l.set {
		n += l.counts[j]
	}
	return n
}

// gramPays reports whether to form the working set's Gram matrix. With it, a step costs the size of the set and
// not the length of a column.
func (l *Lasso) gramPays(r *round) bool {
	size, entries := len(l.set), l.entries()
	square := float64(size) * float64(size)
	epoch := 2 * float64(l.table.Work()) * float64(entries) / float64(max(l.table.Entries(), 1))
	price := l.table.GramWork(len(l.samples.Lines), size, entries)
	credit := gramEpochs * epoch
	if !l.table.Dense() && size < l.table.Width {
		credit = 0 // short columns are about as cheap as the matrix's rows
	}
	return square <= mostGram(l.table) && price <= max(credit, float64(l.rent)) && r.Fits(24*int64(square))
}
