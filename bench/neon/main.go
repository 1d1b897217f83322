// Neon estimates the cycles of each NEON kernel beside its compiled twin's, with no
// arm64 hardware. Run it with make neon.
//
// It builds itself for arm64, has qemu log every instruction that the kernels
// execute, and gives each log to llvm-mca. That model has no cache misses and no
// mispredicted branches, so the figures are estimates.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

var (
	llvm = flag.String("llvm", "", "the `suffix` of LLVM's commands, such as -19")
	cpu  = flag.String("cpu", "neoverse-n1", "the `core` to model")
)

func main() {
	traced := flag.Bool("traced", false, "run the kernels, as the copy under qemu does")
	flag.Parse()
	cases, err := allCases()
	if err == nil && *traced {
		runCases(cases)
	} else if err == nil {
		err = estimate(cases)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func command(input string, env []string, name string, args ...string) (string, error) {
	var stderr bytes.Buffer
	c := exec.Command(name, args...)
	c.Stdin, c.Stderr, c.Env = strings.NewReader(input), &stderr, append(os.Environ(), env...)
	out, err := c.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w: %.500s", name, err, stderr.String())
	}
	return string(out), err
}

func estimate(cases []kernelCase) error {
	folder, err := os.MkdirTemp("", "saddle-neon")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	traces, err := trace(filepath.Join(folder, "neon"))
	if err != nil {
		return err
	}
	if len(traces) != 2*len(cases) {
		return fmt.Errorf("%d traces for %d cases", len(traces), len(cases))
	}
	fmt.Printf("| Cycles on %s | For each | NEON | Twin | Ratio |\n|---|---|---|---|---|\n", *cpu)
	for k, c := range cases {
		vector, vectorErr := cycles(traces[2*k])
		twin, twinErr := cycles(traces[2*k+1])
		if err := errors.Join(vectorErr, twinErr); err != nil {
			return err
		}
		fmt.Printf("| %s | %s | %.1f | %.1f | %.1f |\n", c.name, c.unit, vector/float64(c.count), twin/float64(c.count), twin/vector)
	}
	return nil
}

// trace returns the instructions that package simd executes between marks.
func trace(program string) (traces [][]string, err error) {
	if _, err := command("", []string{"GOOS=linux", "GOARCH=arm64"}, "go", "build", "-o", program, "./bench/neon"); err != nil {
		return nil, err
	}
	code, marker, err := disassemble(program)
	if err != nil {
		return nil, err
	}
	first, last := marker, marker
	for address := range code {
		first, last = min(first, address), max(last, address)
	}
	oneAtATime := []string{"QEMU_SINGLESTEP=1", "QEMU_ONE_INSN_PER_TB=1", "GODEBUG=asyncpreemptoff=1"}
	executed, err := command("", oneAtATime, "qemu-aarch64", "-d", "exec,nochain", "-dfilter", fmt.Sprintf("%#x..%#x", first, last), "-D", "/dev/stdout", program, "-traced")
	for _, match := range regexp.MustCompile(`\[\w+/(\w+)/`).FindAllStringSubmatch(executed, -1) {
		address, _ := strconv.ParseUint(match[1], 16, 64)
		if address == marker {
			traces = append(traces, nil)
		} else if instruction, ok := code[address]; ok && traces != nil {
			traces[len(traces)-1] = append(traces[len(traces)-1], instruction)
		}
	}
	return traces, err
}

// disassemble returns the instructions of package simd by address, and that of mark.
func disassemble(program string) (code map[uint64]string, marker uint64, err error) {
	listing, err := command("", nil, "llvm-objdump"+*llvm, "-d", "--no-show-raw-insn", program)
	code, wanted := map[uint64]string{}, false
	// A trace is straight-line code, and llvm-mca charges a call 100 cycles.
	target, call := regexp.MustCompile(`0x\w+ <.*`), regexp.MustCompile(`^bl(r?)\s`)
	for line := range strings.Lines(listing) {
		place, instruction, _ := strings.Cut(strings.TrimSpace(line), ":")
		place, symbol, isHeading := strings.Cut(place, " ")
		address, _ := strconv.ParseUint(place, 16, 64)
		switch {
		case symbol == "<main.mark>":
			marker, wanted = address, false
		case isHeading:
			wanted = strings.Contains(symbol, "internal/machine/simd.")
		case wanted && instruction != "":
			code[address] = call.ReplaceAllString(target.ReplaceAllString(strings.TrimSpace(instruction), "#0"), "b$1 ")
		}
	}
	return code, marker, err
}

func cycles(instructions []string) (total float64, err error) {
	report, err := command(strings.Join(instructions, "\n"), nil, "llvm-mca"+*llvm,
		"-mtriple=aarch64", "-mcpu="+*cpu, "-iterations=1", "-instruction-info=false", "-resource-pressure=false")
	if _, rest, _ := strings.Cut(report, "Total Cycles:"); err == nil {
		_, err = fmt.Sscan(rest, &total)
	}
	return total, err
}
