package main

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

// Each of these has had a false status, or has never ended. A case that only "ends" may stall, and so may the one
// with nearly parallel columns in a cone.
func TestTrustCases(t *testing.T) {
	cases, err := corpus.ReadTable(testdata + "trust-cases/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range cases {
		t.Run(e.Fields["file"], func(t *testing.T) {
			t.Parallel()
			saved, status, want := filepath.Join(t.TempDir(), "s.json"), e.Fields["status"], e.Number("objective")
			o := saddleWith(t.Context(), nil, append(strings.Fields(e.Fields["command"]), e.Path, "--solution", saved)...)
			f := decode[solfile.File](t, contents(t, saved))
			if f.Status == "stalled" && (status == "ends" || e.Fields["file"] == "timestamps-norm.cbf") {
				if wantText(t, o.stdout, "times the tolerance"); o.code != 4 {
					t.Errorf("the exit code is %d", o.code)
				}
				return
			}
			if status == "ends" {
				status = map[bool]string{false: "optimal", true: "unbounded"}[math.IsNaN(want)]
			}
			if f.Status != status || math.Abs(float64(f.Objective)-want) > 1e-5*math.Abs(want) {
				t.Errorf("it is %s at %v, want %s at %v", f.Status, f.Objective, status, want)
			}
			checkValues(t, f, e.Fields["checks"])
		})
	}
}
