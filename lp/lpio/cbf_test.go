package lpio_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

func sampleCBF(tb testing.TB) string { return sample(tb, "cones.cbf") }

func sample(tb testing.TB, name string) string {
	content, err := os.ReadFile("../../testdata/" + name)
	if err != nil {
		tb.Fatal(err)
	}
	return string(content)
}

func TestCBFIsReadHoweverItWasSaved(t *testing.T) {
	variants := texttest.Variants(t, sampleCBF(t))
	variants["lower case"] = strings.ToLower(sampleCBF(t))
	variants["comments after a blank"] = strings.ReplaceAll(sampleCBF(t), "\n", " # 1 2\n")
	variants["comments with none"] = strings.ReplaceAll(sampleCBF(t), "\n", "#VAR\n")
	variants["an entry of 0"] = strings.Replace(sampleCBF(t), "ACOORD\n5", "ACOORD\n6\n4 0 0", 1)
	for name, content := range variants {
		m, warnings, err := lpio.Read(unseekable(content), nil)
		if err != nil || len(warnings) > 0 || m.VariableNames[3] != "x3" {
			t.Fatalf("%s: %v, %v", name, err, warnings)
		}
		if s, err := lp.Solve(t.Context(), m, nil); err != nil || math.Abs(s.Objective+28.5) > 1e-5 {
			t.Errorf("%s: %v, %+v", name, err, s)
		}
	}
}

func TestExponentialConesAreReadAndWritten(t *testing.T) {
	given := sample(t, "exponential.cbf")
	variants := texttest.Variants(t, given)
	variants["lower case"] = strings.ToLower(given)
	cones := []lp.Cone{
		{First: 0, Size: 3, Exponential: true, Variables: true}, {First: 3, Size: 3, Exponential: true, Dual: true, Variables: true},
		{First: 4, Size: 3, Exponential: true}, {First: 7, Size: 3, Exponential: true, Dual: true},
	}
	_, body, _ := strings.Cut(given, "VER")
	for name, content := range variants {
		m, warnings, err := lpio.Read(unseekable(content), nil)
		if err != nil || len(warnings) > 0 || !slices.Equal(m.Cones, cones) {
			t.Fatalf("%s: %v, %v, %+v", name, err, warnings, m)
		}
		var out strings.Builder
		if _, err := lpio.Write(&out, m, lpio.CBF); err != nil || out.String() != "VER"+body {
			t.Errorf("%s: %v, and it is written as\n%s", name, err, &out)
		}
	}
}

func TestExponentialConesHaveCBFsOrder(t *testing.T) {
	m, _, err := lpio.Read(strings.NewReader(sample(t, "exponential.cbf")), nil)
	if err != nil {
		t.Fatal(err)
	}
	want := 2*math.Exp(1.5) + 2*math.Exp(-1.5) - math.Log(5) + 3*math.Exp(1.0/3-1)
	if s, err := lp.Solve(t.Context(), m, nil); err != nil || !(math.Abs(s.Objective-want) < 1e-4) {
		t.Errorf("%v, %+v, want %v", err, s, want)
	}
}

func TestCBFRefusalsNameTheirLine(t *testing.T) {
	for _, c := range [][3]string{
		{"Q 3", "EXP 4", `:10: a cone "EXP" has the size 3, and not 4`}, {"QR 3", "@0:POW 3", ":17: power cones"}, {"OBJBCOORD", "PSDVAR", ":24: semidefinite cones"},
		{"VER\n3", "VER\n9", ":3: version 9"}, {"Q 3", "Q 9", ":10: the cones of VAR have over 4"}, {"QR 3", "QR 2", ":17: the cones of CON have 4"},
		{"4 2 1", "4 4 1", ":33: there is no variable 4"}, {"4 2 1", "4 1 1", ":27: ACOORD gives an entry twice"}, {"3 -1", "0 -1", ":22: OBJACOORD gives variable 0 twice"},
		{"0 -3", "0 nan", ":37: \"nan\" is not a finite"}, {"ACOORD\n5", "ACOORD\n6", ":35: a line of ACOORD"}, {"\n3 1\n", "\n", "ends within BCOORD"},
		{"4 2 1", "4 1 0", ":27: ACOORD gives an entry twice: that of constraint 4 and variable 1"}, {"4 1 1\n4 2 1", "4 1 0\n4 1 0", ":27: ACOORD gives an entry twice"}, {"Q 3", "exp* 2", `:10: a cone "EXP*" has the size 3`},
		{"Q 3", "EXPO 3", `:10: there is no cone "EXPO"`}, {"QR 3", "@0:POW* 3", ":17: power cones"},
		{"OBJSENSE\nMAX", "", "has no OBJSENSE"}, {"4 2\n", "4000000000000 2\n", "over the limit"},
	} {
		_, _, err := lpio.Read(strings.NewReader(strings.Replace(sampleCBF(t), c[0], c[1], 1)), nil)
		texttest.Refusal(t, err, c[2])
	}
	_, warnings, err := lpio.Read(strings.NewReader(sampleCBF(t)+"INT\n1\n2\n"), nil)
	if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0].Message, "integrality is dropped") {
		t.Errorf("%v, %v", err, warnings)
	}
}

func TestOnlyCBFHoldsCones(t *testing.T) {
	m, _, _ := lpio.Read(strings.NewReader(sampleCBF(t)), nil)
	folder := t.TempDir()
	for _, name := range []string{"m.mps", "m.lp.gz"} {
		_, err := lpio.WriteFile(filepath.Join(folder, name), m)
		if left, _ := os.ReadDir(folder); err == nil || !strings.Contains(err.Error(), "cannot hold cones") || len(left) > 0 {
			t.Errorf("%s: %v, and %v is left", name, err, left)
		}
	}
}

func TestConesWithoutANormAreWrittenAsSigns(t *testing.T) {
	const small = "VER\n3\nOBJSENSE\nMIN\nVAR\n3 2\nQ 1\nQR 2\nCON\n3 2\nQR 2\nQ 1\nOBJACOORD\n3\n0 1\n1 1\n2 1\nACOORD\n2\n0 0 1\n2 1 1\nBCOORD\n2\n0 -2\n2 -5\n"
	m, _, err := lpio.Read(strings.NewReader(small), nil)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if _, err := lpio.Write(&out, m, lpio.CBF); err != nil || strings.Contains(out.String(), "Q") {
		t.Fatalf("%v: %s", err, out.String())
	}
	back, _, err := lpio.Read(strings.NewReader(out.String()), nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []*lp.Model{m, back} {
		if s, err := lp.Solve(t.Context(), m, nil); err != nil || math.Abs(s.Objective-7) > 1e-5 {
			t.Errorf("%v, %+v", err, s)
		}
	}
}

// Its bounds and two-sided rows become further constraints.
func TestAnLPKeepsItsAnswerInCBF(t *testing.T) {
	m, _ := corpus.LP(1, 400)
	for _, m.Lower[0] = range []float64{m.Lower[0], math.Inf(1)} {
		path := filepath.Join(t.TempDir(), "m.cbf.zst")
		_, err := lpio.WriteFile(path, m)
		back, _, readErr := lpio.ReadFile(path)
		if err != nil || readErr != nil {
			t.Fatal(err, readErr)
		}
		got, _ := lp.Solve(t.Context(), back, nil)
		if want, _ := lp.Solve(t.Context(), m, nil); got.Status != want.Status || math.Abs(got.Objective-want.Objective) > 1e-9 {
			t.Errorf("got %+v, want %+v", got.Report, want.Report)
		}
	}
}

// Whatever is read must come back from a write, bit for bit. Only a cone without a norm is restated.
func FuzzCBF(f *testing.F) {
	f.Add(sampleCBF(f))
	f.Add(sample(f, "exponential.cbf"))
	f.Fuzz(func(t *testing.T, content string) {
		m, _, err := lpio.Read(strings.NewReader(content), texttest.Small)
		if err != nil {
			texttest.Refusal(t, err, "")
		}
		normless := func(c lp.Cone) bool { return c.Size == 1 || c.Rotated && c.Size == 2 }
		if err != nil || len(m.Cones) == 0 || slices.ContainsFunc(m.Cones, normless) {
			return
		}
		var out strings.Builder
		_, err = lpio.Write(&out, m, lpio.CBF)
		back, _, readErr := lpio.Read(strings.NewReader(out.String()), nil)
		// A zero's sign is not kept, nor the order in which the two kinds of cone came.
		shown := func(m *lp.Model) string {
			cones := map[string]bool{}
			for _, c := range m.Cones {
				cones[fmt.Sprint(c)] = true
			}
			return strings.ReplaceAll(describe(m), "-0", "0") + fmt.Sprint(cones)
		}
		if err != nil || readErr != nil || shown(back) != shown(m) {
			t.Errorf("%v, %v: %s", err, readErr, out.String())
		}
	})
}
