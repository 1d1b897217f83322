package prox_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/saddle/saddle/prox"
)

func ExampleGrouped() {
	h := prox.Grouped{Groups: []prox.Group{{Set: prox.Cone, Size: 3}, {Set: prox.Ball, First: 3, Size: 2, Radius: 1}}}
	v := []float64{0, 3, 4, 3, 4}
	h.Prox(v, v, 1)
	fmt.Printf("%.1f\n", v)
	// Output: [2.5 1.5 2.0 0.6 0.8]
}

func TestBadGroupsAreNamed(t *testing.T) {
	cone := prox.Group{Set: prox.Cone, Size: 3}
	for want, h := range map[string]prox.Grouped{
		"has no set":       {Groups: []prox.Group{{Size: 1}}},
		"the radius 0":     {Groups: []prox.Group{{Set: prox.Ball, Size: 1}}},
		"not within the 5": {Groups: []prox.Group{{Set: prox.Cone, Size: 3, Count: 2}}},
		"in two groups":    {Groups: []prox.Group{cone, {Set: prox.Cone, First: 2, Size: 3}}},
		"only have one":    {Separable: prox.L1(1), Groups: []prox.Group{cone}},
	} {
		if err := h.Validate(5); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
