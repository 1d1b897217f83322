package groups_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/machine/groups"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/prox"
)

// By Moreau's theorem, t is the projection of v just if t is in the set and v − t is normal to it there.
func TestProjectionsMeetTheirDefinitionWithTheSameBits(t *testing.T) {
	for _, set := range []prox.Set{prox.Cone, prox.PolarCone, prox.Ball} {
		for _, size := range []int{1, 2, 3, 9, 100} {
			for _, layout := range []string{"in a row", "interleaved", "permuted"} {
				const count, spare = 531, 3
				group := prox.Group{Set: set, First: spare, Size: size, Count: count, Interleaved: layout == "interleaved", Radius: 0.7}
				n, hashes := spare+size*count, map[uint64]bool{}
				var position []uint32
				for _, i := range corpus.Random(2).Perm(n) {
					if layout == "permuted" {
						position = append(position, uint32(i))
					}
				}
				simdtest.EachBackend(t, func(t *testing.T) {
					plan := groups.New([]prox.Group{group}, n, position)
					hashes[check(t, plan, group, n)] = true
				})
				if len(hashes) > 1 {
					t.Errorf("%+v, %s: the bits differ", group, layout)
				}
			}
		}
	}
}

func check(t *testing.T, plan *groups.Plan, group prox.Group, n int) (hash uint64) {
	r, v, seen := corpus.Random(1), make([]float64, n), 0
	for index := range plan.All() {
		for k, i := range index {
			if v[i] = corpus.Uniform(r) * float64(seen%5); k > 0 { // some are at the apex
				v[i] /= float64(group.Size)
			}
		}
		seen++
	}
	next, reflected, alone := slices.Clone(v), slices.Clone(v), slices.Clone(v)
	plan.EndStep(next, reflected, 2)
	plan.Project(alone)
	rest, normal := floats.SubTo(make([]float64, n), v, next), make([]float64, n)
	plan.AddNormals(normal, rest, next)
	if seen != group.Count || !slices.Equal(alone, next) || !floats.EqualApprox(reflected, floats.SubTo(alone, next, rest), 1e-14) || !floats.EqualApprox(normal, rest, 1e-13) {
		t.Fatalf("%+v: the reflection or the normal is wrong", group)
	}
	for index := range plan.All() {
		var at, out []float64
		for _, i := range index {
			at, out = append(at, next[i]), append(out, rest[i])
		}
		sign := map[prox.Set]float64{prox.Cone: 1, prox.PolarCone: -1}[group.Set]
		misses := []float64{floats.Norm(at[1:], 2) - sign*at[0], floats.Norm(out[1:], 2) + sign*out[0], math.Abs(floats.Dot(at, out))}
		if group.Set == prox.Ball {
			misses = []float64{floats.Norm(at, 2) - group.Radius, group.Radius*floats.Norm(out, 2) - floats.Dot(at, out)}
		}
		if !(floats.Max(misses) <= 1e-13) {
			t.Fatalf("%+v: %v, with %v left, misses by %v", group, at, out, misses)
		}
	}
	return simdtest.Hash(next, reflected)
}

func BenchmarkProject(b *testing.B) {
	const n = 3 << 12
	for name, group := range map[string]prox.Group{
		"small cones": {Set: prox.Cone, Size: 3, Count: n / 3}, "large cone": {Set: prox.Cone, Size: n},
		"interleaved balls": {Set: prox.Ball, Size: 2, Count: n / 2, Interleaved: true, Radius: 0.5},
	} {
		b.Run(name, func(b *testing.B) {
			simdtest.EachBackend(b, func(b *testing.B) {
				plan, v, next := groups.New([]prox.Group{group}, n, nil), corpus.Vector(corpus.Random(1), n), make([]float64, n)
				for b.Loop() {
					copy(next, v)
					plan.Project(next)
				}
			})
		})
	}
}
