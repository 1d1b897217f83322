package models_test

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

const scikitCV = `
import json, sys, numpy as np
from sklearn.linear_model import LassoCV
from sklearn.model_selection import PredefinedSplit
d = json.load(sys.stdin)
y = np.array(d["y"])
m = LassoCV(alphas=np.array(d["lambdas"]) / len(y), cv=PredefinedSplit(d["folds"]), tol=1e-12, max_iter=10**6)
m.fit(np.reshape(d["a"], (len(y), -1)), y)
print(json.dumps([[m.alpha_ * len(y), m.intercept_, *m.coef_], list(m.mse_path_.mean(axis=1))]))
`

func TestLassoCVAgreesWithScikitLearn(t *testing.T) {
	if testing.Short() || exec.Command("python3", "-c", "import sklearn").Run() != nil {
		t.Skip("needs scikit-learn")
	}
	const rows, cols = 83, 20
	r := corpus.Random(1)
	values, targets := corpus.Vector(r, rows*cols), corpus.Vector(r, rows)
	for i := range targets {
		targets[i] += 5 + 2*values[i*cols] - values[i*cols+3]
	}
	features, _ := sparse.FromMatrix(mat.NewDense(rows, cols, values))
	path, err := models.LassoCV(t.Context(), models.Training{Features: features, Targets: targets, Intercept: true}, models.Validation{Folds: 5}, &pdhg.Settings{Tol: 1e-12})
	if err != nil {
		t.Fatal(err)
	}
	question, _ := json.Marshal(map[string]any{"a": values, "y": targets, "lambdas": path.Lambdas, "folds": path.Folds})
	python := exec.Command("python3", "-c", scikitCV)
	python.Stdin = bytes.NewReader(question)
	answer, err := python.Output()
	var want [2][]float64
	if err != nil || json.Unmarshal(answer, &want) != nil {
		t.Fatalf("%v: %s", err, answer)
	}
	best := path.Fits[path.Best]
	got := append([]float64{path.Lambdas[path.Best], best.Intercept}, best.Coefficients...)
	if !floats.EqualApprox(got, want[0], 1e-5) || !floats.EqualApprox(path.Errors, want[1], 1e-5) || floats.Norm(path.Fits[0].Coefficients, 1) > 1e-9 {
		t.Errorf("got %v with the errors %v, want %v", got, path.Errors, want)
	}
}
