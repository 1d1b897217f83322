package simd

// Inner returns ⟨x, y⟩, for slices no longer than a block. Whole groups are summed in lanes, and the rest then added in order.
func Inner(x, y []float64) (sum float64) {
	y, whole := y[:len(x)], len(x)&^(group-1)
	switch {
	case whole == 0:
	case vectorised:
		innerAsm(&sum, &x[0], &y[0], whole/group)
	default:
		var lanes [group]float64
		for i, v := range x[:whole] {
			lanes[i%group] += float64(v * y[i])
		}
		sum = collapse(&lanes, add)
	}
	for i := whole; i < len(x); i++ {
		sum += float64(x[i] * y[i])
	}
	return sum
}

// AddScaled adds alpha·x to y, for slices no longer than a block.
func AddScaled(y []float64, alpha float64, x []float64) {
	x, done := x[:len(y)], 0
	if groups := len(y) / group; vectorised && groups > 0 {
		addScaledAsm(&y[0], &alpha, &x[0], groups)
		done = groups * group
	}
	for i := done; i < len(y); i++ {
		y[i] += float64(alpha * x[i])
	}
}
