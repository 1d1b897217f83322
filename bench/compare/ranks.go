package main

import (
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

const rankNonzeros = 50_000_000

// ranks measures a generated LP under Open MPI: a step on two ranks, and the memory of four.
func (c *comparison) ranks() error {
	command, steps := filepath.Join(c.scratch, "saddle-mpi"), filepath.Join(c.scratch, "ranks")
	if errors.Join(exec.Command("pkg-config", "ompi-c").Run(), exec.Command(gnuTime, "true").Run()) != nil {
		return missing{"Open MPI and GNU time"}
	}
	for binary, source := range map[string]string{command: "./cmd/saddle", steps: "./bench/ranks"} {
		if _, err := output(exec.Command("go", "build", "-tags", "mpi", "-o", binary, source)); err != nil {
			return err
		}
	}
	var two, one float64
	out, err := output(mpirun(2, steps, fmt.Sprint("-nonzeros=", rankNonzeros)))
	if err == nil {
		_, err = fmt.Sscan(out, &two, &one)
	}
	if err != nil {
		return err
	}
	fmt.Printf("A step takes %.0f ms on one rank and %.0f ms on two: %.2f×\n\n", 1e3*one, 1e3*two, one/two)
	return c.weighRanks(command)
}

func mpirun(size int, program ...string) *exec.Cmd {
	return exec.Command("mpirun", append([]string{"--allow-run-as-root", "--oversubscribe", "--bind-to", "hwthread:overload-allowed", "-n", fmt.Sprint(size)}, program...)...)
}

// weighRanks reads the LP from a file, iterates until there is a working set, and saves the point.
func (c *comparison) weighRanks(command string) error {
	path := filepath.Join(c.scratch, "generated.mps")
	err := atomicfile.Write(path, func(w io.Writer) error {
		m, _ := corpus.LP(1, rankNonzeros)
		_, err := lpio.Write(w, m, lpio.MPS)
		return err
	})
	if debug.FreeOSMemory(); err != nil {
		return err
	}
	header("ranks", "reading, s", "peak MB of rank 0", "of the largest other", "most, % of one process's")
	var one solfile.Summary
	var whole float64
	for _, size := range []int{1, 4} {
		s, megabytes, err := c.runRanks(size, command, "solve", path, "--tol=0", "--threads=1", "--max-iters=130", "--json", "--quiet", "--solution", path+".json")
		if size == 1 && err == nil {
			one, whole = s, megabytes[0]
		}
		if err = errors.Join(err, agree(fmt.Sprint(size, " ranks"), float64(s.Objective), float64(one.Objective), 1e-2)); err != nil {
			return err
		}
		row(size, float64(s.ReadSeconds), megabytes[0], slices.Max(append(megabytes[1:], 0)), 100*slices.Max(megabytes)/whole)
	}
	return nil
}

// runRanks returns a job's summary, and the peak memory of each rank. One rank runs without MPI.
func (c *comparison) runRanks(size int, program ...string) (s solfile.Summary, megabytes []float64, err error) {
	report := filepath.Join(c.scratch, "memory")
	line := append([]string{"sh", "-c", `exec ` + gnuTime + ` -q -f%M -o "$0${OMPI_COMM_WORLD_RANK:-0}" "$@"`, report}, program...)
	command := oneThread(exec.Command(line[0], line[1:]...))
	if size > 1 {
		command = mpirun(size, line...)
	}
	if s, err = summaryOf(command); err != nil {
		return s, nil, err
	}
	for rank := range size {
		megabytes = append(megabytes, peak(fmt.Sprint(report, rank)))
	}
	return s, megabytes, nil
}
