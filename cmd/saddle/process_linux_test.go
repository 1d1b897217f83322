package main

import (
	"bufio"
	"bytes"
	"image"
	"image/png"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/saddle/saddle/internal/testkit/texttest"
)

// These need a process of their own, built as the README says.
func TestAsAProcess(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the command")
	}
	binary := filepath.Join(t.TempDir(), "saddle")
	build := exec.Command("go", "build", "-o", binary, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	t.Run("too much to hold", func(t *testing.T) { testOversizedInputs(t, binary) })
	t.Run("hangup", func(t *testing.T) {
		// Under nohup the command would inherit a signal that is ignored. One that is handled starts afresh.
		_, stop := signal.NotifyContext(t.Context(), syscall.SIGHUP)
		defer stop()
		saved := filepath.Join(t.TempDir(), "s.json")
		solve := exec.Command(binary, "solve", bakery, "--tol", "0", "--time-limit", "20", "--solution", saved)
		progress, err := solve.StderrPipe()
		if err != nil || solve.Start() != nil {
			t.Fatal("cannot start", err)
		}
		_, _ = bufio.NewReader(progress).ReadString('\n')
		_ = solve.Process.Signal(syscall.SIGHUP)
		_ = solve.Wait()
		wantText(t, contents(t, saved), `"status": "interrupted"`)
	})
}

func testOversizedInputs(t *testing.T, binary string) {
	var plain bytes.Buffer
	if err := png.Encode(&plain, image.NewGray(image.Rect(0, 0, 3000, 3000))); err != nil {
		t.Fatal(err)
	}
	// Members of a gzip file follow one another, so a long one need not be compressed whole.
	bomb := func(name, start, filler string) string {
		const size, repeats = 4 << 20, 250
		return scratch(t, name, texttest.Compressed(t, start, ".gz")+strings.Repeat(texttest.Compressed(t, strings.Repeat(filler, size/len(filler)), ".gz"), repeats))
	}
	const memory, idle = "more memory, and ulimit -v leaves", "--max-idle raises it"
	denoise := "denoise --lambda 1 %s " + filepath.Join(t.TempDir(), "out.png")
	for _, c := range []struct{ command, path, want string }{
		{"info %s", fileCases + "many-empty-rows.mtx", memory},
		{"info %s", scratch(t, "wide.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n8000000 1\nF 8000000\n"), "wide.cbf: this needs about 3.6 GB " + memory},
		{"solve %s", scratch(t, "cone.cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n200000 1\nQ 200000\n"), "cone.cbf: this needs about 260 MB " + memory},
		{denoise, fileCases + "truncated.png", memory},
		{denoise, scratch(t, "plain.png", plain.String()), memory},
		{"lasso --lambda 1 %s", bomb("commas.csv.gz", "a", ","), memory},
		{"lasso --lambda 1 %s", bomb("rows.csv.gz", "a,b\n", "1,1\n"), memory},
		{"solve %s", bomb("terms.lp.gz", "Minimize\n x\nSubject To\n", "+ x "), idle},
		{"solve %s", bomb("blank.mps.gz", "ROWS\n", "\n"), idle},
	} {
		capped := exec.Command("sh", append([]string{"-c", `ulimit -v 1048576 && exec "$@"`, "sh", binary, "--quiet"}, strings.Fields(strings.Replace(c.command, "%s", c.path, 1))...)...)
		out, _ := capped.CombinedOutput()
		if capped.ProcessState.ExitCode() != 1 || bytes.Count(out, []byte("\n")) != 1 || !bytes.Contains(out, []byte(c.want)) {
			t.Errorf("%s: %v: %.300s", c.path, capped.ProcessState, out)
		}
		t.Logf("%v: %.200s", capped.ProcessState.UserTime()+capped.ProcessState.SystemTime(), out)
	}
}
