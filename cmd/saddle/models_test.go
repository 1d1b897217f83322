package main

import (
	"image"
	"image/png"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

func TestModelsMatchTheReference(t *testing.T) {
	for _, e := range corpus.Require(t, "models") {
		args := []string{e.Fields["command"], e.Path, "--lambda", e.Fields["lambda"], "--json", "--max-iters", "20000"}
		if args[0] == "denoise" {
			args = append(args, filepath.Join(t.TempDir(), "out.png"))
		}
		s, want := decode[solfile.Summary](t, saddle(t, 0, args...).stdout), e.Number("objective")
		if math.Abs(float64(s.Objective)/want-1) > 1e-5 || float64(s.DualObjective) > want*(1+1e-12) {
			t.Errorf("%v: %+v", e.Fields, s)
		}
	}
}

func TestLassoSavesCoefficientsByName(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "fit.json")
	saddle(t, 0, "lasso", scratch(t, "d.csv", "y,size,noise\n3,1,1\n5,2,0\n7,3,0\n9,4,1\n"), "--target", "y", "--lambda", "1", "--intercept", "--tol", "1e-10", "--solution", saved)
	f := decode[solfile.File](t, contents(t, saved))
	if v := f.Variables; v[0].Name != "size" || !near(v[0].Value, 1.8, 1e-4) || v[1].Value != 0 || !near(*f.Intercept, 1.5, 1e-4) {
		t.Errorf("got %+v", f)
	}
}

func TestSVMReportsAccuracy(t *testing.T) {
	train, test := scratch(t, "a.csv", "a,b,kind\n1,5,no\n2,5,no\n4,5,yes\n5,5,yes\n"), scratch(t, "b.csv", "b,a,kind\n5,0,no\n5,9,yes\n5,9,yes\n5,9,no\n")
	wantText(t, saddle(t, 0, "svm", train, "--lambda", "0.01", "--intercept", "--test", test).stdout, "training accuracy: 1.0000", "test accuracy: 0.7500", `"yes" is +1`)
}

func TestDenoiseWritesThePicture(t *testing.T) {
	var in strings.Builder
	if err := png.Encode(&in, &image.Gray{Pix: []uint8{0, 20, 240, 220}, Stride: 4, Rect: image.Rect(0, 0, 4, 1)}); err != nil {
		t.Fatal(err)
	}
	out := filepath.Join(t.TempDir(), "out.png")
	wantText(t, saddle(t, 0, "denoise", scratch(t, "in.png", in.String()), out, "--lambda", "8.5").stdout, "3 rows, 4 columns, 6 nonzeros")
	got, err := png.Decode(strings.NewReader(contents(t, out)))
	if grey, ok := got.(*image.Gray); err != nil || !ok || string(grey.Pix) != string([]byte{25, 25, 215, 215}) {
		t.Errorf("got %v, %v", got, err)
	}
}

// A weight of 2 is the row twice, and one of 0 is no row.
func TestAWeightCountsRows(t *testing.T) {
	weighted := scratch(t, "w.csv", "a,b,y,w\n1,4,0,2\n2,1,0,1\n1e9,0,1,0\n3,3,1,1\n5,1,1,3\n2,2,1,1\n")
	repeated := scratch(t, "r.csv", "a,b,y\n1,4,0\n1,4,0\n2,1,0\n3,3,1\n5,1,1\n5,1,1\n5,1,1\n2,2,1\n")
	for _, args := range [][]string{{"lasso", "--ridge", "2", "--nonnegative"}, {"svm"}} {
		for _, method := range []string{"coordinate", "pdhg"} {
			args := append(args, "--lambda", "0.1", "--intercept", "--json", "--tol", "1e-9", "--no-ids", "--method", method)
			got := decode[solfile.Summary](t, saddle(t, 0, append(args, weighted, "--weight", "w", "--test", repeated)...).stdout)
			want := decode[solfile.Summary](t, saddle(t, 0, append(args, repeated)...).stdout)
			if !near(got.Objective, float64(want.Objective), 1e-8) || got.Method != method || got.IDS.Known() || got.Columns != 2 {
				t.Errorf("%v: got %+v, want %+v", args, got, want)
			}
		}
	}
}

func TestABadWeightNamesItsRow(t *testing.T) {
	for _, weight := range []string{"-1", "inf", "nan", "heavy"} {
		data := scratch(t, "w.csv", "a,w,y\n1,1,2\n2,"+weight+",3\n")
		wantText(t, saddle(t, exitFailed, "lasso", data, "--lambda", "1", "--weight", "w").stderr, "weight in row 3")
	}
}
