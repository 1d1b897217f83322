package collinear

import (
	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/sparse"
)

// An Entry is one of a sparse column.
type Entry struct {
	Row   int
	Value float64
}

// Dot returns the product of a vector with the direction. It sums in twice the precision, as the terms may nearly cancel.
func (d Direction) Dot(v []float64) float64 {
	var total exact.Sum
	for _, t := range d {
		total.AddProduct(t.Factor, v[t.Column])
	}
	return total.Value()
}

// Images returns the product of a matrix with each direction. It sums in twice the precision, as the terms nearly cancel.
func Images(a *sparse.CSR, directions []Direction) [][]Entry {
	type use struct {
		direction int
		factor    float64
	}
	uses := map[int][]use{}
	for k, d := range directions {
		for _, t := range d {
			uses[t.Column] = append(uses[t.Column], use{k, t.Factor})
		}
	}
	images, sums := make([][]Entry, len(directions)), make([]exact.Sum, len(directions))
	var touched []int
	rows, _ := a.Dims()
	for i := range rows {
		columns, values := a.Row(i)
		for at, j := range columns {
			for _, u := range uses[j] {
				touched = append(touched, u.direction)
				sums[u.direction].AddProduct(values[at], u.factor)
			}
		}
		for _, k := range touched {
			if v := sums[k].Value(); v != 0 {
				images[k] = append(images[k], Entry{i, v})
			}
			sums[k] = exact.Sum{}
		}
		touched = touched[:0]
	}
	return images
}
