package kkt

// A Root is a cone's 3×3 block W, as three vectors whose outer products add up to it. Near an optimum the
// entries of W hide its least eigenvalue, and the root does not.
type Root [3][3]float64

// Times returns W·y.
func (r *Root) Times(y0, y1, y2 float64) (p0, p1, p2 float64) {
	for k := range r {
		v := &r[k]
		along := float64(v[0]*y0) + float64(v[1]*y1) + float64(v[2]*y2)
		p0, p1, p2 = p0+float64(along*v[0]), p1+float64(along*v[1]), p2+float64(along*v[2])
	}
	return p0, p1, p2
}

// A triple is the block of an exponential cone.
type triple struct {
	first int
	root  *Root
}

// SetTriple sets the block of a program's k-th exponential cone to −W for the next factorisation, and keeps the root.
// Call it only once the system is prepared.
func (s *System) SetTriple(k int, root *Root) {
	t, b := &s.blocks.triples[k], s.blocks
	t.root = root
	values := (*[9]float64)(b.values[b.starts[t.first]:])
	entry := func(i, j int) float64 {
		return -(float64(root[0][i]*root[0][j]) + float64(root[1][i]*root[1][j]) + float64(root[2][i]*root[2][j]))
	}
	// A pivot is known only to the rounding of its entry, so that much is added. Refinement takes it out again.
	values[0], values[4], values[8] = (1+blockRounding)*entry(0, 0), (1+blockRounding)*entry(1, 1), (1+blockRounding)*entry(2, 2)
	values[1], values[2], values[5] = entry(0, 1), entry(0, 2), entry(1, 2)
	values[3], values[6], values[7] = values[1], values[2], values[5]
}

// subtractFrom takes W·y off dst.
func (t *triple) subtractFrom(dst, y []float64) {
	out, in := dst[t.first:][:3], y[t.first:][:3]
	p0, p1, p2 := t.root.Times(in[0], in[1], in[2])
	out[0], out[1], out[2] = out[0]-p0, out[1]-p1, out[2]-p2
}
