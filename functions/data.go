package functions

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
)

// A rule says which numbers are valid.
type rule struct {
	want   string
	allows func(float64) bool
}

var (
	finite      = rule{"a finite number", func(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }}
	nonnegative = rule{"a finite number ≥ 0", func(v float64) bool { return 0 <= v && v <= math.MaxFloat64 }}
	sign        = rule{"1 or −1", func(v float64) bool { return math.Abs(v) == 1 }}
)

func number(name string, v float64, r rule) error {
	if !r.allows(v) {
		return fmt.Errorf("%s is %v, want %s", name, v, r.want)
	}
	return nil
}

// data checks the values for an argument of n entries.
func data(name string, values []float64, n int, r rule) (convex.Values, error) {
	if len(values) != 1 && len(values) != n {
		return nil, fmt.Errorf("%s has %d values, but the argument has %d entries", name, len(values), n)
	}
	for i, v := range values {
		if !r.allows(v) {
			return nil, number(fmt.Sprintf("%s[%d]", name, i), v, r)
		}
	}
	return convex.Values(values).Compact(), nil
}
