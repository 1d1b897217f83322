package main

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/saddle/saddle/sparse"
)

// A peer multiplies in a process of its own. Its argument is a file of little-endian
// int64 and float64 values: rows, columns, nonzeros, the three CSR arrays, and x.
// For each count on its standard input it forms one product to warm the cache, and
// then that many. It prints the seconds for one, and the norm of the result.
type peer struct {
	name    string
	command []string
}

const peersFolder = "bench/peers"

// productPeers builds the peers that it can, and names the rest.
func (c *comparison) productPeers() (peers []peer) {
	add := func(name string, err error, command ...string) {
		if err != nil {
			fmt.Printf("%v\n\n", missing{name})
		} else {
			peers = append(peers, peer{name, command})
		}
	}
	eigen, bowman := filepath.Join(c.scratch, "eigen"), filepath.Join(c.scratch, "bowman")
	add("Eigen", exec.Command("c++", "-O3", "-march=native", "-DNDEBUG", "-I/usr/include/eigen3", "-o", eigen, peersFolder+"/eigen.cpp").Run(), eigen)
	interpreter, err := python("scipy")
	add("SciPy", err, interpreter, peersFolder+"/scipy_product.py")
	add("james-bowman/sparse", exec.Command("go", "build", "-C", peersFolder+"/bowman", "-o", bowman).Run(), bowman)
	return peers
}

var interpreters = map[string]string{}

// python returns an interpreter that has the modules. Debian's packages belong to
// the system's.
func python(modules string) (string, error) {
	if interpreter, known := interpreters[modules]; known {
		return interpreter, nil
	}
	for _, interpreter := range []string{"python3", "/usr/bin/python3"} {
		if exec.Command(interpreter, "-c", "import "+modules).Run() == nil {
			interpreters[modules] = interpreter
			return interpreter, nil
		}
	}
	return "", missing{"Python with " + modules}
}

// oneThread pins a command to one core where it can, and keeps its libraries from starting threads.
func oneThread(command *exec.Cmd) *exec.Cmd {
	if taskset, err := exec.LookPath("taskset"); err == nil {
		command.Path, command.Args = taskset, append([]string{taskset, "-c", "0"}, command.Args...)
	}
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	return command
}

// runScript runs a peer that prints whether it solved, the seconds, and the objective. That is +Inf for a model
// that it has found infeasible.
func runScript(modules, script string, args ...any) (o outcome, err error) {
	interpreter, err := python(modules)
	if err != nil {
		return o, err
	}
	words := []string{filepath.Join(peersFolder, script)}
	for _, arg := range args {
		words = append(words, fmt.Sprint(arg))
	}
	out, err := output(oneThread(exec.Command(interpreter, words...)))
	if lines := strings.Split(strings.TrimSpace(out), "\n"); err == nil {
		_, err = fmt.Sscan(lines[len(lines)-1], &o.solved, &o.seconds, &o.objective)
	}
	o.infeasible = math.IsInf(o.objective, 1)
	return o, err
}

func saveProduct(path string, a *sparse.CSR, x []float64) error {
	rows, cols := a.Dims()
	starts, columns, values := []int64{0}, []int64{}, []float64{}
	for i := range rows {
		js, vs := a.Row(i)
		for _, j := range js {
			columns = append(columns, int64(j))
		}
		starts, values = append(starts, int64(len(columns))), append(values, vs...)
	}
	var content bytes.Buffer
	for _, part := range []any{[]int64{int64(rows), int64(cols), int64(a.NNZ())}, starts, columns, values, x} {
		if err := binary.Write(&content, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	return os.WriteFile(path, content.Bytes(), 0o600)
}

// running is a peer that has loaded a matrix.
type running struct {
	command *exec.Cmd
	in      io.WriteCloser
	out     *bufio.Reader
}

func (p peer) start(path string) (*running, error) {
	command := oneThread(exec.Command(p.command[0], append(p.command[1:], path)...))
	command.Stderr = os.Stderr
	in, inErr := command.StdinPipe()
	out, outErr := command.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	return &running{command, in, bufio.NewReader(out)}, command.Start()
}

func (r *running) multiply(repeats int) (seconds, norm float64, err error) {
	if _, err = fmt.Fprintln(r.in, repeats); err == nil {
		_, err = fmt.Fscanln(r.out, &seconds, &norm)
	}
	return seconds, norm, err
}

func (r *running) stop() error { return errors.Join(r.in.Close(), r.command.Wait()) }
