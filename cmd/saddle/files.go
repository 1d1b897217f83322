package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/atomicfile"
	"github.com/saddle/saddle/internal/files/solfile"
)

// limitFlags gives the flag for each limit in input.Options.
var limitFlags = map[string]string{
	"MaxDimension": "max-dimension", "MaxNonzeros": "max-nonzeros", "MaxToken": "max-token", "MaxPixels": "max-pixels",
	"MaxIdle": "max-idle",
}

func (a *app) textLimitFlags(command *cobra.Command) {
	l, flags := &a.limits, command.Flags()
	l.MaxDimension, l.MaxNonzeros, l.MaxToken = input.DefaultMaxDimension, input.DefaultMaxNonzeros, input.DefaultMaxToken
	flags.Var(count(&l.MaxDimension, 1), limitFlags["MaxDimension"], "refuse input with over `N` rows or columns")
	flags.Var(count(&l.MaxNonzeros, 1), limitFlags["MaxNonzeros"], "refuse input with over `N` nonzeros")
	flags.Var(count(&l.MaxToken, 1), limitFlags["MaxToken"], "refuse input with a name or number of over `N` bytes")
	l.MaxIdle = input.DefaultMaxIdle
	flags.Var(count(&l.MaxIdle, 1), limitFlags["MaxIdle"], "refuse input that adds no row, column or entry for over `N` bytes")
}

// reader is the shape of the library's readers.
type reader[T any] func(io.Reader, *input.Options) (T, []input.Warning, error)

// unwarned adapts a reader that has no warnings.
func unwarned[T any](read func(io.Reader, *input.Options) (T, error)) reader[T] {
	return func(r io.Reader, options *input.Options) (T, []input.Warning, error) {
		content, err := read(r, options)
		return content, nil, err
	}
}

// load reads a file, or standard input for -, and prints the warnings. It returns
// as soon as ctx is done, even from a read that blocks, unless other ranks are waiting for that.
func load[T any](ctx context.Context, a *app, path string, read reader[T]) (T, error) {
	var content, none T
	var warnings []input.Warning
	done, meter := make(chan error, 1), a.newReadMeter(displayName(path))
	defer meter.end()
	go func() {
		options := a.limits
		options.Name = displayName(path)
		done <- a.open(path, func(r io.Reader) (err error) {
			content, warnings, err = read(meter.watch(ctx, r), &options)
			return err
		})
	}()
	abandon := ctx.Done()
	if a.job.world != nil {
		abandon = nil
	}
	for {
		select {
		case <-abandon:
			return none, ctx.Err()
		case <-meter.due():
			meter.show()
		case err := <-done:
			if meter.end(); err != nil && ctx.Err() != nil {
				return none, ctx.Err()
			}
			a.warn(warnings)
			return content, err
		}
	}
}

func (a *app) open(path string, use func(io.Reader) error) error {
	if path == "-" {
		return use(a.stdin)
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(use(f), f.Close())
}

func displayName(path string) string {
	if path == "-" {
		return "stdin"
	}
	return path
}

func (a *app) warn(warnings []input.Warning) {
	for _, w := range warnings {
		a.say("warning: %v", w)
	}
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkOutput reports, before long work, a target that cannot be written or that
// is one of the inputs.
func checkOutput(path string, inputs ...string) error {
	if target, err := os.Stat(path); err == nil {
		for _, in := range inputs {
			if source, err := os.Stat(in); err == nil && os.SameFile(source, target) {
				return usagef("writing %s would replace the input", path)
			}
		}
	}
	return atomicfile.Check(path)
}

// solutionPath is the value of --solution, and is empty if there is none.
type solutionPath string

func (p *solutionPath) register(command *cobra.Command) {
	command.Flags().StringVar((*string)(p), "solution", "", "save the solution to a .json or .csv `FILE`, or as JSON to standard output for -")
	cobra.CheckErr(command.MarkFlagFilename("solution", "json", "csv"))
}

func (p solutionPath) check(inputs ...string) error {
	switch kind := extension(string(p)); {
	case p == "" || p == "-":
		return nil
	case kind != ".json" && kind != ".csv":
		return usagef("cannot tell the format of %s: end it in .json or .csv", p)
	}
	return checkOutput(string(p), inputs...)
}

// save writes the file, if one is wanted. If that takes standard output, the summary moves
// to standard error.
func (p solutionPath) save(a *app, f *solfile.File) error {
	switch out := a.stdout; p {
	case "":
		return nil
	case "-":
		a.stdout = a.stderr
		return f.WriteJSON(out)
	}
	if extension(string(p)) == ".csv" {
		return atomicfile.Write(string(p), f.WriteCSV)
	}
	return atomicfile.Write(string(p), f.WriteJSON)
}
