package main

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/saddle/saddle/internal/testkit/audit"
)

const (
	testdata = "../../testdata/"
	bakery   = testdata + "bakery.lp"
)

type outcome struct {
	code           int
	stdout, stderr string
}

func saddleWith(ctx context.Context, stdin io.Reader, args ...string) outcome {
	var stdout, stderr bytes.Buffer
	code := run(ctx, args, stdin, &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// saddle runs a command line that must end with the exit code.
func saddle(t *testing.T, code int, args ...string) outcome {
	t.Helper()
	o := saddleWith(t.Context(), nil, args...)
	if o.code != code {
		t.Fatalf("saddle %v: %+v, want the exit code %d", args, o, code)
	}
	return o
}

func decode[T any](t *testing.T, text string) (object T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &object); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return object
}

func scratch(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contents(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func wantText(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("no %q in:\n%s", part, got)
		}
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	data := scratch(t, "d.csv", "a,y\n1,2\n")
	for _, c := range []struct {
		code       int
		args, want string
	}{
		{2, "solv", "solve"},
		{2, "solve", "MODEL is missing"},
		{2, "solve MODEL MODEL", "too many"},
		{2, "solve MODEL --tol -1", "--tol"},
		{2, "solve MODEL --time-limit soon", "duration"},
		{2, "solve MODEL --max-iters 1.5", "whole number"},
		{2, "solve MODEL --maximize --minimize", "maximize"},
		{2, "solve MODEL --solution x.txt", ".json or .csv"},
		{2, "trace MODEL --method newton", "admm, ladmm, pdhg, ppm"},
		{2, "trace MODEL --plot x.gif", ".svg"},
		{2, "lasso DATA", "lambda"},
		{2, "lasso DATA --lambda -1", "positive"},
		{2, "lasso DATA --lambda 1 --solution DATA", "would replace the input"},
		{2, "convert MODEL x.txt", ".mps"},
		{2, "denoise DATA x.gif --lambda 1", ".png"},
		{1, "solve absent.mps", "absent.mps"},
		{1, "solve absent.mps --solution absent/x.json", "cannot write absent/x.json"},
		{1, "solve MODEL --warm-start DATA", "not a JSON solution"},
		{1, "solve MODEL --max-dimension 2", "over the limit of 2; --max-dimension raises it"},
		{1, "trace MODEL --step 1", "τσ‖A‖²"},
		{1, "svm DATA --lambda 1", "single class"},
	} {
		o := saddle(t, c.code, strings.Fields(strings.NewReplacer("MODEL", bakery, "DATA", data).Replace(c.args))...)
		if wantText(t, o.stderr, c.want); o.stdout != "" {
			t.Errorf("%s prints %q", c.args, o.stdout)
		}
	}
}

func publicCommands() []*cobra.Command {
	return slices.DeleteFunc(new(app).rootCommand().Commands(), func(c *cobra.Command) bool { return c.Hidden })
}

func TestHelpAndCompletion(t *testing.T) {
	for _, command := range publicCommands() {
		wantText(t, saddle(t, 0, command.Name(), "--help").stdout, "Examples:", "saddle "+command.Name())
	}
	wantText(t, saddle(t, 0, "completion", "bash").stdout, "__start_saddle")
	wantText(t, saddle(t, 0, "__complete", "trace", "m", "--method", "").stdout, "ladmm")
	commit = "c0ffee"
	defer func() { commit = "" }()
	wantText(t, saddle(t, 0, "--version").stdout, "commit c0ffee")
}

func TestFlagsAreKept(t *testing.T) {
	var lines []string
	for _, command := range publicCommands() {
		command.InheritedFlags() // merges them in
		command.Flags().VisitAll(func(f *pflag.Flag) {
			lines = append(lines, strings.TrimSpace("saddle "+command.Name()+" --"+f.Name+" "+f.DefValue))
		})
	}
	audit.Promises(t, testdata+"flags.txt", lines)
}

func TestProfilesAreWritten(t *testing.T) {
	cpu, memory := scratch(t, "cpu", ""), scratch(t, "memory", "")
	saddle(t, 0, "info", "--cpuprofile", cpu, "--memprofile", memory)
	wantText(t, contents(t, cpu), "\x1f\x8b")
	wantText(t, contents(t, memory), "\x1f\x8b")
}

func TestInfo(t *testing.T) {
	wantText(t, saddle(t, 0, "info", bakery).stdout, "backend: ", "sense: maximise", "nonzeros: 8", "costs: 15 to 32")
	o := saddleWith(t.Context(), strings.NewReader("%%MatrixMarket matrix array real general\n2 1\n1e-8\n1e8\n"), "info", "-", "--json")
	wantText(t, o.stdout, `"rows": 2`, `"columns": 1`, `"max": 100000000`)
	wantText(t, o.stderr, "extreme")
}
