package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/saddle/saddle/internal/files/atomicfile"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

// outcome is what a solver's process reported.
type outcome struct {
	solved     bool
	finished   bool
	infeasible bool // as the solver claims
	objective  float64
	iterations int
	// seconds covers set-up and iterating, and not reading.
	seconds, setup, reading float64
	megabytes               float64 // at the peak; NaN without GNU time
}

// charged returns the seconds that count, which for a miss are the limit.
func (o outcome) charged(limit float64) float64 {
	if !o.solved {
		return limit
	}
	return min(o.seconds, limit)
}

func (o outcome) shown() float64 {
	if !o.solved {
		return math.NaN()
	}
	return o.seconds
}

// checked counts a wrong objective as a miss, where the right one is known. An infeasible model is solved by saying so.
func (o outcome) checked(e corpus.Entry, name string, agreement float64) outcome {
	if e.Fields["status"] == "infeasible" {
		o.solved = o.infeasible
	}
	if want := e.Number("objective"); o.solved && !math.IsNaN(want) {
		if err := agree(name, o.objective, want, agreement); err != nil {
			o.solved = false
			log.Printf("%s counts as a miss: %v", e.Name, err)
		}
	}
	return o
}

// shift is added to times, so that the smallest LPs do not decide a mean.
const shift = 0.02

// speedUps collects how much faster one outcome is than another. Where both miss there is no ratio.
type speedUps []float64

func (s *speedUps) add(ours, theirs outcome, limit float64) {
	if ours.solved || theirs.solved {
		*s = append(*s, (theirs.charged(limit)+shift)/(ours.charged(limit)+shift))
	}
}

// A rival solves within a time limit.
type rival func(limit float64) (outcome, error)

// best returns the fastest outcome that is right. Each rival gets only the time that would beat those before it.
func best(e corpus.Entry, limit, agreement float64, fastest outcome, rivals ...rival) (outcome, error) {
	for k, run := range rivals {
		o, err := run(fastest.charged(limit) + shift)
		if err != nil {
			return o, err
		}
		if o = o.checked(e, fmt.Sprint("rival ", k+1), agreement); o.charged(limit) < fastest.charged(limit) {
			fastest = o
		}
	}
	return fastest, nil
}

func (c *comparison) highs(model, solver string, options ...string) rival {
	return func(limit float64) (outcome, error) {
		for ; ; limit *= 2 {
			o, err := c.runHiGHS(model, append(options, "solver="+solver, fmt.Sprint("time_limit=", limit))...)
			if !errors.Is(err, errSlowRead) {
				return o, err
			}
		}
	}
}

// errSlowRead says that HiGHS's limit, which it applies to reading too, was too short for that.
var errSlowRead = errors.New("HiGHS ran out of time while reading")

// unpack writes a corpus file uncompressed, and returns its path.
func (c *comparison) unpack(e corpus.Entry) (string, error) {
	f, err := os.Open(e.Path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	path := filepath.Join(c.scratch, "model.mps")
	return path, atomicfile.Write(path, func(w io.Writer) error {
		plain, err := text.Decompress(f)
		if err == nil {
			_, err = io.Copy(w, plain)
		}
		return err
	})
}

const gnuTime = "/usr/bin/time"

// weighed returns the command under GNU time, if that is present, and the function
// that then gives its peak memory. A child's own account would start from ours.
func (c *comparison) weighed(name string, args ...string) (*exec.Cmd, func() float64) {
	report := filepath.Join(c.scratch, "memory")
	if exec.Command(gnuTime, "-f%M", "-o", report, "true").Run() != nil {
		return oneThread(exec.Command(name, args...)), func() float64 { return float64(solfile.Unknown) }
	}
	return oneThread(exec.Command(gnuTime, append([]string{"-q", "-f%M", "-o", report, name}, args...)...)), func() float64 { return peak(report) }
}

// peak returns the megabytes in a report of GNU time's.
func peak(report string) float64 {
	content, _ := os.ReadFile(report)
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(string(content)), 64)
	if err != nil {
		return float64(solfile.Unknown)
	}
	return kilobytes / 1024
}

// summaryOf runs saddle, and decodes its JSON.
func summaryOf(command *exec.Cmd) (s solfile.Summary, err error) {
	out, runErr := output(command) // a limit gives an exit code too
	if err := json.Unmarshal([]byte(out), &s); err != nil {
		return s, errors.Join(runErr, err)
	}
	return s, nil
}

func (c *comparison) runSaddle(args ...string) (outcome, error) {
	command, megabytes := c.weighed(c.saddle, append(args, "--json", "--quiet")...)
	s, err := summaryOf(command)
	if err != nil {
		return outcome{}, err
	}
	return outcome{
		solved: s.Status == "optimal", infeasible: s.Status == "infeasible", finished: s.Stages != nil && s.Finish != nil, objective: float64(s.Objective), iterations: s.Iterations, megabytes: megabytes(),
		seconds: float64(s.SetupSeconds + s.SolveSeconds), setup: float64(s.SetupSeconds), reading: float64(s.ReadSeconds),
	}, nil
}

// runHiGHS runs HiGHS on one thread, with options as its options file has them.
// Its reading time runs from its last line about options to its first about the model.
func (c *comparison) runHiGHS(model string, options ...string) (o outcome, err error) {
	highs, err := exec.LookPath(cmp.Or(os.Getenv("HIGHS"), "highs"))
	if err != nil {
		return o, missing{"HiGHS; set HIGHS or put highs on PATH"}
	}
	path := filepath.Join(c.scratch, "options")
	if err := os.WriteFile(path, []byte(strings.Join(append(options, "threads=1", "solve_relaxation=true"), "\n")+"\n"), 0o600); err != nil {
		return o, err
	}
	command, megabytes := c.weighed(highs, "--options_file", path, model)
	command.Dir = c.scratch // it leaves a log
	out, err := command.StdoutPipe()
	if err != nil {
		return o, err
	}
	if err := command.Start(); err != nil {
		return o, err
	}
	fields := map[string]string{}
	for lines, began := bufio.NewScanner(out), time.Now(); lines.Scan(); {
		if line := lines.Text(); strings.HasPrefix(line, "Set option") {
			began = time.Now()
		} else if o.reading == 0 && strings.Contains(line, " rows; ") {
			o.reading = time.Since(began).Seconds()
		} else if key, value, ok := strings.Cut(line, ":"); ok {
			fields[strings.Join(strings.Fields(key), " ")] = strings.TrimSpace(value)
		}
	}
	waitErr := command.Wait() // a limit gives an exit code too
	if fields["ERROR"] == "Parser reached timeout" {
		return o, errSlowRead
	}
	if o.seconds, err = strconv.ParseFloat(fields["HiGHS run time"], 64); err != nil {
		return o, errors.Join(fmt.Errorf("HiGHS gave no run time for %s", model), waitErr)
	}
	o.iterations, _ = strconv.Atoi(fields["PDLP iterations"]) // other solvers have none
	if o.solved, o.megabytes = fields["Model status"] == "Optimal", megabytes(); o.solved {
		o.objective, err = strconv.ParseFloat(fields["Objective value"], 64)
	}
	return o, err
}
