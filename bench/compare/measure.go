package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"
)

// A contender does its work once, and returns the seconds that count.
type contender func() (seconds float64, err error)

// race runs the contenders in turn for some rounds, and returns each one's median.
func race(rounds int, contenders ...contender) ([]float64, error) {
	times := make([][]float64, len(contenders))
	for range rounds {
		for k, run := range contenders {
			seconds, err := run()
			if err != nil {
				return nil, err
			}
			times[k] = append(times[k], seconds)
		}
	}
	medians := make([]float64, len(times))
	for k := range times {
		slices.Sort(times[k])
		medians[k] = times[k][rounds/2]
	}
	return medians, nil
}

func timed(work func()) float64 {
	began := time.Now()
	work()
	return time.Since(began).Seconds()
}

func agree(what string, got, want, tol float64) error {
	if !(math.Abs(got-want) <= tol*(1+math.Abs(want))) {
		return fmt.Errorf("the answers differ: %s gives %v, against %v", what, got, want)
	}
	return nil
}

// summarise prints the geometric mean and range of some ratios.
func summarise(name string, ratios []float64) {
	if len(ratios) > 0 {
		fmt.Printf("\n%s: %.2f× (geometric mean of %d; %.2f to %.2f)\n", name, stat.GeometricMean(ratios, nil), len(ratios), slices.Min(ratios), slices.Max(ratios))
	}
}

func header(names ...string) {
	fmt.Printf("| %s |\n%s|\n", strings.Join(names, " | "), strings.Repeat("|---", len(names)))
}

// row prints a line of a table, with numbers to three digits.
func row(cells ...any) {
	for _, cell := range cells {
		if v, ok := cell.(float64); ok && math.IsNaN(v) {
			cell = "–"
		} else if ok && v >= 1000 {
			cell = fmt.Sprintf("%.0f", v)
		} else if ok {
			cell = fmt.Sprintf("%.3g", v)
		}
		fmt.Print("| ", cell, " ")
	}
	fmt.Println("|")
}
