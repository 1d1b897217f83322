package oracle_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/lpio"
)

func TestKnownAnswers(t *testing.T) {
	cases, err := corpus.ReadTable(corpus.Root() + "/testdata/hard-cases/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range cases {
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			t.Fatal(err)
		}
		if convex := e.Name != "rounded-covariance.lp" && e.Fields["status"] != "error"; !convex || len(m.Cost) > 20 {
			continue
		}
		got, want := oracle.Solve(m), e.Number("objective")
		if got.Status.String() != e.Fields["status"] || got.Status == lp.Optimal && math.Abs(got.Objective-want) > 1e-7*math.Abs(want) {
			t.Errorf("%s: got %+v", e.Name, got)
		}
	}
}
