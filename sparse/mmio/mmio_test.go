package mmio_test

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/sparse/mmio"
)

func ExampleRead() {
	a, _, err := mmio.Read(strings.NewReader("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 4\n2 1 -1\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Formatted(a))
	// Output:
	// ⎡ 4  -1⎤
	// ⎣-1   0⎦
}

const banner = "%%MatrixMarket matrix "

var samples = map[string][]float64{
	"coordinate real general\n% é\n2 2 3\n1 2 1.5\n2 1 1d1\n1 2 1\n": {0, 2.5, 10, 0},
	"coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n":                {1, 1, 1, 0},
	"coordinate integer skew-symmetric\n2 2 1\n2 1 3\n":              {0, -3, 3, 0},
	"array real general\n2 2\n1\n2\n3\n0.1\n":                        {1, 3, 2, 0.1},
	"array real symmetric\n2 2\n1\n2\n3\n":                           {1, 2, 2, 3},
	"array real skew-symmetric\n2 2\n5\n":                            {0, -5, 5, 0},
}

func TestEveryKindHoweverSaved(t *testing.T) {
	for sample, want := range samples {
		variants := texttest.Variants(t, banner+sample)
		variants["upper case"], variants["tabs"] = strings.ToUpper(banner+sample), strings.ReplaceAll(banner+sample, " ", "\t")
		for name, content := range variants {
			if a, _, err := mmio.Read(strings.NewReader(content), nil); err != nil || !mat.Equal(a, mat.NewDense(2, 2, want)) {
				t.Errorf("%q as %s: %v", sample, name, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	const general = "coordinate real general\n"
	for content, want := range map[string]string{
		"coordinate complex general\n1 1 0\n":            ":1: complex",
		general + "2000000000 1 0\n":                     ":2: 2000000000 rows are over the limit",
		general + "9 9 2100000000\n":                     ":2: 2100000000 entries are over the limit",
		general + "9 9 1900000000\n1 1 1\n":              "ends after 1 of its 1900000000",
		general + "2 2 1\n3 1 1\n":                       `:3: "3" is not an index`,
		general + "2 2 1\n1 1 1,5\n":                     `:3: "1,5" is not a number`,
		general + "2 2 1\n1 1 1\n2 2 1\n":                ":4: there are more",
		"coordinate real skew-symmetric\n2 2 1\n1 1 1\n": "diagonal",
	} {
		_, _, err := mmio.Read(strings.NewReader(banner+content), nil)
		texttest.Refusal(t, err, want)
	}
	_, _, err := mmio.Read(texttest.Endless(banner+general), nil)
	texttest.Refusal(t, err, "limit of 4096 bytes")
}

func TestCorpus(t *testing.T) {
	for _, e := range corpus.Require(t, "mtx") {
		content, err := os.ReadFile(e.Path)
		if err != nil {
			t.Fatal(err)
		}
		a, _, err := mmio.Read(bytes.NewReader(content), nil)
		if err != nil {
			t.Error(err)
			continue
		}
		rows, cols := a.Dims()
		x, y := make([]float64, cols), make([]float64, rows)
		for j := range x {
			x[j] = float64(j + 1)
		}
		a.MulVec(y, x)
		if got, want := fmt.Sprint(rows, cols, a.NNZ()), e.Fields["rows"]+" "+e.Fields["columns"]+" "+e.Fields["nonzeros"]; got != want ||
			!(math.Abs(floats.Norm(y, 2)-e.Number("product_norm")) <= 1e-10*e.Number("product_norm")) {
			t.Errorf("%s: got %s and %v, want %v", e.Name, got, floats.Norm(y, 2), e.Fields)
		}
	}
}

func FuzzRead(f *testing.F) {
	for sample := range samples {
		f.Add(banner + sample)
	}
	f.Fuzz(func(t *testing.T, content string) {
		a, _, err := mmio.Read(strings.NewReader(content), texttest.Small)
		if err != nil {
			texttest.Refusal(t, err, "")
			return
		}
		var out bytes.Buffer
		if err := mmio.Write(&out, a); err != nil {
			t.Fatal(err)
		}
		if again, _, err := mmio.Read(&out, nil); err != nil || !reflect.DeepEqual(again, a) {
			t.Errorf("the round trip fails: %v", err)
		}
	})
}
