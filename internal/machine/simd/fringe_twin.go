package simd

import "math"

// A batch is one of a fringe's, for the twins.
type batch struct {
	Shape
	values []float64
}

// A fringeRow is a number for each column of each lane's supernode.
type fringeRow [FringeLanes][FringeWidth]float64

func (b batch) row(i int) []float64 { return b.values[b.Row(i):] }

// less returns a less the product of each factor with its entry of a lane's row.
func (b batch) less(a float64, factors, row []float64) float64 {
	for k, factor := range factors {
		a -= float64(factor * row[k*b.Lanes])
	}
	return a
}

// scatter takes the product of the factors with a row off each lane's place.
func (b batch) scatter(whole []float64, places []uint32, factors *fringeRow, row []float64) {
	for lane, place := range places[:b.Lanes] {
		sum := float64(factors[lane][0] * row[lane])
		for k := 1; k < b.Width; k++ {
			sum += float64(factors[lane][k] * row[k*b.Lanes+lane])
		}
		whole[place] -= sum
	}
}

func (b batch) factor(least, whole []float64, targets []uint32) (changed int) {
	var scaled fringeRow // of L·D
	for i := range b.Width + b.Below {
		row := b.row(i)
		for k := range min(i, b.Width) {
			earlier := b.row(k)
			for lane := range b.Lanes {
				at := k*b.Lanes + lane
				scaled[lane][k] = b.less(row[at], scaled[lane][:k], earlier[lane:])
				row[at] = scaled[lane][k] * earlier[at]
			}
		}
		for lane := 0; lane < b.Lanes && i < b.Width; lane++ {
			at := i*b.Lanes + lane
			given := b.less(row[at], scaled[lane][:i], row[lane:]) + least[at]
			pivot := math.Copysign(larger(math.Abs(least[at]), math.Abs(given)), least[at])
			if pivot != given {
				changed++
			}
			row[at] = 1 / pivot
		}
		for j := b.Width; j <= i; j++ {
			b.scatter(whole, targets, &scaled, b.row(j))
			targets = targets[b.Lanes:]
		}
	}
	return changed
}

func (b batch) forward(own, x []float64, rows []uint32) {
	var solved fringeRow
	for i := range b.Width {
		row := b.row(i)
		for lane := range b.Lanes {
			at := i*b.Lanes + lane
			own[at] = b.less(own[at], solved[lane][:i], row[lane:])
			solved[lane][i] = own[at]
		}
	}
	for i := range b.Below {
		b.scatter(x, rows[i*b.Lanes:], &solved, b.row(b.Width+i))
	}
}

func (b batch) backward(own, x []float64, rows []uint32) {
	for k := range b.Width {
		row := b.row(k)
		for at := k * b.Lanes; at < (k+1)*b.Lanes; at++ {
			own[at] = float64(own[at] * row[at])
		}
	}
	for i := b.Width + b.Below - 1; i > 0; i-- {
		row := b.row(i)
		for lane := range b.Lanes {
			var known float64
			if i < b.Width {
				known = own[i*b.Lanes+lane]
			} else {
				known = x[rows[(i-b.Width)*b.Lanes+lane]]
			}
			for at := lane; at < min(i, b.Width)*b.Lanes; at += b.Lanes {
				own[at] -= float64(known * row[at])
			}
		}
	}
}
