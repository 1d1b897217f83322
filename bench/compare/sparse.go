package main

import (
	"cmp"
	"context"
	"io"
	"math"
	"path/filepath"
	"slices"

	"github.com/saddle/saddle/internal/files/atomicfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
	"github.com/saddle/saddle/sparse/mmio"
)

// sparseFit is models for a generated LASSO of 5 million nonzeros, beside skglm too.
func (c *comparison) sparseFit() error {
	const samples, features, perSample, near = 100_000, 20_000, 50, 1e-5
	r := corpus.Random(1)
	a, truth, targets := corpus.Matrix(r, samples, features, perSample), make([]float64, features), make([]float64, samples)
	for range features / 20 {
		truth[r.IntN(features)] = corpus.Uniform(r)
	}
	a.MulVec(targets, truth)
	var is, js []int
	var vs []float64
	a.DoNonZero(func(i, j int, v float64) { is, js, vs = append(is, i), append(js, j), append(vs, v) })
	for i := range targets {
		targets[i] += corpus.Uniform(r) / 2
		is, js, vs = append(is, i), append(js, features), append(vs, targets[i])
	}
	table, err := sparse.FromTriplets(samples, features+1, is, js, vs)
	path := filepath.Join(c.scratch, "table.mtx")
	if err == nil {
		err = atomicfile.Write(path, func(w io.Writer) error { return mmio.Write(w, table) })
	}
	if err != nil {
		return err
	}
	a.MulTransVec(truth, targets)
	largest := math.Max(slices.Max(truth), -slices.Min(truth))
	header("seconds, with λ as a share of the largest useful", "saddle", "scikit-learn", "skglm")
	for _, share := range []float64{0.1, 0.01} {
		training := models.Training{Features: a, Targets: targets, Lambda: share * largest}
		exact, err := models.Lasso(context.Background(), training, &pdhg.Settings{Tol: 1e-8})
		if err != nil {
			return err
		}
		peer := func(command string) contender {
			return func() (float64, error) {
				seconds, objective, err := runScikit(command, path, training.Lambda, exact.Objective*(1+near))
				return seconds, cmp.Or(err, agree(command, objective, exact.Objective, near))
			}
		}
		times, err := race(1, fitting(models.Lasso, training, exact.Objective, near), peer("lasso"), peer("skglm"))
		if err != nil {
			return err
		}
		row(share, times[0], times[1], times[2])
	}
	return nil
}
