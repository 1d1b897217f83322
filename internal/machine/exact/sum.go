package exact

// Sum adds up products in twice the precision of a float64, as Ogita, Rump and Oishi do.
type Sum struct{ high, low float64 }

// AddProduct adds a·b.
func (s *Sum) AddProduct(a, b float64) {
	if b == 0 {
		return
	}
	product := float64(a * b)
	a1, a2 := split(a)
	b1, b2 := split(b)
	lost := float64(a2*b2) - (((product - float64(a1*b1)) - float64(a2*b1)) - float64(a1*b2))
	total := s.high + product
	part := total - s.high
	s.high, s.low = total, s.low+(lost+((s.high-(total-part))+(product-part)))
}

// Value returns the sum, rounded.
func (s *Sum) Value() float64 { return s.high + s.low }

// split returns halves of v whose products are exact.
func split(v float64) (high, low float64) {
	scaled := float64((1<<27 + 1) * v)
	high = scaled - (scaled - v)
	return high, v - high
}
