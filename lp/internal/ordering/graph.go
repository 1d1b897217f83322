// Package ordering chooses the order in which to eliminate a symmetric matrix, so that its factor stays sparse.
package ordering

import "math"

// Graph is the pattern of a symmetric matrix, without its diagonal and with no repeats.
type Graph struct {
	Starts     []int // of each node's neighbours, and then their end
	Neighbours []int32
}

// Len returns the number of nodes.
func (g *Graph) Len() int { return len(g.Starts) - 1 }

// Of returns a node's neighbours.
func (g *Graph) Of(i int32) []int32 { return g.Neighbours[g.Starts[i]:g.Starts[i+1]] }

// dense reports whether a node has so many neighbours that it would be met at every step. It belongs at the end anyway.
func (g *Graph) dense(i int32) bool {
	degree := float64(g.Starts[i+1] - g.Starts[i])
	return degree > leastDense && degree > denseFactor*math.Sqrt(float64(g.Len()))
}

// Cost is that of a factor.
type Cost struct {
	// Entries counts those below the diagonal, and Products the multiplications that make them.
	Entries, Products float64
}

// AddColumns counts neighbouring columns, the last of which has so many entries below its diagonal.
func (c *Cost) AddColumns(width, below int) {
	w, h := float64(width), float64(below)
	c.Entries += float64(w*h) + float64(w*(w-1)/2)
	c.Products += float64(w*h*(h+w)/2) + float64(w*w*w/6)
}
