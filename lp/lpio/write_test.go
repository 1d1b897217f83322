package lpio_test

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

// numbers returns the bits of all that describe spells out, in a fraction of the time.
func numbers(m *lp.Model) []uint64 {
	var all []uint64
	for _, list := range [][]float64{{map[bool]float64{true: 1}[m.Maximize], m.Constant + 0}, m.Cost, m.Lower, m.Upper, m.RowLower, m.RowUpper} {
		all = append(all, uint64(len(list)))
		for _, v := range list {
			all = append(all, math.Float64bits(v))
		}
	}
	entry := func(i, j int, v float64) { all = append(all, uint64(i)<<32|uint64(j), math.Float64bits(v)) }
	m.A.DoNonZero(entry)
	if all = append(all, math.MaxUint64); m.Q != nil {
		m.Q.DoNonZero(entry)
	}
	return all
}

// roundTrip checks that every number survives both formats, and every name too
// unless there was a warning.
func roundTrip(t *testing.T, m *lp.Model) {
	t.Helper()
	want := numbers(m)
	for _, format := range []lpio.Format{lpio.MPS, lpio.LP} {
		var file bytes.Buffer
		warnings, err := lpio.Write(&file, m, format)
		if err != nil {
			t.Fatal(err)
		}
		again, _, err := lpio.Read(&file, nil)
		if err != nil {
			t.Fatalf("format %d: %v", format, err)
		}
		if !slices.Equal(numbers(again), want) && !strings.Contains(fmt.Sprint(warnings), "read as infinite") {
			t.Fatalf("format %d: got %.300s, want %.300s", format, describe(again), describe(m))
		}
		if kept := slices.Equal(again.VariableNames, m.VariableNames) && slices.Equal(again.ConstraintNames, m.ConstraintNames); kept == strings.Contains(fmt.Sprint(warnings), "the name") {
			t.Fatalf("format %d: names kept: %v, with the warnings %v", format, kept, warnings)
		}
	}
}

func TestAwkwardModelsSurvive(t *testing.T) {
	m, _ := corpus.LP(1, 100)
	r := corpus.Random(1)
	for _, values := range [][]float64{m.Cost, m.Lower, m.RowLower} {
		for k := range values {
			values[k] -= math.Ldexp(r.Float64(), 40-r.IntN(100))
		}
	}
	m.Constant, m.Maximize, m.Cost[0], m.Lower[1] = 0.1, true, 5e-324, math.Copysign(0, -1)
	m.ConstraintNames = []string{"obj", "a b", "a_b", "a+b", "st", "1", "$x", "é", "a_b_2", "RHS"}
	m.VariableNames = slices.Concat(m.ConstraintNames, []string{"~constant", "~range1", "free", "inf", "e5", "'MARKER'", "\x00", strings.Repeat("é", 300), strings.Repeat("é", 301), "[x]"})
	roundTrip(t, m)
}

func TestCorpusSurvives(t *testing.T) {
	sets := []string{"paper", "netlib", "infeasible", "qp", "kennington", "large"}
	if testing.Short() {
		sets = sets[:1]
	}
	for _, e := range corpus.Require(t, sets...) {
		t.Run(e.Name, func(t *testing.T) {
			t.Parallel()
			m, _, err := lpio.ReadFile(e.Path)
			if err != nil {
				t.Fatal(err)
			}
			if rows, cols := m.A.Dims(); float64(rows) != e.Number("rows") || float64(cols) != e.Number("columns") || float64(m.A.NNZ()) != e.Number("nonzeros") {
				t.Errorf("%d×%d with %d nonzeros, want %v", rows, cols, m.A.NNZ(), e.Fields)
			}
			roundTrip(t, m)
		})
	}
}

func TestOtherSolversReadWhatWeWrite(t *testing.T) {
	for solver, objective := range map[string]*regexp.Regexp{
		"glpsol": regexp.MustCompile(`(?m)^s bas \d+ \d+ f f (\S+)`), "clp": regexp.MustCompile(`Optimal objective (\S+)`),
	} {
		t.Run(solver, func(t *testing.T) {
			if _, err := exec.LookPath(solver); err != nil || testing.Short() {
				t.Skip("needs", solver)
			}
			t.Parallel()
			for _, e := range corpus.Require(t, "paper", "netlib") {
				const quick = 12_000 // nonzeros
				if e.Number("nonzeros") > quick {
					continue
				}
				m, _, err := lpio.ReadFile(e.Path)
				for flag, name := range map[string]string{"--freemps": "m.mps", "--lp": "m.lp"} {
					path := filepath.Join(t.TempDir(), name)
					if err == nil {
						_, err = lpio.WriteFile(path, m)
					}
					if err != nil {
						t.Fatal(err)
					}
					args := map[string][]string{"glpsol": {flag, path, "-w", path + ".out"}, "clp": {path, "-solve"}}[solver]
					out, _ := exec.Command(solver, args...).CombinedOutput()
					saved, _ := os.ReadFile(path + ".out")
					got, want := math.NaN(), e.Number("objective")
					if match := objective.FindSubmatch(append(out, saved...)); match != nil {
						got, _ = strconv.ParseFloat(string(match[1]), 64)
					}
					if !(math.Abs(got-want) <= 1e-6*(1+math.Abs(want))) {
						t.Errorf("%s as %s: got %v, want %v\n%s", e.Name, name, got, want, out)
					}
				}
			}
		})
	}
}

func fuzzModels(f *testing.F, format lpio.Format) {
	seeds := slices.Collect(maps.Keys(refusals))
	for _, c := range readings {
		seeds = append(seeds, c.content)
	}
	paths, _ := filepath.Glob("../../testdata/cases/*.*[ps]")
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		seeds = append(seeds, string(content))
	}
	for _, seed := range seeds {
		if strings.Contains(seed, "ROWS") == (format == lpio.MPS) {
			f.Add(seed)
		}
	}
	options := *texttest.Small
	options.Name = map[lpio.Format]string{lpio.MPS: "m.mps", lpio.LP: "m.lp"}[format]
	f.Fuzz(func(t *testing.T, content string) {
		if m, _, err := lpio.Read(strings.NewReader(content), &options); err != nil {
			texttest.Refusal(t, err, "")
		} else {
			roundTrip(t, m)
		}
	})
}

func FuzzMPS(f *testing.F) { fuzzModels(f, lpio.MPS) }
func FuzzLP(f *testing.F)  { fuzzModels(f, lpio.LP) }

func TestGLPKReadsAModelWithNoRows(t *testing.T) {
	m, _, err := lpio.Read(strings.NewReader(lpFile("x", "")), nil)
	if err != nil {
		t.Fatal(err)
	}
	roundTrip(t, m)
	if _, err := exec.LookPath("glpsol"); err != nil {
		t.Skip("needs glpsol")
	}
	path := filepath.Join(t.TempDir(), "m.lp")
	_, err = lpio.WriteFile(path, m)
	if out, runErr := exec.Command("glpsol", "--lp", path).CombinedOutput(); err != nil || runErr != nil {
		t.Errorf("%v, %v: %s", err, runErr, out)
	}
}
