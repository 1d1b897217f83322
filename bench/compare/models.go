package main

import (
	"os"
	"os/exec"
	"path/filepath"

	"github.com/saddle/saddle/internal/testkit/corpus"
)

// models times LASSO, the SVM and denoising. All their peers are in Python, so a script runs the race.
func (c *comparison) models() error { return c.race("fits.py", "celer, skglm, skimage", c.scratch) }

// imaging does the same for sums of terms.
func (c *comparison) imaging() error { return c.race("imaging.py", "pyproximal, pylops, skimage") }

// race runs a script, which needs some modules, on the corpus's models.
func (c *comparison) race(script, modules string, arguments ...string) error {
	entries, err := corpus.Sets("models")
	if err != nil {
		return err
	}
	interpreter, err := python(modules)
	if err != nil {
		return err
	}
	arguments = append([]string{filepath.Join(peersFolder, script), filepath.Dir(entries[0].Path)}, arguments...)
	command := oneThread(exec.Command(interpreter, arguments...))
	command.Env = append(command.Env, "SADDLE_EXECUTABLE="+c.saddle, "PYTHONPATH=python")
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	return command.Run()
}
