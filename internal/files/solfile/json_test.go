package solfile_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/lp/lpio"
)

func TestAMistypedFieldIsNamed(t *testing.T) {
	_, err := solfile.Read(strings.NewReader(`{"format":1,"status":"optimal","objective":"low"}`), nil)
	if want := `the field "objective" cannot be a JSON string`; err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}

func FuzzRead(f *testing.F) {
	seed, err := os.ReadFile("../../../testdata/solution-format-1.json")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Add([]byte(`{"format":1,"status":"infeasible","constraints":[{"name":"r\"é\u001b","dual":null,"ray":1}]}`))
	f.Fuzz(func(t *testing.T, content []byte) {
		file, err := solfile.Read(bytes.NewReader(content), nil)
		if err != nil {
			texttest.Refusal(t, err, "")
			return
		}
		var first, second bytes.Buffer
		if err = file.WriteJSON(&first); err == nil {
			file, err = solfile.Read(bytes.NewReader(first.Bytes()), nil)
		}
		if err != nil || file.WriteJSON(&second) != nil || first.String() != second.String() {
			t.Errorf("the round trip fails: %v", err)
		} else if s, err := lpio.ReadSolution(&second, nil); err != nil || len(s.Values) > len(file.Variables) {
			t.Errorf("it is no warm start: %v", err)
		}
	})
}
