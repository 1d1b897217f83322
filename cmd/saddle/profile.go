package main

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"runtime/pprof"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/internal/files/atomicfile"
)

// profiles are the pprof files that a command writes.
type profiles struct {
	cpuPath, memoryPath string
	cpu                 bytes.Buffer
	running             bool
}

func (p *profiles) register(root *cobra.Command) {
	root.PersistentFlags().StringVar(&p.cpuPath, "cpuprofile", "", "write a pprof CPU profile to `FILE`")
	root.PersistentFlags().StringVar(&p.memoryPath, "memprofile", "", "write a pprof allocation profile to `FILE`")
}

// start begins the profiles. Those of an MPI rank other than 0 have its number after their names.
func (p *profiles) start(rank int) (err error) {
	for _, path := range []*string{&p.cpuPath, &p.memoryPath} {
		if *path != "" && rank > 0 {
			*path += "." + strconv.Itoa(rank)
		}
		if *path != "" && err == nil {
			err = atomicfile.Check(*path)
		}
	}
	if p.memoryPath == "" {
		runtime.MemProfileRate = 0 // its first samples take as long as some pivots
	}
	if p.cpuPath != "" && err == nil {
		err = pprof.StartCPUProfile(&p.cpu)
	}
	p.running = err == nil
	return err
}

func (p *profiles) stop() (err error) {
	if p.running && p.cpuPath != "" {
		pprof.StopCPUProfile()
		err = atomicfile.Write(p.cpuPath, func(w io.Writer) error {
			_, err := p.cpu.WriteTo(w)
			return err
		})
	}
	if p.running && p.memoryPath != "" {
		runtime.GC() // the profile is as of the last collection
		err = errors.Join(err, atomicfile.Write(p.memoryPath, func(w io.Writer) error { return pprof.Lookup("allocs").WriteTo(w, 0) }))
	}
	return err
}
