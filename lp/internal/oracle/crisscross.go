package oracle

import (
	"math/big"
	"slices"
)

// complement solves the complementarity problem in a tableau [M | q] whose M is
// positive semidefinite, and returns z, or nil if there is none. It uses the
// least-index criss-cross rule of Klafszky and Terlaky, which always ends.
func complement(t [][]*big.Rat) []*big.Rat {
	size := len(t)
	basic := make([]bool, size) // row k gives z[k], and not w[k]
	for {
		k := slices.IndexFunc(t, func(row []*big.Rat) bool { return row[size].Sign() < 0 })
		if k < 0 {
			break
		}
		l := k
		if t[k][k].Sign() == 0 {
			if l = slices.IndexFunc(t[k][:size], func(v *big.Rat) bool { return v.Sign() > 0 }); l < 0 {
				return nil
			}
		}
		if last := max(k, l); t[last][last].Sign() != 0 {
			exchange(t, last, last)
			basic[last] = !basic[last]
			continue
		}
		exchange(t, k, l)
		exchange(t, l, k)
		t[k], t[l] = t[l], t[k]
		for _, row := range t {
			row[k], row[l] = row[l], row[k]
		}
		basic[k], basic[l] = !basic[k], !basic[l]
	}
	z := make([]*big.Rat, size)
	for k := range z {
		if z[k] = new(big.Rat); basic[k] {
			z[k] = t[k][size]
		}
	}
	return z
}

// exchange solves row r for the variable of column c, and substitutes that in the rest.
func exchange(t [][]*big.Rat, r, c int) {
	var factor, term big.Rat
	factor.Neg(factor.Inv(t[r][c]))
	t[r][c].SetInt64(-1)
	for _, v := range t[r] {
		v.Mul(v, &factor)
	}
	for i, row := range t {
		if i == r || row[c].Sign() == 0 {
			continue
		}
		factor.Set(row[c])
		row[c].SetInt64(0)
		for j, v := range t[r] {
			if v.Sign() != 0 {
				row[j].Add(row[j], term.Mul(&factor, v))
			}
		}
	}
}
