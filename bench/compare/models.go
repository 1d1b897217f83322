package main

import (
	"os"
	"os/exec"
	"path/filepath"

	"github.com/saddle/saddle/internal/testkit/corpus"
)

// models times LASSO, the SVM and denoising. All their peers are in Python, so a script runs the race.
func (c *comparison) models() error {
	entries, err := corpus.Sets("models")
	if err != nil {
		return err
	}
	interpreter, err := python("celer, skglm, skimage")
	if err != nil {
		return err
	}
	command := oneThread(exec.Command(interpreter, filepath.Join(peersFolder, "fits.py"), filepath.Dir(entries[0].Path), c.scratch))
	command.Env = append(command.Env, "SADDLE_EXECUTABLE="+c.saddle, "PYTHONPATH=python")
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	return command.Run()
}
