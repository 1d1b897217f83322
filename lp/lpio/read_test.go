package lpio_test

import (
	"fmt"
	"io"
	"log"
	"strings"
	"testing"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/testkit/texttest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

func ExampleReadFile() {
	model, warnings, err := lpio.ReadFile("../../testdata/bakery.lp")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.VariableNames, model.ConstraintNames, len(warnings))
	// Output: [bread cake rolls] [flour oven orders] 0
}

// describe spells out every number of a model, bit for bit.
func describe(m *lp.Model) string {
	var out strings.Builder
	fmt.Fprintf(&out, "max=%v k=%v c=%v x=%v..%v r=%v..%v A=", m.Maximize, m.Constant+0, m.Cost, m.Lower, m.Upper, m.RowLower, m.RowUpper)
	entry := func(i, j int, v float64) { fmt.Fprintf(&out, "(%d,%d)%v", i, j, v) }
	if m.A.DoNonZero(entry); m.Q != nil && m.Q.NNZ() > 0 {
		out.WriteString(" Q=")
		m.Q.DoNonZero(entry)
	}
	return out.String()
}

// unseekable is standard input from a pipe.
func unseekable(content string) io.Reader { return io.MultiReader(strings.NewReader(content)) }

// mps is a model of x and y with room for more. A semicolon ends a line.
func mps(head, tail string) string {
	return strings.ReplaceAll(head+"ROWS; N obj; L r;COLUMNS; x obj 1 r 2; y r 3;"+tail+"ENDATA;", ";", "\n")
}

func lpFile(objective, rest string) string {
	return "Minimize\n" + objective + "\nSubject To\n" + rest + "\nEnd\n"
}

var readings = []struct{ content, want, warning string }{
	{mps("", "RHS; r 4 obj 5;"), "max=false k=-5 c=[1 0] x=[0 0]..[+Inf +Inf] r=[-Inf]..[4] A=(0,0)2(0,1)3", "minus its constant"},
	{mps("OBJSENSE;MAXIMISE;NAME é;", ""), "max=true", ""},
	{mps("*SENSE:Maximize;NAME n;", ""), "max=true", "SENSE"},
	{mps("*SENSE:Maximize;NAME n;OBJSENSE MIN;", ""), "max=false", ""},
	{"OBJNAME b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nRHS\n s a 7\nENDATA\n", "k=0 c=[2]", `"a" is not the objective`},
	{"ROWS\n N o\n G RHS\nCOLUMNS\n BOUNDS RHS 1\nRHS\n RHS RHS 2\nENDATA\n", "r=[2]..[+Inf]", ""},
	{"ROWS\n N o\n E a\n E b\nCOLUMNS\n x a 1\n y a 2\n x b 3\nENDATA\n", "A=(0,0)1(0,1)2(1,0)3", ""},
	{mps("", "RHS; one r 4; two r 5;RANGES; r -1;"), "r=[3]..[4]", `"two" is ignored`},
	{mps("", "RHS; r 1e20;"), "r=[-Inf]..[+Inf]", ""},
	{mps("", "BOUNDS; UP b x 4; MI b x; FR b y 0; LO b y 1;"), "x=[-Inf 1]..[4 +Inf]", ""},
	{mps("", "BOUNDS; UP x -1; UP y -1; LO y -5;"), "x=[-Inf -5]..[-1 -1]", "negative upper"},
	{mps("", "BOUNDS; BV b x; LI b y 2; UI b y 3; PL b y;"), "x=[0 2]..[1 +Inf]", "integrality is dropped from 2"},
	{mps("", "QSECTION obj; y x 2; y y 4;"), "Q=(0,1)2(1,0)2(1,1)4", ""},
	{lpFile("obj: 3x - 2 y\n + 4 + x", "c: -2 <= x + 1\n - y <= 5 \\ note"), "k=4 c=[4 -2] x=[0 0]..[+Inf +Inf] r=[-3]..[4] A=(0,0)1(0,1)-1", ""},
	{lpFile("x", "bounds: x =< 1\n end: x => 0\n 3 >= x"), "r=[-Inf 0 -Inf]..[1 +Inf 3]", ""},
	{lpFile("x + y + z", "x >= 0\nBounds\n x <= -1\n y free\n -infinity <= z <= 1e30"), "x=[0 -Inf -Inf]..[-1 +Inf +Inf]", ""},
	{lpFile("x + é", "x >= 0\nGenerals\n x\nBinaries\n é"), "x=[0 0]..[+Inf 1]", "integrality"},
	{lpFile("x + [ 4 x^2 - 2 x * y ] / 2", "x >= 0"), "Q=(0,0)4(0,1)-1(1,0)-1", ""},
	{mps("", "BOUNDS; UP b z 1;SOS;INDICATORS;"), "x=[0 0 0]..[+Inf +Inf 1]", `"z" is in neither`},
	{"ROWS\n N o\nLAZYCONS\n G a\nCOLUMNS\n x a 1\nRHS\n s a 2\nENDATA\n", "r=[2]..[+Inf] A=(0,0)1", ""},
	{lpFile("x", "c: x >= 1\nc: x <= 2\nc#2: x <= 3"), "r=[1 -Inf -Inf]..[+Inf 2 3]", "already used on line 4"},
	{lpFile("x", "c: 0 <= 5\nBounds\n x >= -2"), "x=[-2]..[+Inf] r=[-5]..[+Inf]", ""},
	{lpFile("x", "c: 0 <= 5\nLazy Constraints\n x >= 2\nUser Cuts\nGeneral Constraints"), "r=[-5 2]", ""},
	{lpFile("x", "c: -1 <= 2\n x <= 5"), "r=[-1]..[5] A=(0,0)2", "read as going on"},
	{lpFile("x", "c: -1 <= <= 1\n 2026_a-b+c: x >= 1\n d(1-2) : x <= 2"), "r=[-1 1 -Inf]..[1 +Inf 2]", ""},
	{lpFile("5d+6f-2d1", ""), "c=[5 6 -2]", ""},
	{lpFile("5D+1 f", "f >= -1D2"), "c=[50] x=[0]..[+Inf] r=[-100]", "exponent"},
	{lpFile("5e+1f", ""), "c=[50]", "exponent"},
	{"\\ Model m\n\\ LP format - for model browsing.\n" + lpFile("a-1 - b-c + [ 2 a-1 ^2 ] / 2", "Bounds\n a-1 <= 4\nSemi-continuous"), "c=[1 -1] x=[0 0]..[4 +Inf]", ""},
	{lpFile("3 buy_26-01", ""), "k=-1 c=[3]", `"buy_26-01" is read as a difference`},
	{lpFile("north-east + z", ""), "c=[1 -1 1]", "hyphen"},
	{lpFile("x-y", "x + y >= 1"), "c=[1 -1]", ""},
	{"MAXIMISE\n 2e1 e1\nSUCH THAT\n e1 <= 1\nEND\n", "max=true k=0 c=[20]", ""},
}

func TestReadingsHoweverSaved(t *testing.T) {
	for _, c := range readings {
		variants := texttest.Variants(t, c.content)
		variants["plain"], variants["lower case"] = c.content, strings.ToLower(c.content)
		variants["tabs"] = strings.ReplaceAll(c.content, " ", "\t")
		for name, content := range variants {
			m, warnings, err := lpio.Read(unseekable(content), nil)
			switch {
			case err != nil:
				t.Errorf("%q as %s: %v", c.content, name, err)
			case !strings.Contains(describe(m), c.want):
				t.Errorf("%q as %s: got %s, want %s", c.content, name, describe(m), c.want)
			case name == "plain" && (!strings.Contains(fmt.Sprint(warnings), c.warning) || c.warning == "" && warnings != nil):
				t.Errorf("%q: got the warnings %v, want %q", c.content, warnings, c.warning)
			}
		}
	}
}

var refusals = map[string]string{
	"":                                                     "empty",
	mps("", " y r 1;"):                                     `:7: the column "y" already has an entry in the row "r", on line 6`,
	mps("", " x r 1;"):                                     "on line 5",
	mps("", " z r nan;"):                                   `:7: "nan" is not a number`,
	mps("", " z r 0x1p3;"):                                 `:7: "0x1p3"`,
	mps("", " z r 1e999;"):                                 "infinite",
	mps("", "RHS; r 1; r 2;"):                              ":9: the row \"r\" already has its RHS value, from line 8",
	mps("", "QUADOBJ; x \x1b[2J 1;"):                       `:8: unknown column "\x1b[2J"`,
	mps("", "RANGE;"):                                      `:7: unknown section "RANGE"`,
	mps("", "SOS; S1 SOS s 1;"):                            "special ordered sets",
	mps("", "INDICATORS; IF r y 1;"):                       "indicator",
	mps("", "QSECTION r;"):                                 "quadratic constraints",
	mps("", "QUADOBJ; x y 1; y x 1;"):                      `:9: the quadratic entry for "y" and "x" was already given on line 8`,
	mps("", "QUADOBJ; x x 0; y y 1 x 2; x x 3;"):           `:10: the quadratic entry for "x" and "x" was already given on line 8`,
	mps("", "QUADOBJ; x x 1; x x -1;"):                     ":9: the quadratic entry",
	mps("", "QMATRIX; x y 1;"):                             ":8: QMATRIX must be symmetric",
	mps("", "ENDATA;BOUNDS;"):                              ":8: the section BOUNDS comes after ENDATA",
	lpFile("1,5 x", ""):                                    `:2: "1,5"`,
	lpFile("x y", ""):                                      `:2: found "y"`,
	lpFile("x", "x >= 2 y + z >= 1"):                       ":4:",
	lpFile("x", "General Constraints\n g: x = ABS ( y )"):  "general constraints",
	lpFile("x", "User Cuts\n x >= 1"):                      "user cuts",
	"Minimize multi-objectives\n a: Priority=1\n x\nEnd\n": "multiple objectives",
	lpFile("x", "c: [ x^2 ] <= 1"):                         "quadratic constraints",
	lpFile("x", "c: b = 1 -> x <= 1"):                      "indicator",
	lpFile("x", "x >= 0\nSemi\n x"):                        "semi-continuous",
	lpFile("inf x", ""):                                    "infinite",
	"Minimize\n x\nSubject To\n x >= 1\n":                  "no End",
	"max: 3x + 2y;\nc1: x + y <= 4;\n":                     "lp_solve",
	"%%MatrixMarket matrix array real x\n":                 "Matrix Market",
}

func TestRefusals(t *testing.T) {
	for content, want := range refusals {
		_, _, err := lpio.Read(unseekable(content), nil)
		texttest.Refusal(t, err, want)
	}
}

func TestLimits(t *testing.T) {
	for _, start := range []string{"ROWS\n N ", "Minimize\n "} {
		_, _, err := lpio.Read(texttest.Endless(start), nil)
		texttest.Refusal(t, err, "limit of 4096 bytes")
	}
	name := strings.Repeat("n", 5000)
	for _, content := range []string{mps("", " "+name+" r 1;"), lpFile("x", "x + y + "+name+" >= 1")} {
		for want, options := range map[string]input.Options{"4096 bytes": {}, "columns": {MaxDimension: 1, MaxToken: 5000}, "entries": {MaxNonzeros: 1, MaxToken: 5000}} {
			_, _, err := lpio.Read(unseekable(content), &options)
			texttest.Refusal(t, err, want)
		}
		if m, _, err := lpio.Read(unseekable(content), &input.Options{MaxToken: 5000}); err != nil || m.VariableNames[2] != name {
			t.Errorf("a raised limit gives %v", err)
		}
	}
	if m, _, err := lpio.Read(unseekable(lpFile("x"+strings.Repeat(" + x", 499_999), "")), nil); err != nil || m.Cost[0] != 500_000 {
		t.Errorf("a line of 2 MB gives %v", err)
	}
}

func TestWarningsAreCounted(t *testing.T) {
	_, warnings, err := lpio.Read(unseekable(mps("", "BOUNDS; UP b x -1; UP b y -1;")), nil)
	if err != nil || len(warnings) != 1 || warnings[0].Count != 2 {
		t.Errorf("got %v, %v", warnings, err)
	}
}

func TestRepeatedLabelsGetNamesOfTheirOwn(t *testing.T) {
	m, _, err := lpio.Read(unseekable(lpFile("x", "c: x >= 1\nc: x <= 2\nc#2: x <= 3\n x <= 4")), nil)
	if err != nil || fmt.Sprint(m.ConstraintNames) != "[c c#2_ c#2 R4]" {
		t.Errorf("got %v, %v", m, err)
	}
}

func TestIdleInputIsRefused(t *testing.T) {
	options := &input.Options{MaxIdle: 1 << 20}
	for start, filler := range map[string]string{
		"ROWS\n": "\n", "ROWS\n N o\nCOLUMNS\n x o 1\nBOUNDS\n": " UP x 1\n", "Minimize\n x\nSubject To\n": " + x", "Minimize\n [": " + x*y",
	} {
		_, _, err := lpio.Read(unseekable(start+strings.Repeat(filler, 3<<20)), options)
		texttest.Refusal(t, err, "adds no row, column or entry")
	}
	var busy strings.Builder
	for j := range 200_000 {
		fmt.Fprintf(&busy, " x%d <= 1\n", j)
	}
	if _, _, err := lpio.Read(unseekable(lpFile("", busy.String()+"Bounds\n"+busy.String())), options); err != nil {
		t.Error(err)
	}
}
