// Compare measures saddle beside whichever peers are present, and prints Markdown.
// Run it with make compare, on an idle machine.
//
// Contenders take turns, so that a noisy machine slows all alike, and their
// answers must agree before their times count.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/kernels"
)

// comparison is what the sections share.
type comparison struct {
	scratch string // a temporary folder
	saddle  string // the command, freshly built
	match   *regexp.Regexp
	chart   string
}

type section struct {
	name string
	run  func(*comparison) error
}

var sections = []section{
	{"plain", (*comparison).plain}, {"mkl", (*comparison).mkl},
	{"products", (*comparison).products}, {"read", (*comparison).read}, {"solve", (*comparison).solve},
	{"threads", (*comparison).threads}, {"trace", (*comparison).trace}, {"scale", (*comparison).scale},
	{"models", (*comparison).models}, {"imaging", (*comparison).imaging}, {"stages", (*comparison).stages}, {"small", (*comparison).small},
	{"qp", (*comparison).qp}, {"cones", (*comparison).cones},
	{"edits", (*comparison).edits}, {"runs", (*comparison).runs}, {"ranks", (*comparison).ranks},
}

// missing says that a section lacks what it needs. The others still run.
type missing struct{ what string }

func (m missing) Error() string { return "missing: " + m.what }

func main() {
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	only := flag.String("only", strings.Join(names, ","), "the `sections` to run")
	match := flag.String("match", "", "take only the LPs whose names match this `regexp`")
	chart := flag.String("chart", "", "draw the times to solve in this `file`")
	flag.Parse()
	pattern, err := regexp.Compile(*match)
	if err == nil {
		err = (&comparison{match: pattern, chart: *chart}).run(strings.Split(*only, ","))
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (c *comparison) run(only []string) (err error) {
	backend, err := kernels.Backend()
	if err != nil {
		return err
	}
	if c.scratch, err = os.MkdirTemp("", "saddle-compare"); err != nil {
		return err
	}
	defer os.RemoveAll(c.scratch)
	c.saddle = filepath.Join(c.scratch, "saddle")
	build := exec.Command("go", "build", "-o", c.saddle, "./cmd/saddle")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if _, err := output(build); err != nil {
		return err
	}
	fmt.Println("backend:", backend)
	for _, name := range only {
		k := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if k < 0 {
			return fmt.Errorf("there is no section %q", name)
		}
		fmt.Printf("\n## %s\n\n", name)
		// Work in this process gets one core too, or the collector would use another.
		if runtime.GOMAXPROCS(1); name == "threads" || name == "plain" {
			runtime.SetDefaultGOMAXPROCS()
		}
		err := sections[k].run(c)
		if _, skipped := errors.AsType[missing](err); skipped || errors.Is(err, corpus.ErrUnset) {
			fmt.Println(err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// lps lists the LPs that the targets are measured on.
func (c *comparison) lps() ([]corpus.Entry, error) { return c.matching("kennington", "large") }

func (c *comparison) matching(sets ...string) ([]corpus.Entry, error) {
	entries, err := corpus.Sets(sets...)
	return slices.DeleteFunc(entries, func(e corpus.Entry) bool { return !c.match.MatchString(e.Name) }), err
}

// output runs a command, and puts what it said in any error.
func output(command *exec.Cmd) (string, error) {
	var stderr strings.Builder
	command.Stderr = &stderr
	out, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w: %s", filepath.Base(command.Path), err, stderr.String())
	}
	return string(out), err
}
