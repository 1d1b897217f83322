package main

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/saddle/saddle/internal/testkit/corpus"
)

// cones times cone programs beside Clarabel and ECOS, and then weighs the largest beside Clarabel.
func (c *comparison) cones() error {
	for name, value := range map[string]string{"SADDLE_EXECUTABLE": c.saddle, "PYTHONPATH": "python"} {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	k := contest{[][]string{{"cones"}, {"exponential"}}, "conic.py", "clarabel, ecos", []string{"clarabel", "ecos"}, 20, 1e-4}
	if err := c.hold(k); err != nil {
		return err
	}
	return c.weighLargest(k)
}

// weighLargest prints the peak memory on the three models with the most nonzeros. Each solver's is counted from its peak
// on a tiny model, which leaves out Python's own.
func (c *comparison) weighLargest(k contest) error {
	entries, err := c.matching(slices.Concat(k.groups...)...)
	if err != nil {
		return err
	}
	slices.SortFunc(entries, func(a, b corpus.Entry) int { return cmp.Compare(b.Number("nonzeros"), a.Number("nonzeros")) })
	ourIdle, theirIdle, err := c.conicPeaks(k, "testdata/cones.cbf")
	if err != nil {
		return err
	}
	fmt.Println()
	header("peak MB, over that on a tiny model", "saddle", "Clarabel", "ratio")
	for _, e := range entries[:min(3, len(entries))] {
		path, err := c.unpack(e)
		if err != nil {
			return err
		}
		ours, theirs, err := c.conicPeaks(k, path)
		if err != nil {
			return fmt.Errorf("%s: %w", e.Name, err)
		}
		ours, theirs = ours-ourIdle, theirs-theirIdle
		row(e.Name, ours, theirs, ours/theirs)
	}
	return nil
}

// conicPeaks returns the megabytes of saddle and of Clarabel on a model. Clarabel starts from arrays that another process
// has made, while saddle reads the file.
func (c *comparison) conicPeaks(k contest, model string) (ours, theirs float64, err error) {
	interpreter, err := python(k.modules)
	if err != nil {
		return 0, 0, err
	}
	script, arrays := filepath.Join(peersFolder, k.script), filepath.Join(c.scratch, "arrays")
	if _, err := output(exec.Command(interpreter, script, "save", model, arrays)); err != nil {
		return 0, 0, err
	}
	clarabel, megabytes := c.weighed(interpreter, script, "load", arrays)
	if _, err := output(clarabel); err != nil {
		return 0, 0, err
	}
	theirs = megabytes()
	o, err := c.runSaddle("solve", model, "--threads=1", fmt.Sprint("--time-limit=", k.limit))
	return o.megabytes, theirs, err
}
