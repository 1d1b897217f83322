package serve

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

const defaults = `"stop":"each","presolve":"auto","finish":"auto"`

// chairs asks to maximise 3x + 5y with x + 2y ≤ 14, x ≤ 4 and y ≤ 9.
func chairs(fields string) *frame {
	f := newFrame("solve")
	f.fields = []byte(`{"maximize":true,` + defaults + fields + "}")
	f.floats = map[string][]float64{"cost": {3, 5}, "lower": {0, 0}, "upper": {4, 9}, "row_lower": {math.Inf(-1)}, "row_upper": {14}, "A.values": {1, 2}}
	f.indexes = map[string][]int{"A.starts": {0, 2}, "A.columns": {0, 1}}
	return f
}

// converse starts a server, and returns a function that sends frames and returns the reply.
func converse(t *testing.T) func(...*frame) *frame {
	requests, toServer := io.Pipe()
	fromServer, replies := io.Pipe()
	done := make(chan error)
	go func() { done <- Serve(t.Context(), requests, replies) }()
	w, r := bufio.NewWriter(toServer), bufio.NewReader(fromServer)
	t.Cleanup(func() {
		if err := <-done; !errors.Is(err, context.Canceled) {
			t.Errorf("the server ended with %v", err)
		}
	})
	return func(frames ...*frame) *frame {
		for _, f := range frames {
			if err := f.write(w); err != nil {
				t.Fatal(err)
			}
		}
		for {
			f, err := readFrame(r)
			if err != nil {
				t.Fatal(err)
			}
			if f.kind != "busy" {
				return f
			}
		}
	}
}

func TestAServerOutlastsErrorsAndCancellations(t *testing.T) {
	ask := converse(t)
	broken := chairs("")
	broken.indexes["A.columns"][1] = 2
	if got := ask(broken); got.kind != "error" || !bytes.Contains(got.fields, []byte("A: ")) {
		t.Errorf("a column out of range gave %s %s", got.kind, got.fields)
	}
	if got := ask(chairs(`,"tol":-1`), newFrame("cancel")); !bytes.Contains(got.fields, []byte(`"interrupted"`)) {
		t.Errorf("an endless solve that was cancelled gave %s", got.fields)
	}
	if got := ask(newFrame("cancel"), chairs("")); !slices.Equal(got.floats["values"], []float64{4, 5}) || got.floats["duals"][0] != 2.5 {
		t.Errorf("got %s %v", got.fields, got.floats)
	}
}

func TestAServerOutlastsAPanic(t *testing.T) {
	handlers["panic"] = func(*server, context.Context, *frame, fields, *frame) (any, error) { panic("planted") }
	defer delete(handlers, "panic")
	ask, faulty := converse(t), chairs("")
	faulty.kind = "panic"
	if got := ask(faulty); got.kind != "error" || !bytes.Contains(got.fields, []byte(`"fault":true`)) || !bytes.Contains(got.fields, []byte("the request to panic has failed")) {
		t.Errorf("got %s %s", got.kind, got.fields)
	}
	if got := ask(chairs("")); got.kind != "done" {
		t.Errorf("got %s %s", got.kind, got.fields)
	}
}

func announced(text string) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, uint32(len(text))), text...)
}

func TestABrokenStreamIsRefusedByItsCause(t *testing.T) {
	for cause, stream := range map[string][]byte{
		"header of 4294967295 bytes": {255, 255, 255, 255},
		"header is not valid":        announced("solve\tcost\t<f8"),
		"has length -1":              announced("solve\tcost\t<f8\t-1"),
		"has length 3000000000":      announced("solve\tcost\t<f8\t3000000000"),
		"unknown type":               announced("solve\tcost\t>f8\t1"),
		"unexpected EOF":             announced("solve\tcost\t<f8\t1"),
	} {
		if err := Serve(t.Context(), bytes.NewReader(stream), io.Discard); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}
