package lpio_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/mesh"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/sparse"
)

type reading struct {
	model    *lp.Model
	warnings []input.Warning
	err      error
}

func readParts(content string, size int, options *input.Options) []reading {
	return mesh.Run(size, func(link lp.Link) (r reading) {
		var source io.Reader
		if link.Rank() == 0 {
			source = unseekable(content)
		}
		r.model, r.warnings, r.err = lpio.ReadPart(link, source, options)
		return r
	})
}

// sameInParts checks that the ranks read what one process does, and returns the nonzeros of each.
func sameInParts(t *testing.T, content string, size int) (nonzeros []int) {
	t.Helper()
	want, warnings, err := lpio.Read(unseekable(content), nil)
	if err != nil {
		t.Fatal(err)
	}
	parts, rows := readParts(content, size, nil), 0
	var is, js []int
	var vs []float64
	for _, p := range parts {
		if p.err != nil || p.model.Maximize != want.Maximize {
			t.Fatalf("%.200q: %+v", content, p)
		}
		p.model.A.DoNonZero(func(i, j int, v float64) { is, js, vs = append(is, rows+i), append(js, j), append(vs, v) })
		own, _ := p.model.A.Dims()
		rows, nonzeros = rows+own, append(nonzeros, p.model.A.NNZ())
	}
	got := parts[0].model
	if got.A, err = sparse.FromTriplets(rows, len(got.Cost), is, js, vs); err != nil {
		t.Fatal(err)
	}
	if describe(got) != describe(want) || fmt.Sprint(got.VariableNames, got.ConstraintNames, parts[0].warnings) != fmt.Sprint(want.VariableNames, want.ConstraintNames, warnings) {
		t.Errorf("%.200q: got %.300s with %v, want %.300s with %v", content, describe(got), parts[0].warnings, describe(want), warnings)
	}
	return nonzeros
}

func TestRanksReadWhatOneProcessDoes(t *testing.T) {
	for k, c := range readings {
		sameInParts(t, c.content, 2+k%3)
	}
	m, _ := corpus.LP(1, 60_000)
	m.Constant = 3 // which, like a range, has a stand-in in an LP file
	for _, format := range []lpio.Format{lpio.MPS, lpio.LP} {
		var file bytes.Buffer
		if _, err := lpio.Write(&file, m, format); err != nil {
			t.Fatal(err)
		}
		if nonzeros := sameInParts(t, file.String(), 3); slices.Max(nonzeros) > m.A.NNZ()*35/100 {
			t.Errorf("the shares are %v", nonzeros)
		}
	}
}

// A name with a space shows that the file is fixed MPS, but only once much has been dealt.
func TestRanksReadAFileAgain(t *testing.T) {
	var columns strings.Builder
	for j := range 40_000 {
		fmt.Fprintf(&columns, "    x%-7d  r         %d\n", j, j+1)
	}
	sameInParts(t, "ROWS\n N  o\n L  r\nCOLUMNS\n"+columns.String()+"    a b       r         2\nENDATA\n", 3)
}

func TestRanksRefuseWithOneMessage(t *testing.T) {
	for content, want := range refusals {
		if content == mps("", " x r 1;") {
			want = "two entries in one row" // no rank knows both lines
		}
		for rank, p := range readParts(content, 3, nil) {
			if p.err == nil || !strings.Contains(p.err.Error(), want) {
				t.Errorf("%q: rank %d got %v, want %q", content, rank, p.err, want)
			}
		}
	}
	if p := readParts(mps("", " z r 1;"), 2, &input.Options{MaxNonzeros: 2})[1]; p.err == nil || !strings.Contains(p.err.Error(), "entries") {
		t.Errorf("too many entries give %v", p.err)
	}
}
