package exact

import (
	"math"
	"testing"
)

func TestAgreesWithMath(t *testing.T) {
	for x := -600.0; x < 600; x += 0.37 {
		if e := math.Exp(x); math.Abs(Exp(x)/e-1) > 1e-13 || math.Abs(Log(e)-x) > 1e-15*(1+math.Abs(x)) || math.Abs(Cos(x/200)-math.Cos(x/200)) > 1e-15 {
			t.Fatalf("at %v: %v, %v, %v", x, Exp(x), Log(e), Cos(x/200))
		}
	}
}
