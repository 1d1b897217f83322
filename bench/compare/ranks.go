package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/saddle/saddle/internal/files/atomicfile"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/lpio"
)

// ranks reads a generated LP from a file and iterates on it, in one process and under Open MPI.
func (c *comparison) ranks() error {
	const nonzeros, iterations = 50_000_000, 400
	binary, path := filepath.Join(c.scratch, "saddle-mpi"), filepath.Join(c.scratch, "generated.mps")
	if exec.Command("go", "build", "-tags", "mpi", "-o", binary, "./cmd/saddle").Run() != nil || exec.Command(gnuTime, "true").Run() != nil {
		return missing{"Open MPI and GNU time"}
	}
	err := atomicfile.Write(path, func(w io.Writer) error {
		m, _ := corpus.LP(1, nonzeros)
		_, err := lpio.Write(w, m, lpio.MPS)
		return err
	})
	if debug.FreeOSMemory(); err != nil {
		return err
	}
	header("ranks", "reading, s", "set-up, s", "ms an iteration", "speed-up", "peak MB of rank 0", "of the largest other", "most, % of one process's")
	var one solfile.Summary
	var whole float64
	for _, size := range []int{1, 2, 4} {
		s, megabytes, err := c.runRanks(size, binary, "solve", path, "--tol=0", "--threads=1", "--presolve=never", fmt.Sprint("--max-iters=", iterations), "--json", "--quiet")
		if size == 1 && err == nil {
			one, whole = s, megabytes[0]
		}
		if err = errors.Join(err, agree(fmt.Sprint(size, " ranks"), float64(s.Objective), float64(one.Objective), 1e-3)); err != nil {
			return err
		}
		row(size, float64(s.ReadSeconds), float64(s.SetupSeconds), 1e3*float64(s.SolveSeconds)/iterations, float64(one.SolveSeconds/s.SolveSeconds),
			megabytes[0], slices.Max(append(megabytes[1:], 0)), 100*slices.Max(megabytes)/whole)
	}
	return nil
}

// runRanks returns a job's summary, and the peak memory of each rank. One rank runs without MPI.
func (c *comparison) runRanks(size int, program ...string) (s solfile.Summary, megabytes []float64, err error) {
	report := filepath.Join(c.scratch, "memory")
	line := append([]string{"sh", "-c", `exec ` + gnuTime + ` -q -f%M -o "$0${OMPI_COMM_WORLD_RANK:-0}" "$@"`, report}, program...)
	command := oneThread(exec.Command(line[0], line[1:]...))
	if size > 1 {
		command = exec.Command("mpirun", append([]string{"--allow-run-as-root", "--oversubscribe", "--bind-to", "hwthread:overload-allowed", "-n", fmt.Sprint(size)}, line...)...)
	}
	out, runErr := output(command) // a limit gives an exit code too
	if err := json.Unmarshal([]byte(out), &s); err != nil {
		return s, nil, errors.Join(runErr, err)
	}
	for rank := range size {
		megabytes = append(megabytes, peak(fmt.Sprint(report, rank)))
	}
	return s, megabytes, nil
}
