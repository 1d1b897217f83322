//go:build mpi && linux

package main

import (
	"bytes"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/mpirun"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

// jobs is the command, built as the manual says, and a generated model.
type jobs struct {
	binary, path string
	model        *lp.Model
	optimum      float64
}

func TestUnderMPI(t *testing.T) {
	j := jobs{binary: filepath.Join(t.TempDir(), "saddle")}
	if out, err := exec.Command("go", "build", "-tags", "mpi", "-o", j.binary, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	var file strings.Builder
	j.model, j.optimum = corpus.LP(1, 40_000)
	if _, err := lpio.Write(&file, j.model, lpio.MPS); err != nil {
		t.Fatal(err)
	}
	j.path = scratch(t, "model.mps", file.String())
	t.Run("solves", j.solves)
	t.Run("corpus", j.solvesTheCorpus)
	t.Run("bad input", j.refusesOnce)
	t.Run("signal", j.savesOnASignal)
	t.Run("network", j.survivesALostRank)
}

// finish runs a job that must end with the exit code.
func finish(t *testing.T, job *exec.Cmd, code int) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	job.Stdout, job.Stderr = &stdout, &stderr
	if err := job.Run(); job.ProcessState.ExitCode() != code {
		t.Fatalf("%v: %v, want the exit code %d: %s%s", job, err, code, &stdout, &stderr)
	}
	return outcome{code, stdout.String(), stderr.String()}
}

// checked reads a solution file, and checks its claim.
func checked(t *testing.T, m *lp.Model, path string) *lp.Solution {
	t.Helper()
	s, err := lpio.ReadSolution(strings.NewReader(contents(t, path)), nil)
	if err == nil {
		err = verify.Claim(m, s, 1e-6)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (j jobs) wantOptimum(t *testing.T, path string) *lp.Solution {
	t.Helper()
	s := checked(t, j.model, path)
	if s.Status != lp.Optimal || math.Abs(s.Objective-j.optimum) > 1e-4*math.Abs(j.optimum) {
		t.Fatalf("%+v, want the objective %v", s.Report, j.optimum)
	}
	return s
}

func (j jobs) solves(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "s.json")
	values := func(job *exec.Cmd, says string) []float64 {
		if o := finish(t, job, 0); strings.Count(o.stdout, "optimal") != 1 || !strings.Contains(o.stdout, says) {
			t.Errorf("the summary is %s", o.stdout)
		}
		return j.wantOptimum(t, saved).Values
	}
	line := []string{j.binary, "solve", j.path, "--solution", saved, "--presolve", "never", "--finish", "never"}
	earlier := values(exec.Command(line[0], line[1:]...), "")
	for k, size := range []int{1, 2, 3, 4, 4} {
		now := values(mpirun.Command(t, size, line...), strconv.Itoa(size)+", with no presolve and no finish")
		if (k == 0 || k == 4) && !slices.Equal(now, earlier) {
			t.Errorf("the run on %d ranks differs from the one before", size)
		}
		earlier = now
	}
	warm := finish(t, mpirun.Command(t, 3, j.binary, "solve", j.path, "--warm-start", saved, "--json"), 0)
	if s := decode[struct{ Iterations, Ranks, Nonzeros int }](t, warm.stdout); s.Iterations != 0 || s.Ranks != 3 || s.Nonzeros != j.model.A.NNZ() {
		t.Errorf("from the optimum: %+v", s)
	}
}

func (j jobs) solvesTheCorpus(t *testing.T) {
	for k, e := range corpus.Require(t, "kennington", "energy", "infeasible") {
		if !slices.Contains([]string{"cre-c", "ken-11", "osa-07", "pds-06", "genx-7", "tulipa-1-24h", "bgdbg1", "galenet", "mondou2"}, e.Name) {
			continue
		}
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			t.Fatal(err)
		}
		saved := filepath.Join(t.TempDir(), "s.json")
		finish(t, mpirun.Command(t, 2+k%3, j.binary, "solve", e.Path, "--solution", saved), map[string]int{"infeasible": 3}[e.Fields["status"]])
		if s := checked(t, m, saved); s.Status.String() != e.Fields["status"] {
			t.Errorf("%s is %v", e.Name, s.Status)
		}
	}
}

func (j jobs) refusesOnce(t *testing.T) {
	for _, c := range []struct {
		code int
		want string
		args []string
	}{
		{1, "no such file", []string{"missing.mps"}},
		{1, "bad.mps:4", []string{scratch(t, "bad.mps", "ROWS\n N o\nCOLUMNS\n x o nan\nENDATA\n")}},
		{1, "must be diagonal", []string{scratch(t, "q.lp", "Minimize\n [ x^2 + x*y + y^2 ] / 2\nSubject To\n x + y >= 1\nEnd\n")}},
		{1, "missing.json", []string{bakery, "--warm-start", "missing.json"}},
		{1, "not a directory", []string{bakery, "--solution", filepath.Join(bakery, "s.json")}},
		{2, "unknown flag", []string{bakery, "--nonsense"}},
		{2, "one process", []string{bakery, "--ranging"}},
	} {
		if o := finish(t, mpirun.Command(t, 3, append([]string{j.binary, "solve"}, c.args...)...), c.code); strings.Count(o.stderr, c.want) != 1 {
			t.Errorf("%v: got %q, want %q once", c.args, o.stderr, c.want)
		}
	}
}

// endless starts a solve that only a signal can end. Once it has a checkpoint, it returns that and rank 1's process.
func (j jobs) endless(t *testing.T, start func(program ...string) *exec.Cmd, flags ...string) (job *exec.Cmd, checkpoint string, second int) {
	folder := t.TempDir()
	checkpoint = filepath.Join(folder, "checkpoint.json")
	job = start(append([]string{
		"sh", "-c", `echo $$ > "$0/$OMPI_COMM_WORLD_RANK" && exec "$@"`, folder,
		j.binary, "solve", j.path, "--tol", "0", "--checkpoint", checkpoint, "--checkpoint-every", "0.1",
	}, flags...)...)
	if err := job.Start(); err != nil {
		t.Fatal(err)
	}
	for range 3000 {
		if content, err := os.ReadFile(checkpoint); err == nil && decode[struct{ Iterations int }](t, string(content)).Iterations > 500 {
			return job, checkpoint, decode[int](t, contents(t, filepath.Join(folder, "1")))
		}
		time.Sleep(20 * time.Millisecond)
	}
	t.Fatal("there is no checkpoint")
	return nil, "", 0
}

func (j jobs) savesOnASignal(t *testing.T) {
	for name, send := range map[string]func(job *exec.Cmd, second int) error{
		"SIGUSR1 to mpirun": func(job *exec.Cmd, _ int) error { return job.Process.Signal(syscall.SIGUSR1) },
		"Ctrl-C to mpirun":  func(job *exec.Cmd, _ int) error { return job.Process.Signal(syscall.SIGINT) },
		"SIGTERM to a rank": func(_ *exec.Cmd, second int) error { return syscall.Kill(second, syscall.SIGTERM) },
	} {
		saved := filepath.Join(t.TempDir(), "s.json")
		job, _, second := j.endless(t, func(program ...string) *exec.Cmd { return mpirun.Command(t, 2, program...) }, "--solution", saved)
		if err := send(job, second); err != nil || job.Wait() == nil {
			t.Fatalf("%s: %v, and %v", name, err, job.ProcessState)
		}
		if s := checked(t, j.model, saved); s.Status != lp.Interrupted || len(s.Values) != len(j.model.Cost) || !(s.Gap < 1e-3) {
			t.Errorf("%s: %+v", name, s.Report)
		}
	}
}

func (j jobs) survivesALostRank(t *testing.T) {
	network, saved := mpirun.NewNetwork(t), filepath.Join(t.TempDir(), "s.json")
	finish(t, network.Command(j.binary, "solve", j.path, "--solution", saved), 0)
	cold := j.wantOptimum(t, saved)

	job, checkpoint, second := j.endless(t, network.Command)
	if err := syscall.Kill(second, syscall.SIGKILL); err != nil || job.Wait() == nil || job.ProcessState.ExitCode() != 128+int(syscall.SIGKILL) {
		t.Fatalf("%v, and the job ends with %v", err, job.ProcessState)
	}
	finish(t, network.Command(j.binary, "solve", j.path, "--warm-start", checkpoint, "--solution", saved), 0)
	if resumed := j.wantOptimum(t, saved); resumed.Iterations >= cold.Iterations {
		t.Errorf("%d iterations from the checkpoint, and %d without", resumed.Iterations, cold.Iterations)
	}
	for host := range 2 {
		if sent, strayed := network.Traffic(host); sent < 1000*cold.Iterations || strayed > 0 {
			t.Errorf("host %d sent %d bytes to the other, and %d packets elsewhere", host, sent, strayed)
		}
	}
}
