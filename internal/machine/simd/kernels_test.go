package simd_test

import (
	"context"
	"maps"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// trial is one run of a kernel on seeded inputs.
type trial struct {
	before, after map[string][]float64 // each field; a scalar has one value
	products      []float64            // by a dense calculation
	family        simd.Family
	scale         []float64
	sums          simd.Sums
}

// forms are the ways that a row kernel can get its products.
var forms = []string{"fused", "streaming", "offset", "fed"}

// runTrial draws its inputs from s, and is good until s is closed.
func runTrial(s *source, like simd.Kernel, n, shape int, form string) trial {
	const inputs = 37
	a := s.matrix(n, inputs, 90)
	pair, err := a.PackPair(context.Background(), team.New(1))
	if err != nil {
		s.t.Fatal(err)
	}
	side := blocks.NewPackedSide(team.New(1), s.relocate(pair.Forward))
	r := trial{before: map[string][]float64{}, after: map[string][]float64{}, family: s.family(n, shape), scale: s.coefficient(n, 0.5, 1, 3)}
	side.Bind(r.family)
	side.Scale(r.scale)

	fields := reflect.New(reflect.TypeOf(like).Elem())
	for field, value := range fields.Elem().Fields() {
		if field.Type.Kind() == reflect.Slice {
			r.after[field.Name] = s.vector(n)
			value.Set(reflect.ValueOf(r.after[field.Name]))
		} else {
			r.after[field.Name] = []float64{0.1 + s.Float64()}
			value.SetFloat(r.after[field.Name][0])
		}
	}
	if _, divides := r.after["Excess"]; divides {
		for i, floor := range r.after["Floor"] {
			r.after["Floor"][i] = math.Abs(floor) + 0.5
		}
	}
	// Independent draws would hardly ever be at rest.
	if k, ok := reflect.TypeAssert[*simd.Rest](fields); ok {
		for i, z := range k.Z {
			if s.IntN(4) > 0 {
				k.State[i] = z
			}
			if s.IntN(4) > 0 {
				k.Anchor[i] = z
			}
		}
	}
	for field, values := range r.after {
		r.before[field] = slices.Clone(values)
	}

	in, offset := s.vector(inputs), s.vector(n)
	r.products = denseProduct(a.Permute(pair.Rows, pair.Cols), in)
	switch row, isRow := reflect.TypeAssert[simd.RowKernel](fields); {
	case !isRow:
		k, _ := reflect.TypeAssert[simd.Kernel](fields)
		side.Each(k)
	case form == "fed":
		r.products = offset
		side.Feed(row, offset)
	case form == "offset":
		side.Apply(row, in, offset)
		for i := range r.products {
			r.products[i] += offset[i]
		}
	case form == "streaming":
		side.Stream()
		fallthrough
	default:
		side.Apply(row, in, nil)
	}
	r.sums = side.Sums()
	return r
}

func denseProduct(a *layout.CSR, x []float64) []float64 {
	rows, cols := a.Dims()
	out := make([]float64, rows)
	if rows > 0 && cols > 0 {
		dense := mat.NewDense(rows, cols, nil)
		starts, columns, values := a.Arrays()
		for i := range rows {
			for k := starts[i]; k < starts[i+1]; k++ {
				dense.Set(i, columns[k], dense.At(i, columns[k])+values[k])
			}
		}
		mat.NewVecDense(rows, out).MulVec(dense, mat.NewVecDense(cols, x))
	}
	return out
}

// eachTrial covers every length, and every shape with every form.
func eachTrial(like simd.Kernel, f func(seed, n, shape int, form string)) {
	all, seed := lengths(), 0
	for _, form := range forms {
		for shape := range 3 {
			for k, n := range all {
				if seed++; !testing.Short() || k%5 == shape {
					f(seed+shape, n, shape, form)
				}
			}
		}
		if _, row := like.(simd.RowKernel); !row {
			return
		}
	}
}

func TestEveryKernelHasAFormula(t *testing.T) {
	dispatch, err := os.ReadFile("kernels_dispatch.go")
	if err != nil {
		t.Fatal(err)
	}
	if kernels := strings.Count(string(dispatch), ") Fits("); kernels != len(formulas) || kernels != len(simdtest.Kernels()) {
		t.Errorf("%d kernels, %d formulas and %d in simdtest.Kernels", kernels, len(formulas), len(simdtest.Kernels()))
	}
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	for _, k := range formulas {
		eachTrial(k.kernel, func(seed, n, shape int, form string) {
			for _, wild := range []bool{false, true} {
				results := map[string][][]float64{}
				for _, backend := range simd.Backends() {
					s := newSource(t, seed, wild)
					defer s.close()
					simdtest.With(backend, func() {
						r := runTrial(s, k.kernel, n, shape, form)
						results[backend] = [][]float64{r.sums[:]}
						for _, field := range slices.Sorted(maps.Keys(r.after)) {
							results[backend] = append(results[backend], r.after[field])
						}
					})
				}
				if !sameBits(results[simd.Backends()[0]], results["generic"]) {
					t.Fatalf("%s differs from its twin: seed %d, n = %d, shape %d, %s", simdtest.Name(k.kernel), seed, n, shape, form)
				}
			}
		})
	}
}

func TestKernelsMatchTheirFormulas(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		for _, k := range formulas {
			eachTrial(k.kernel, func(seed, n, shape int, form string) {
				s := newSource(t, seed, false)
				defer s.close()
				r := runTrial(s, k.kernel, n, shape, form)
				var sums simd.Sums
				for i := range n {
					h := r.family
					c := coordinate{outputs{}, r.products[i], simd.At(h.Q, i), simd.At(h.A, i), simd.At(h.B, i), simd.At(h.L, i), simd.At(h.U, i), simd.At(r.scale, i)}
					for field, values := range r.before {
						c.v[field] = simd.At(values, i)
					}
					written, terms := k.formula(c)
					maps.Copy(c.v, written)
					for field, want := range c.v {
						if got := simd.At(r.after[field], i); !near(got, want) {
							t.Fatalf("%s, seed %d, %s: %s[%d] = %v, want %v", simdtest.Name(k.kernel), seed, form, field, i, got, want)
						}
					}
					for j := range simd.Peak {
						sums[j] += terms[j]
					}
					if terms[simd.Peak] > sums[simd.Peak] {
						sums[simd.Peak] = terms[simd.Peak]
					}
				}
				if !slices.EqualFunc(r.sums[:], sums[:], near) {
					t.Fatalf("%s, seed %d, %s: the sums are %v, want %v", simdtest.Name(k.kernel), seed, form, r.sums, sums)
				}
			})
		}
	})
}

func TestShortVectorPanicsBeforeAssembly(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	blocks.NewSide(team.New(1), 16).Each(&simd.Dot{X: make([]float64, 16), Y: make([]float64, 15, 16)})
}

func TestMissingBackendIsAnError(t *testing.T) {
	before, _ := simd.Backend()
	for _, backend := range []string{"avx2", "neon", "sse9"} {
		if !slices.Contains(simd.Backends(), backend) {
			if err := simd.Use(backend); err == nil || !strings.Contains(err.Error(), backend) {
				t.Errorf("Use(%q) = %v", backend, err)
			}
		}
	}
	if after, _ := simd.Backend(); after != before {
		t.Errorf("the backend changed from %s to %s", before, after)
	}
}
