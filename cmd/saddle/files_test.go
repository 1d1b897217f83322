package main

import (
	"image/png"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

const fileCases = testdata + "file-cases/"

func TestOtherToolsFiles(t *testing.T) {
	cases, err := corpus.ReadTable(fileCases + "expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range cases {
		t.Run(e.Fields["file"], func(t *testing.T) {
			args := append(strings.Fields(e.Fields["command"]), e.Path, "--solution", "-")
			says, warns := strings.CutPrefix(e.Fields["checks"], "says=")
			if e.Fields["status"] == "error" {
				wantText(t, strings.ReplaceAll(saddle(t, 1, args...).stderr, e.Path, ""), says)
				return
			}
			o := saddle(t, 0, args...)
			f := decode[solfile.File](t, o.stdout)
			if warns {
				wantText(t, strings.ReplaceAll(o.stderr, e.Path, ""), "warning: ", says)
			} else {
				checkValues(t, f, e.Fields["checks"])
			}
			if wantText(t, o.stderr, "status: optimal"); e.Fields["objective"] != "" && !near(f.Objective, e.Number("objective"), 1e-5) {
				t.Errorf("the objective is %v", f.Objective)
			}
		})
	}
}

func TestOtherToolsData(t *testing.T) {
	checkValues(t, decode[solfile.File](t, saddle(t, 0, "lasso", fileCases+"spaces.txt", "--lambda", "1e-4", "--intercept", "--solution", "-").stdout), "1=2 2=3")
	wantText(t, saddle(t, 0, "info", fileCases+"unsigned.mtx").stdout, "nonzeros: 3")
	wantText(t, saddle(t, 0, "svm", fileCases+"svm-train.csv", "--lambda", "1e-3", "--test", fileCases+"svm-test-reordered.csv").stdout,
		`target: the column "sold"`, "test accuracy: 1.0000")
	out := filepath.Join(t.TempDir(), "out.png")
	saddle(t, 0, "denoise", fileCases+"turned.png", out, "--lambda", "20")
	if got, err := png.DecodeConfig(strings.NewReader(contents(t, out))); err != nil || got.Width != 32 || got.Height != 48 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestFileNamesCannotSteerTheTerminal(t *testing.T) {
	const name = "a\x1b[2J\nb.lp"
	for _, args := range [][]string{{"solve", name}, {"solve", bakery, "--solution=" + name + "/s.json"}, {"convert", bakery, name + "x"}} {
		if o := saddleWith(t.Context(), nil, args...); !strings.Contains(o.stderr, `a\x1b[2J\nb.lp`) || strings.Contains(o.stderr, "\x1b") {
			t.Errorf("%q prints %q", args, o.stderr)
		}
	}
}

// slowReader ends only once something has been written to it.
type slowReader struct{ shown chan string }

func (s slowReader) Read([]byte) (int, error) {
	<-s.shown
	return 0, io.EOF
}

func (s slowReader) Write(p []byte) (int, error) {
	select {
	case s.shown <- string(p):
	default:
	}
	return len(p), nil
}

func TestALongReadShowsProgress(t *testing.T) {
	slow := slowReader{make(chan string, 1)}
	var said strings.Builder
	run(t.Context(), []string{"solve", "-"}, io.MultiReader(strings.NewReader("ROWS\n"+strings.Repeat("* comment\n", 200_000)), slow), io.Discard, io.MultiWriter(slow, &said))
	wantText(t, said.String(), "reading stdin: 2 MB\n")
}

func TestAStatusLineFitsANarrowedTerminal(t *testing.T) {
	var out strings.Builder
	width := 80
	l := statusLine{out: &out, width: func() int { return width }}
	l.draw("0123456789")
	width = 6
	l.draw("abc")
	if l.end(); out.String() != "\r0123456789\rabc  \n" {
		t.Errorf("got %q", out.String())
	}
}
