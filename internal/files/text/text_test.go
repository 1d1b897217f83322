package text_test

import (
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/testkit/texttest"
)

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"1", "-0", "+.5", "5.", "1d3", "1E-400", "1e400", "0.1234567890123456789", "123456789012345", "1,5", "nan", "0x10", "1_0", "-Inf", ".", "e5", "1e", ""} {
		f.Add(seed)
	}
	syntax := regexp.MustCompile(`^[-+]?((\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?|[iI][nN][fF]([iI][nN][iI][tT][yY])?)$`)
	f.Fuzz(func(t *testing.T, token string) {
		got, ok := text.Number([]byte(token))
		want, _ := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e").Replace(token), 64)
		if ok != syntax.MatchString(token) || ok && math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%q gives %v, %v", token, got, ok)
		}
	})
}

func readAll(r io.Reader) (string, error) {
	source, err := text.Open(r, nil)
	if err != nil {
		return "", err
	}
	all, err := io.ReadAll(source)
	return string(all), err
}

// The odd length of the line moves characters and line ends across every buffer's end.
func TestLongFilesDecodeAlike(t *testing.T) {
	content := strings.Repeat("café €\n", 60_000)
	for name, variant := range texttest.Variants(t, content) {
		got, err := readAll(iotest.HalfReader(strings.NewReader(variant)))
		if strings.Contains(name, "blank") || name == "no last newline" {
			continue
		}
		if err != nil || got != content {
			t.Errorf("%s: %d bytes of %d, %v", name, len(got), len(content), err)
		}
	}
}

func TestDamagedStreamsAreErrors(t *testing.T) {
	for _, extension := range []string{".gz", ".zst"} {
		whole := texttest.Compressed(t, strings.Repeat("1 2 3\n", 1000), extension)
		flipped := []byte(whole)
		flipped[len(flipped)-2] ^= 1
		for _, damaged := range []string{whole[:len(whole)-3], whole[:len(whole)/2], string(flipped)} {
			if _, err := readAll(strings.NewReader(damaged)); err == nil {
				t.Errorf("a damaged %s stream was read", extension)
			}
		}
	}
}

func TestNamesKeepTheirNumbers(t *testing.T) {
	var names text.Names
	name := func(k int) []byte { return []byte(strings.Repeat("n", k%23) + strconv.Itoa(k)) }
	for round := range 2 {
		for k := range 5000 {
			if found := names.Find(name(k)); found != []int{-1, k}[round] {
				t.Fatalf("Find(%s) = %d", name(k), found)
			}
			if number, added := names.Add(name(k)); number != k || added != (round == 0) {
				t.Fatalf("Add(%s) = %d, %v", name(k), number, added)
			}
		}
	}
	if all := names.Strings(); all[4321] != string(name(4321)) || names.Find([]byte("0\x00")) != -1 {
		t.Errorf("name 4321 is %q", all[4321])
	}
}
