package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/lp/mpi"
)

// A job is the MPI job that this process belongs to. Its zero value is none. Rank 0 reads, prints, saves
// and gives the exit code: mpirun would stop it as soon as any other rank failed.
type job struct {
	rank, size int
	world      mpi.World // nil unless the ranks work together
}

// launchers lists the variables in which Open MPI, MPICH and Slurm describe a job.
var launchers = []struct{ rank, size string }{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
	{"PMI_RANK", "PMI_SIZE"},
	{"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
}

func findJob() job {
	for _, names := range launchers {
		rank, rankErr := strconv.Atoi(os.Getenv(names.rank))
		size, sizeErr := strconv.Atoi(os.Getenv(names.size))
		if rankErr == nil && sizeErr == nil && os.Getenv("SADDLE_MPI") != "off" {
			return job{rank: rank, size: size}
		}
	}
	return job{}
}

// runInJob is execute for a process that mpirun has started.
func (a *app) runInJob(ctx context.Context) int {
	command, _, _ := a.rootCommand().Find(a.args)
	if name := command.Name(); name != "solve" {
		if a.job.rank == 0 && a.job.size > 1 && command.RunE != nil && name != "serve" {
			a.say("warning: only solve shares its work, so each of the %d ranks runs %s on its own", a.job.size, name)
		}
		return a.execute(ctx)
	}
	if a.job.rank > 0 {
		a.stdout, a.stderr = io.Discard, io.Discard
	}
	code := a.solveInJob(ctx, command)
	if a.job.rank > 0 {
		return exitSolved
	}
	return code
}

func (a *app) solveInJob(ctx context.Context, command *cobra.Command) int {
	ctx, stop := notifyForwarded(ctx)
	defer stop()
	world, err := mpi.Join()
	switch {
	case errors.Is(err, mpi.ErrNotLinked) && a.job.size == 1:
		return a.execute(ctx)
	case errors.Is(err, mpi.ErrNotLinked):
		err = fmt.Errorf("this build has no MPI, so each of the %d ranks would solve the whole model. Install it with -tags mpi, or set SADDLE_MPI=off if that is what you want", a.job.size)
	case err == nil && world.Size() != a.job.size:
		err = errors.Join(errors.New("the ranks cannot find each other: mpirun must be that of the MPI library which saddle was built with"), world.Close())
	}
	if err != nil {
		return a.fail(command, err)
	}
	a.job.world = world
	code := a.execute(ctx)
	if err := world.Close(); err != nil {
		return a.fail(command, err)
	}
	return code
}

// leads reports whether this is the process that reads and writes files.
func (j *job) leads() bool { return j.world == nil || j.rank == 0 }

// agree returns, on every rank, the error of the first that has one.
func (j *job) agree(err error) error {
	if j.world == nil {
		return err
	}
	return ranks.New(j.world).Agree(err)
}

// solve is lp.Solve, on all the ranks if there are any.
func (j *job) solve(ctx context.Context, model *lp.Model, settings lp.Settings) (*lp.Solution, error) {
	if j.world == nil {
		return lp.Solve(ctx, model, &settings)
	}
	sharing := ranksOnSameCores(j.world, coreSet())
	if settings.Threads == 0 {
		settings.Threads = max(runtime.GOMAXPROCS(0)/sharing, 1)
	}
	return lp.SolvePart(ctx, j.world, model, &settings)
}

// ranksOnSameCores counts the ranks, this one included, that run on the same machine and cores. A rank that
// is pinned to cores of its own counts only itself.
func ranksOnSameCores(link lp.Link, cores string) int {
	host, _ := os.Hostname() // without names, all ranks count as neighbours
	own := sha256.Sum256([]byte(host + " " + cores))
	all := make([]byte, len(own)*link.Size())
	link.AllGather(all, own[:])
	return bytes.Count(all, own[:])
}

// coreSet describes the cores that this process may run on. It is empty where the system does not say.
func coreSet() string {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "Cpus_allowed_list:")
	cores, _, _ := strings.Cut(rest, "\n")
	return cores
}

// loadModel reads a model, or this rank's part of one.
func (a *app) loadModel(ctx context.Context, path string) (*lp.Model, error) {
	j := &a.job
	if j.world == nil {
		return load(ctx, a, path, lpio.Read)
	}
	opened := false
	read := func(r io.Reader, options *input.Options) (*lp.Model, []input.Warning, error) {
		opened = true
		if err := j.agree(nil); err != nil {
			return nil, nil, err
		}
		return lpio.ReadPart(j.world, r, options)
	}
	if !j.leads() {
		part, _, err := read(nil, &input.Options{Name: displayName(path)})
		return part, err
	}
	part, err := load(ctx, a, path, read)
	if !opened {
		return nil, j.agree(err)
	}
	return part, err
}
