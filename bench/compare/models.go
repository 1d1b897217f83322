package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/files/atomicfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/models/dataio"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
	"github.com/saddle/saddle/sparse/mmio"
)

// models times LASSO and SVM to within 1e-5 of the optimum, beside scikit-learn,
// and a denoising step beside scikit-image's. Each side stops by hindsight: saddle
// at the first check that gets there, and scikit-learn at the loosest tolerance
// that does.
func (c *comparison) models() error {
	entries, err := corpus.Sets("models")
	if err != nil {
		return err
	}
	header("problem", "unit", "saddle", "scikit", "speed-up")
	for _, e := range entries {
		compare := c.fit
		if e.Fields["command"] == "denoise" {
			compare = denoise
		}
		if err := compare(e); err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
	}
	return nil
}

func runScikit(command, path string, lambda float64, last any) (seconds, objective float64, err error) {
	modules := "sklearn, skimage"
	if command == "skglm" {
		modules += ", skglm"
	}
	o, err := runScript(modules, "scikit.py", command, path, lambda, last)
	return o.seconds, o.objective, err
}

type fitter func(context.Context, models.Training, *pdhg.Settings) (*models.Fit, error)

// fitting times a fit up to the first check that comes near the optimum.
func fitting(fit fitter, t models.Training, optimum, near float64) contender {
	return func() (float64, error) {
		ctx, stop := context.WithCancel(context.Background())
		defer stop()
		result, err := fit(ctx, t, &pdhg.Settings{Threads: 1, Progress: func(p pdhg.Progress) {
			if p.Objective <= optimum*(1+near) {
				stop()
			}
		}})
		if err != nil {
			return 0, err
		}
		return (result.SetupTime + result.SolveTime).Seconds(), agree("saddle", result.Objective, optimum, near)
	}
}

func (c *comparison) fit(e corpus.Entry) error {
	const near = 1e-5
	f, err := os.Open(e.Path)
	if err != nil {
		return err
	}
	defer f.Close()
	fit, classify := models.Lasso, e.Fields["command"] == "svm"
	if classify {
		fit = models.SVM
	}
	data, _, err := dataio.Read(f, dataio.Task{Classify: classify}, nil)
	if err != nil {
		return err
	}
	var augmented mat.Dense
	augmented.Augment(data.Features, mat.NewVecDense(len(data.Targets), data.Targets))
	table, err := sparse.FromMatrix(&augmented)
	if err != nil {
		return err
	}
	path, optimum := filepath.Join(c.scratch, "table.mtx"), e.Number("objective")
	if err := atomicfile.Write(path, func(w io.Writer) error { return mmio.Write(w, table) }); err != nil {
		return err
	}
	training := models.Training{Features: data.Features, Targets: data.Targets, Lambda: e.Number("lambda")}
	times, err := race(3, fitting(fit, training, optimum, near), func() (float64, error) {
		seconds, objective, err := runScikit(e.Fields["command"], path, training.Lambda, optimum*(1+near))
		if err != nil {
			return 0, err
		}
		return seconds, agree("scikit-learn", objective, optimum, near)
	})
	if err == nil {
		row(e.Fields["command"]+" "+e.Name, "ms", 1e3*times[0], 1e3*times[1], times[1]/times[0])
	}
	return err
}

// denoise compares only the cost of a step, as scikit-image's variation is isotropic.
func denoise(e corpus.Entry) error {
	const steps = 300
	f, err := os.Open(e.Path)
	if err != nil {
		return err
	}
	defer f.Close()
	picture, err := dataio.ReadPicture(f, nil)
	if err != nil {
		return err
	}
	times, err := race(3, func() (float64, error) {
		result, err := models.Denoise(context.Background(), picture.Image, e.Number("lambda"), &pdhg.Settings{Tol: -1, MaxIters: steps, Threads: 1})
		if err != nil {
			return 0, err
		}
		return (result.SetupTime + result.SolveTime).Seconds(), nil
	}, func() (float64, error) {
		seconds, _, err := runScikit("denoise", e.Path, e.Number("lambda"), steps)
		return seconds, err
	})
	if unit := 1e9 / float64(steps*len(picture.Image.Pixels)); err == nil {
		row("denoise "+e.Name, "ns per pixel and iteration", unit*times[0], unit*times[1], times[1]/times[0])
	}
	return err
}
