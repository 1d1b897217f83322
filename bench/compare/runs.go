package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
)

// runs times runs of related QPs from Python, beside the best of three solvers that are kept warm too.
func (c *comparison) runs() error {
	interpreter, err := python("scipy, osqp, qpalm, piqp")
	if err != nil {
		return err
	}
	command := oneThread(exec.Command(interpreter, filepath.Join(peersFolder, "runs.py")))
	command.Env = append(command.Env, "SADDLE_EXECUTABLE="+c.saddle, "PYTHONPATH=python")
	printed, err := output(command)
	if err != nil {
		return err
	}
	header("ms for 40 solves", "saddle", "best peer", "which is", "speed-up")
	var ratios []float64
	for line := range strings.Lines(printed) {
		var name, peer string
		var ours, theirs float64
		if _, err := fmt.Sscan(line, &name, &ours, &theirs, &peer); err != nil {
			return fmt.Errorf("runs.py has printed %q: %w", line, err)
		}
		ratios = append(ratios, theirs/ours)
		row(name, 1e3*ours, 1e3*theirs, peer, theirs/ours)
	}
	summarise("Over the best peer", ratios)
	return nil
}
