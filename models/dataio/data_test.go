package dataio_test

import (
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/models/dataio"
)

func ExampleRead() {
	const sheet = "length;width;kind\n5,1;3,5;small\n7;3,2;large\n"
	data, _, err := dataio.Read(strings.NewReader(sheet), dataio.Task{Classify: true}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(data.Names, data.Features.At(0, 1), data.Classes, data.Targets)
	// Output: [length width] 3.5 [large small] [1 -1]
}

func describe(d *dataio.Data) string {
	out := fmt.Sprint(d.Names, d.Targets, d.Classes, " ")
	d.Features.DoNonZero(func(i, j int, v float64) { out += fmt.Sprintf("(%d,%d)%v", i, j, v) })
	return out
}

const (
	entries  = " (0,0)1.5(0,1)2(1,1)-4"
	named    = "[é b] [3 0.5] []" + entries
	numbered = "[1 2] [3 0.5] []" + entries
)

var (
	classify = dataio.Task{Classify: true}
	training = dataio.Task{Classify: true, Training: &dataio.Data{Names: []string{"1", "2"}, Classes: []string{"-1", "1"}}}
)

var readings = []struct {
	content, want string
	task          dataio.Task
}{
	{content: "é,b,y\n1.5,2,3\n0,-4,0.5\n", want: named},
	{content: "é;b;y\n1,5;2;3\n0;-4;0,5\n", want: named},
	{content: "é\tb\ty\n1,5\t2\t3\n0\t-4\t0,5\n", want: named},
	{content: `"é", "b","y"` + "\n" + `"1.5",2,3` + "\n0, -4 ,5E-1\n", want: named},
	{content: "Sales\né,b,y\n1.5,2,3\n0,-4,0.5\n", want: named},
	{content: "Sales, 2020\nDraft,,\n,,\né,b,y,\n1.5,2,3,\n,,,\n0,-4,0.5,\n", want: named},
	{content: "sep=;\né;b;y\n1.5;2;3\n0;-4;0.5\n", want: named},
	{content: ",é,b,y\n0,1.5,2,3\n1,0,-4,0.5\n", want: named},
	{content: "y,é,b\n3,1.5,2\n0.5,0,-4\n", want: named, task: dataio.Task{Target: "Y"}},
	{content: "1.5,2,3\n0,-4,0.5\n", want: numbered},
	{content: "é\tb\ty\nMazda\t1.5\t2\t3\nFiat\t0\t-4\t0.5\n", want: named},
	{content: `"é" "b" "y"` + "\n" + `"a 1" 1.5 2 3` + "\n" + `"a 2" 0 -4 0.5` + "\n", want: named},
	{content: "# made on a fine day\n# é b y\n  1.5   2  3\n  0    -4  0.5\n# the end\n", want: named},
	{content: "1.5 2 3\n0 -4 0.5\n", want: numbered},
	{content: "0,1,2\n1.5,2,3\n0,-4,0.5\n", want: "[0 1] [3 0.5] []" + entries},
	{content: ",0,1,2\n0,1.5,2,3\n1,0,-4,0.5\n", want: "[0 1] [3 0.5] []" + entries},
	{content: "0,1\n1.5,3.0\n", want: "[0] [3] [] (0,0)1.5"},
	{content: "0,1\n2,3\n", want: "[1] [1 3] [] (1,0)2"},
	{content: "é,b,y\n1.5,2,3\nFALSE,-4,0.5\n", want: named},
	{content: "a,y\nTrue,False\nFalse,True\n", want: "[a] [-1 1] [False True] (0,0)1", task: classify},
	{content: "y,b,é\n3,2,1.5\n0.5,-4,0\n", want: named, task: dataio.Task{Training: &dataio.Data{Names: []string{"é", "b"}, Target: "y"}}},
	{content: "Title\n,1.5,2,3\n,0,-4,0.5\n", want: numbered},
	{content: "# é\n3 qid:1 1:1.5 2:2 # note\n0.5\t2:-4\n", want: numbered},
	{content: "3 1:2 0:1.5\n0.5 1:-4\n", want: "[0 1] [3 0.5] []" + entries},
	{content: "3 7:1.5 90000000:2\n0.5 90000000:-4\n", want: "[7 90000000] [3 0.5] []" + entries},
	{content: "10 1:1.5 2:2\n9 2:-4\n+10.0\n", want: "[1 2] [1 -1 1] [9 10]" + entries, task: classify},
	{content: "1.5,2,no\n0,-4,yes\n", want: "[1 2] [-1 1] [no yes]" + entries, task: classify},
	{content: "+1 1:1.5 2:2 3:9\n1 2:-4\n", want: "[1 2] [1 1] [-1 1]" + entries, task: training},
}

func TestReadingsHoweverSaved(t *testing.T) {
	for _, c := range readings {
		variants := texttest.Variants(t, c.content)
		variants["plain"] = c.content
		for name, content := range variants {
			if d, _, err := dataio.Read(strings.NewReader(content), c.task, nil); err != nil {
				t.Errorf("%q as %s: %v", c.content, name, err)
			} else if describe(d) != c.want {
				t.Errorf("%q as %s: got %s, want %s", c.content, name, describe(d), c.want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		content, want string
		task          dataio.Task
	}{
		{content: "", want: "no samples"},
		{content: "a,y\n", want: "no samples"},
		{content: "a,b,y\n1,,3\n", want: `:2: row 2 has no value in column "b"`},
		{content: "1,2,\n1,2,3\n4,5,6\n", want: `:1: row 1 has no value in column "3"`},
		{content: "NA,2,3\n1,2,3\n", want: `:1: "NA" in row 1, column "1"`},
		{content: "a,b,y\n1,x,3\n1,2,3\n", want: `:2: "x" in row 2, column "b"`},
		{content: "a,y\n1,cat\n", want: `:2: the target "cat"`},
		{content: "a,y\n1,2\n1,2,3\n1,2\n", want: ":3: row 3 has 3 cells"},
		{content: "a,y\n1,\"2\n3,4\n", want: `:2: extraneous or missing "`},
		{content: "1.5,about 2,3\n1,2,3\n", want: `:1: "about 2" in row 1`},
		{content: "a,y\ncm,kg\n1,2\n", want: `:2: "cm" in row 2, column "a"`},
		{content: "a,a,y\n1,2,3\n", want: `two columns are called "a"`},
		{content: "a;y\n1.234;2,5\n", want: "one decimal mark"},
		{content: "a,y\n\"1,234\",2\n", want: "may be decimal or group thousands"},
		{content: "a,y\n1,2\n", want: `no column "z"`, task: dataio.Task{Target: "z"}},
		{content: "1 1:1 1:2\n", want: ":1: the index 1 appears twice"},
		{content: "1 1:1\n1 2:1,5\n", want: `:2: "1,5"`},
		{content: "1 1:1\n2:1\n", want: `:2: "2:1" is not a target`},
		{content: "1 2000000000:1\n", want: "over the limit"},
		{content: "1 1:1\n1.0 1:2\n", want: "single class", task: classify},
		{content: "a,y\n1,p\n2,q\n3,r\n", want: ":4: there are more than two classes", task: classify},
		{content: "a,y\n1,p\n2,NA\n", want: `:3: the target "NA"`, task: classify},
		{content: "0 1:1\n", want: "neither of the training", task: training},
		{content: "5,1\n", want: `feature "2" is missing`, task: training},
	} {
		_, _, err := dataio.Read(strings.NewReader(c.content), c.task, nil)
		texttest.Refusal(t, err, c.want)
	}
	for _, start := range []string{"a,b\n1,", "a,b\n1,\"", "1 1:1\n1 "} {
		_, _, err := dataio.Read(texttest.Endless(start), dataio.Task{}, nil)
		texttest.Refusal(t, err, "limit of 4096 bytes")
	}
}

func TestLinesOfAnyLength(t *testing.T) {
	const n = 100_000
	var line strings.Builder
	for j := range n {
		fmt.Fprintf(&line, " %d:0.25", j)
	}
	for _, content := range []string{"1" + line.String(), strings.Repeat("0.25,", n) + "1"} {
		if d, _, err := dataio.Read(strings.NewReader(content), dataio.Task{}, nil); err != nil || d.Features.NNZ() != n {
			t.Errorf("%.20s…: %v", content, err)
		}
	}
}

func fuzzData(f *testing.F, libsvm bool) {
	for _, c := range readings {
		if strings.Contains(c.content, ":") == libsvm {
			f.Add(c.content, c.task.Classify)
		}
	}
	f.Fuzz(func(t *testing.T, content string, classify bool) {
		d, _, err := dataio.Read(strings.NewReader(content), dataio.Task{Classify: classify}, texttest.Small)
		if err != nil {
			texttest.Refusal(t, err, "")
		} else if rows, cols := d.Features.Dims(); rows != len(d.Targets) || cols != len(d.Names) || classify != (len(d.Classes) == 2) {
			t.Errorf("the parts do not fit: %s", describe(d))
		}
	})
}

func FuzzLIBSVM(f *testing.F) { fuzzData(f, true) }
func FuzzTable(f *testing.F)  { fuzzData(f, false) }
