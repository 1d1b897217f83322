// Paper reproduces Table 1 and Figures 1 and 2 of Lu and Yang's paper (arXiv
// 2206.12061). Run it with make paper.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/saddle/saddle/internal/files/chart"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// instances gives each one's mean number of AGD iterations in the paper's Table 1.
var instances = []struct {
	name      string
	published float64
}{{"enlight_hard", 12.6}, {"supportcase14", 15.0}, {"nexp-50-20-4-2", 13.04}}

func main() {
	from := flag.String("instances", "", "the `folder` that holds the three MIPLIB instances")
	to := flag.String("figures", ".", "the `folder` to draw in")
	flag.Parse()
	if err := errors.Join(figure1(filepath.Join(*to, "figure1.png")), figure2(*from, filepath.Join(*to, "figure2.png"))); err != nil {
		log.Fatal(err)
	}
}

// walk calls visit at the start and after each step.
func walk(p pdhg.Problem, settings pdhg.StepSettings, steps int, visit func(k int, s *pdhg.Stepper) error) error {
	ctx := context.Background()
	s, err := pdhg.NewStepper(ctx, p, &settings)
	if err != nil {
		return err
	}
	defer s.Close()
	for k := 0; k <= steps && err == nil; k++ {
		err = errors.Join(visit(k, s), s.Step(ctx))
	}
	return err
}

// figure1 draws the iterates of PDHG and PPM on min max x·y.
func figure1(path string) error {
	a, err := sparse.NewCSR(1, 1, []int{0, 1}, []int{0}, []float64{1})
	if err != nil {
		return err
	}
	var panels []*plot.Plot
	for k, name := range []string{"PDHG", "PPM"} {
		var points plotter.XYs
		settings := pdhg.StepSettings{Method: []pdhg.Method{pdhg.PDHG, pdhg.PPM}[k], Tau: 0.2}
		err := walk(pdhg.Problem{A: a, X0: []float64{2}, Y0: []float64{2}}, settings, 200, func(_ int, s *pdhg.Stepper) error {
			x, y := s.Point()
			points = append(points, plotter.XY{X: x[0], Y: y[0]})
			return nil
		})
		p := chart.New(name+" on min max x·y, from (2, 2)", "x", "y")
		if err := errors.Join(err, chart.Lines(p, chart.Series{Name: "s = 0.2", Points: points})); err != nil {
			return err
		}
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -3, 3, -3, 3
		panels = append(panels, p)
	}
	return chart.Save(path, 4, 4, panels...)
}

// figure2 draws IDS and the squared KKT residual, and prints Table 1.
func figure2(folder, path string) error {
	fmt.Println("| Instance | Rows | Columns | AGD iterations | In the paper |\n|---|---|---|---|---|")
	var panels []*plot.Plot
	for _, instance := range instances {
		files, _ := filepath.Glob(filepath.Join(folder, instance.name+".mps*"))
		if len(files) == 0 {
			return fmt.Errorf("there is no %s.mps in the folder %q", instance.name, folder)
		}
		m, _, err := lpio.ReadFile(files[0])
		if err != nil {
			return err
		}
		problem, err := m.Problem()
		if err != nil {
			return err
		}
		const steps = 1000
		var ids, kkt plotter.XYs
		inner := 0
		if err := walk(problem, pdhg.StepSettings{AGD: true}, steps, func(k int, s *pdhg.Stepper) error {
			value, err := s.IDS(context.Background())
			ids, kkt = append(ids, plotter.XY{X: float64(k), Y: value.Upper}), append(kkt, plotter.XY{X: float64(k), Y: s.KKTSquared()})
			inner += value.Iterations
			return err
		}); err != nil {
			return err
		}
		fmt.Printf("| %s | %d | %d | %.1f | %v |\n", instance.name, len(m.RowLower), len(m.Cost), float64(inner)/(steps+1), instance.published)
		p, err := chart.Convergence(instance.name, chart.Series{Name: "IDS", Points: ids}, chart.Series{Name: "squared KKT", Points: kkt})
		if err != nil {
			return err
		}
		panels = append(panels, p)
	}
	return chart.Save(path, 3.8, 3.4, panels...)
}
