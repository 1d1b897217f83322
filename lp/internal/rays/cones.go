package rays

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// tryConic offers the judge the ray that has been aimed, with more and more of its small entries dropped. Those tend
// to 0, and so never cancel in a product of their own.
func (r *Refiner) tryConic(kind Kind, meter *effort.Meter) bool {
	own := &r.y
	if kind == Improving {
		own = &r.x
	}
	largest := 0.0
	for k, v := range own.V {
		largest = max(largest, math.Abs(v)/own.Unit[k])
	}
	for try, small := range conicDust {
		dropped := false
		for k, v := range own.V {
			if v != 0 && math.Abs(v) <= small*largest*own.Unit[k] {
				own.V[k], dropped = 0, true
			}
		}
		if try > 0 && !dropped {
			continue
		}
		meter.Add(10 * r.judge.Entries())
		if kind == Farkas {
			own.Groups.Project(own.V)
		}
		if meter.Stopped() || r.conicMiss(kind) > promising*largest {
			return false
		}
		if kind == Farkas && r.judge.Ray(program.Point{Y: own.Export(own.V)}) || kind == Improving && r.judge.Ray(program.Point{X: own.Export(own.V)}) {
			return true
		}
	}
	return false
}

// conicMiss returns the largest in the ray's product, once equilibrated.
func (r *Refiner) conicMiss(kind Kind) (largest float64) {
	own, other := &r.y, &r.x
	miss := func(f *core.Family, j int, pull float64) float64 { return judge.PrimalDirection(f, j, -pull) }
	if kind == Improving {
		own, other, miss = other, own, judge.DualDirection
	}
	other.MulVec(other.V, own.V)
	if kind == Improving {
		other.Groups.Project(other.V)
	}
	for k, v := range other.V {
		largest = max(largest, math.Abs(miss(&other.Family, k, v))*other.Unit[k])
	}
	return largest
}
