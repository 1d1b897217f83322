package main

import (
	"os"
	"path/filepath"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/lpio"
)

// read times reading uncompressed MPS, and how that grows with the file.
func (c *comparison) read() error {
	if err := c.readGrowth(); err != nil {
		return err
	}
	entries, err := c.lps()
	if err != nil {
		return err
	}
	var ratios []float64
	header("MB/s", "saddle", "HiGHS")
	for _, e := range entries {
		path, err := c.unpack(e)
		if err != nil {
			return err
		}
		times, err := race(3, c.reader(path), func() (float64, error) {
			o, err := c.runHiGHS(path, "solver=simplex", "presolve=off", "simplex_iteration_limit=0")
			return o.reading, err
		})
		if err != nil {
			return err
		}
		row(e.Name, megabytes(path)/times[0], megabytes(path)/times[1])
		ratios = append(ratios, times[1]/times[0])
	}
	summarise("Reading MPS against HiGHS", ratios)
	return nil
}

func megabytes(path string) float64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return float64(info.Size()) / 1e6
}

func (c *comparison) reader(path string) contender {
	return func() (float64, error) {
		o, err := c.runSaddle("solve", path, "--time-limit=1ns")
		return o.reading, err
	}
}

func (c *comparison) readGrowth() error {
	paths := []string{filepath.Join(c.scratch, "small.mps"), filepath.Join(c.scratch, "large.mps")}
	var memory [2]float64
	for k, nonzeros := range []int{1_000_000, 10_000_000} {
		m, _ := corpus.LP(1, nonzeros)
		if _, err := lpio.WriteFile(paths[k], m); err != nil {
			return err
		}
		o, err := c.runSaddle("solve", paths[k], "--time-limit=1ns")
		if memory[k] = o.megabytes; err != nil {
			return err
		}
	}
	times, err := race(5, c.reader(paths[0]), c.reader(paths[1]))
	if err != nil {
		return err
	}
	header("generated MPS, MB", "seconds", "peak MB")
	for k, path := range paths {
		row(megabytes(path), times[k], memory[k])
	}
	summarise("Time for ten times the nonzeros", []float64{times[1] / times[0]})
	summarise("Memory for ten times the nonzeros", []float64{memory[1] / memory[0]})
	return nil
}
