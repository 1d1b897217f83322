package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// runs times runs of related models from Python, beside peers that are kept warm too.
func (c *comparison) runs() error {
	if err := c.timeRuns("40 QPs", "scipy, osqp, qpalm, piqp", "runs.py"); err != nil {
		return err
	}
	entries, err := c.matching("metabolic")
	if err != nil {
		return err
	}
	var files []string
	for _, e := range entries {
		files = append(files, e.Path)
	}
	for _, run := range []string{"knock-outs", "fluxes"} {
		if err := c.timeRuns("100 "+run, "scipy, highspy", "fluxes.py", append([]string{run}, files...)...); err != nil {
			return err
		}
	}
	return nil
}

// timeRuns prints the table of a script, which gives a line that starts with "run" for each.
func (c *comparison) timeRuns(title, modules, script string, arguments ...string) error {
	interpreter, err := python(modules)
	if err != nil {
		return err
	}
	command := oneThread(exec.Command(interpreter, append([]string{filepath.Join(peersFolder, script)}, arguments...)...))
	command.Env = append(command.Env, "SADDLE_EXECUTABLE="+c.saddle, "PYTHONPATH=python")
	printed, err := output(command)
	if err != nil {
		return err
	}
	fmt.Println()
	header("ms for "+title, "saddle", "best peer", "which is", "speed-up")
	var ratios []float64
	for line := range strings.Lines(printed) {
		line, isRun := strings.CutPrefix(line, "run ")
		if !isRun {
			continue // a peer's banner
		}
		var name, peer string
		var ours, theirs float64
		if _, err := fmt.Sscan(line, &name, &ours, &theirs, &peer); err != nil {
			return fmt.Errorf("%s has printed %q: %w", script, line, err)
		}
		ratios = append(ratios, theirs/ours)
		row(name, 1e3*ours, 1e3*theirs, peer, theirs/ours)
	}
	summarise("Over the best peer", ratios)
	return nil
}
