package models

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/pdhg"
)

// Image is one or more channels of Width×Height pixels, usually in [0, 1]. Pixels
// holds one channel after another, each row by row.
type Image struct {
	Width, Height int
	Pixels        []float64
}

// Denoised is the outcome of [Denoise].
type Denoised struct {
	pdhg.Report
	Image Image
	// Warnings say if the bound x ≥ 0 has clipped negative pixels.
	Warnings []string
}

// Denoise minimises λ‖x − d‖²/2 + ‖∇x‖₁ over x ≥ 0, where d is the noisy image and
// ∇ takes the differences between neighbours in each channel. A smaller λ smooths
// more. It needs about 140 bytes for each pixel of each channel.
//
// For data that may be negative, for signals and for volumes, write the same sum with package minimize.
func Denoise(ctx context.Context, noisy Image, lambda float64, settings *pdhg.Settings) (*Denoised, error) {
	return denoise(ctx, noisy, lambda, functions.L1(1), settings)
}

// DenoiseIsotropic is [Denoise] with the length of each pixel's gradient, in place of the sum of its two sizes. That
// favours no direction of an edge.
func DenoiseIsotropic(ctx context.Context, noisy Image, lambda float64, settings *pdhg.Settings) (*Denoised, error) {
	return denoise(ctx, noisy, lambda, functions.GroupNorm(1, 2), settings)
}

func denoise(ctx context.Context, noisy Image, lambda float64, variation functions.Function, settings *pdhg.Settings) (*Denoised, error) {
	d, w, h := noisy.Pixels, noisy.Width, noisy.Height
	if w < 1 || h < 1 || len(d)/w < h || len(d)%(w*h) != 0 {
		return nil, fmt.Errorf("models: %d values are not whole channels of %d×%d pixels", len(d), w, h)
	}
	if err := checkLambda(lambda); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(d, func(v float64) bool { return !(math.Abs(lambda*v) <= math.MaxFloat64) }); i >= 0 {
		return nil, fmt.Errorf("models: pixel %d is %v", i, d[i])
	}
	found, err := minimize.Solve(ctx, minimize.Problem{
		F: functions.Box([]float64{0}, nil),
		Terms: []minimize.Term{
			{G: functions.Scale(lambda, functions.SquaredDistance(d)), A: operators.Identity(len(d))},
			{G: variation, A: operators.GradientAlong([]int{len(d) / (w * h), h, w}, 1, 2)},
		},
	}, sumSettings(cmp.Or(settings, &pdhg.Settings{})))
	if err != nil {
		return nil, fmt.Errorf("models: %w", err)
	}
	return &Denoised{Report: found.Report, Image: Image{w, h, found.X}, Warnings: clipping(d, found.X)}, nil
}

func sumSettings(s *pdhg.Settings) *minimize.Settings {
	const defaultTol = 1e-6
	settings := &minimize.Settings{Tol: cmp.Or(s.Tol, defaultTol), MaxIters: s.MaxIters, TimeLimit: s.TimeLimit, Threads: s.Threads, NoIDS: s.NoIDS}
	if s.Progress != nil {
		settings.Progress = func(p pdhg.Progress, _ []float64) { s.Progress(p) }
	}
	return settings
}

func clipping(d, x []float64) (warnings []string) {
	clipped := 0
	for i, v := range d {
		if v < 0 && x[i] == 0 {
			clipped++
		}
	}
	if clipped == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d negative pixels are clipped to 0; package minimize can denoise without that bound", clipped)}
}
