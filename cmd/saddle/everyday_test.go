package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

// words makes the spacing of a table immaterial.
func words(s string) string { return strings.Join(strings.Fields(s), " ") }

func TestTheSummaryListsTheAnswer(t *testing.T) {
	wantText(t, words(saddle(t, 0, "solve", bakery, "--show", "1").stdout), "finished on a vertex", "objective: 1270 ", "reduced cost basis bread ", "and 2 more; --show all")
	if o := saddle(t, 0, "solve", bakery, "--show", "0"); strings.Contains(o.stdout, "bread") {
		t.Errorf("got %s", o.stdout)
	}
	wantText(t, words(saddle(t, 0, "solve", bakery, "--ranging", "--show", "all").stdout), "cost range", "limit range", " orders ")
	wantText(t, saddle(t, 0, "solve", bakery, "--presolve", "always").stdout, "presolve: removed ")
	for _, v := range decode[solfile.File](t, saddle(t, 0, "solve", testdata+"hard-cases/assignment-ties.lp", "--solution", "-").stdout).Variables {
		if v.Value != 0 && v.Value != 1 || v.Basis == "" {
			t.Errorf("got %+v", v)
		}
	}
}

func TestConflictsAndRunawaysAreNamed(t *testing.T) {
	supply := testdata + "hard-cases/infeasible-supply.lp"
	if s := decode[solfile.Summary](t, saddle(t, 3, "solve", supply, "--json").stdout); len(s.Conflict) != 5 || !s.Irreducible {
		t.Errorf("got %+v", s)
	}
	model := scratch(t, "m.lp", "Minimize\n x\nSubject To\n need: x + y >= 5\n idle: x - y <= 9\n cap: y <= 1\nBounds\n x <= 2\nEnd\n")
	wantText(t, words(saddle(t, 3, "solve", model).stdout), "must be need at least 5 cap at most 1 variable must be x at most 2")
	model = scratch(t, "m.lp", "Maximize\n x + z\nSubject To\n x - 2 y = 0\n z <= 1\nEnd\n")
	wantText(t, words(saddle(t, 3, "solve", model).stdout)+".", "variable rate x 1 y 0.5.")
}

func TestAConflictShowsAConeAsOne(t *testing.T) {
	// The norm of x1 and x2 is at most x0, which is at most 1. Yet 2·x1·1 ≥ 4².
	const cones = "VER\n3\nOBJSENSE\nMIN\nVAR\n3 1\nQ 3\nCON\n4 2\nL- 1\nQR 3\nACOORD\n2\n0 0 1\n1 1 1\nBCOORD\n3\n0 -1\n2 1\n3 4\n"
	wantText(t, words(saddle(t, 3, "solve", scratch(t, "m.cbf", cones)).stdout)+".",
		"constraint must be r0 at most 1 r1 to r3 in a rotated cone variable must be x0 to x2 in a second-order cone.")
}

func TestAConflictNamesExponentialCones(t *testing.T) {
	// x0 ≥ x1·exp(x2/x1) ≥ x1 + x2. Yet the dual cone has −x0 + x1 + x2 ≥ exp(−1).
	const cones = "VER\n3\nOBJSENSE\nMIN\nVAR\n3 1\nEXP 3\nCON\n3 1\nEXP* 3\nACOORD\n3\n0 0 -1\n0 1 1\n0 2 1\nBCOORD\n1\n2 -1\n"
	wantText(t, words(saddle(t, 3, "solve", scratch(t, "m.cbf", cones)).stdout)+".",
		"constraint must be r0 to r2 in a dual exponential cone variable must be x0 to x2 in an exponential cone.")
}

func TestAFitPredicts(t *testing.T) {
	data := scratch(t, "d.csv", "id,a,-b,y,day\nk1,1,0,3,May 1\nk2,2,1,4,May 2\nk3,3,0,7,May 3\nk4,4,3,6,May 4\n")
	for _, name := range []string{"fit.json", "fit.csv"} {
		fit := filepath.Join(t.TempDir(), name)
		o := saddle(t, 0, "lasso", data, "--lambda", "1e-6", "--intercept", "--ignore", "id", "--ignore", "day", "--test", data, "--solution", fit)
		wantText(t, words(o.stdout), `target: the column "y"`, "test R²: 1.0000", "test RMSE: ", "feature coefficient a ")
		for _, content := range []string{"note,-b,a\nnew,2,10\n", "10,2\n", "a,y,-b\n10,,2\n"} {
			var got float64
			if _, err := fmt.Sscanf(saddle(t, 0, "predict", fit, scratch(t, "new.csv", content)).stdout, "prediction\n%g", &got); err != nil || math.Abs(got-19) > 1e-2 {
				t.Errorf("%s on %q gives %v, %v", name, content, got, err)
			}
		}
		wantText(t, saddle(t, 1, "predict", fit, scratch(t, "new.csv", "a,c\n1,2\n")).stderr, `"-b" is missing`)
	}
	wantText(t, saddle(t, 1, "lasso", data, "--lambda", "1", "--ignore", "ID").stderr, `no column "ID"`)
	wantText(t, saddle(t, 1, "predict", testdata+"solution-format-1.json", data).stderr, "not a fit")
}

// The files were saved by the first release. Never regenerate them.
func TestFormat1FitsPredict(t *testing.T) {
	data := scratch(t, "new.csv", "age,size\n30,50\n5,80\n")
	for _, name := range []string{"fit-format-1.json", "fit-format-1.csv"} {
		if got := saddle(t, 0, "predict", testdata+name, data).stdout; !regexp.MustCompile(`^prediction,score\n0,-\S+\n1,\d\S+\n$`).MatchString(got) {
			t.Errorf("%s gives %q", name, got)
		}
	}
}

func TestCrossValidationChoosesLambda(t *testing.T) {
	r, table := corpus.Random(1), "a,b,noise,y,kind\n"
	for range 60 {
		v := corpus.Vector(r, 4)
		y := 3*v[0] - 2*v[1] + v[3]/4
		table += fmt.Sprintf("%v,%v,%v,%v,%v\n", v[0], v[1], v[2], y, y > 0)
	}
	data, plot := scratch(t, "d.csv", table), filepath.Join(t.TempDir(), "path.svg")
	args := []string{"lasso", data, "--ignore", "kind", "--cv", "5", "--solution", "-", "--plot", plot}
	f, again := decode[solfile.File](t, saddle(t, 0, args...).stdout), decode[solfile.File](t, saddle(t, 0, append(args, "--threads", "1")...).stdout)
	if !near(f.Variables[0].Value, 3, 0.03) || *f.ValidationError > 0.04 || *f.Lambda != *again.Lambda || f.Variables[1].Value != again.Variables[1].Value {
		t.Errorf("got %+v, and on one thread %+v", f, again)
	}
	wantText(t, contents(t, plot), ">chosen<", ">a<")
	if s := decode[solfile.Summary](t, saddle(t, 0, "svm", data, "--ignore", "y", "--cv", "3", "--seed", "7", "--json").stdout); *s.ValidationError > 0.1 {
		t.Errorf("the error is %v", *s.ValidationError)
	}
	wantText(t, saddle(t, 4, "lasso", data, "--ignore", "kind", "--cv", "5", "--time-limit", "1e-9").stdout, "time limit")
}

// Each sh block of the tutorial is run, and the text block after it must appear in what it prints.
func TestTheTutorial(t *testing.T) {
	page := contents(t, "../../docs/tutorial.md")
	t.Chdir(t.TempDir())
	var printed string
	blocks := regexp.MustCompile("(?s)```(\\w+) ?(\\S*)\n(.*?)```").FindAllStringSubmatch(page, -1)
	for _, block := range blocks {
		switch kind, name, body := block[1], block[2], block[3]; {
		case name != "":
			if err := os.WriteFile(name, []byte(body), 0o600); err != nil {
				t.Fatal(err)
			}
		case kind == "sh":
			o := saddleWith(t.Context(), nil, strings.Fields(body)[1:]...)
			printed = o.stdout + o.stderr
		default:
			wantText(t, words(printed), words(body))
		}
	}
	if len(blocks) < 6 {
		t.Errorf("only %d blocks were found", len(blocks))
	}
}

func TestTheREADMEsModelRunsOnTheKernels(t *testing.T) {
	if s := decode[solfile.Summary](t, saddle(t, 0, "solve", testdata+"freight.lp.gz", "--json").stdout); s.Iterations < 100 || s.Finish == nil || s.Objective != 92853 {
		t.Errorf("got %+v", s)
	}
}
