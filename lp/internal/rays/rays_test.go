package rays_test

import (
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/rays"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// The simplex method gives exact rays. Once they are a little off the judge must refuse many, and accept nearly all again when refined.
func TestANearRayIsRefinedToAProof(t *testing.T) {
	var refused, left int
	methodtest.Each(t, oracle.Plain, 400, false, func(c methodtest.Case) {
		s := simplex.FromBasis(c.Program, c.Scaling(), 1e-6, nil)
		found := methodtest.Run(t, s, 1e6, 1)
		if c.Q != nil || found.Outcome != method.Ray {
			return
		}
		ray, r := found.Point, corpus.Random(c.Seed)
		for _, v := range [][]float64{ray.X, ray.Y} {
			for k := range v {
				v[k] *= 1 + 1e-7*corpus.Uniform(r)
			}
		}
		if !c.Judge.Ray(ray) {
			refused++
		}
		if !rays.New(c.Judge).Prove(ray, &rays.Effort{Polish: 100, Refine: 100}, effort.Unlimited(t.Context())) {
			left++
		}
	})
	if refused < 10 || 10*left > refused {
		t.Errorf("%d were refused, and %d still are", refused, left)
	}
}
