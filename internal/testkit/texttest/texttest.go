// Package texttest has what the tests of every reader share.
package texttest

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf "golang.org/x/text/encoding/unicode"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
)

// Variants returns a file as it might also have been saved, by name.
func Variants(tb testing.TB, content string) map[string]string {
	tb.Helper()
	encoded := func(e encoding.Encoding) string {
		out, err := e.NewEncoder().String(content)
		if err != nil {
			tb.Fatal(err)
		}
		return out
	}
	return map[string]string{
		"CRLF": strings.ReplaceAll(content, "\n", "\r\n"), "CR": strings.ReplaceAll(content, "\n", "\r"),
		"no last newline": strings.TrimSuffix(content, "\n"), "trailing blanks": strings.ReplaceAll(content, "\n", "  \n"),
		"blank lines": "\n" + strings.ReplaceAll(content, "\n", "\n\n"),
		"BOM":         encoded(utf.UTF8BOM), "Windows-1252": encoded(charmap.Windows1252),
		"UTF-16LE": encoded(utf.UTF16(utf.LittleEndian, utf.UseBOM)), "UTF-16BE": encoded(utf.UTF16(utf.BigEndian, utf.UseBOM)),
		"UTF-16 without BOM": encoded(utf.UTF16(utf.LittleEndian, utf.IgnoreBOM)),
		"gzip":               Compressed(tb, content, ".gz"), "zstd": Compressed(tb, content, ".zst"),
	}
}

// Compressed returns the content compressed as the extension asks.
func Compressed(tb testing.TB, content, extension string) string {
	tb.Helper()
	var out bytes.Buffer
	if err := text.Compress(&out, extension, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}); err != nil {
		tb.Fatal(err)
	}
	return out.String()
}

// Endless returns a reader of start, and then of one token that never ends.
func Endless(start string) io.Reader { return io.MultiReader(strings.NewReader(start), letters{}) }

type letters struct{}

func (letters) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte("x"), len(p))), nil }

// Small are limits under which a fuzzer's inputs stay cheap.
var Small = &input.Options{MaxDimension: 1000, MaxNonzeros: 100_000, MaxPixels: 1 << 16}

// Refusal fails unless err is a short, printable [input.Error] that holds want.
func Refusal(tb testing.TB, err error, want string) {
	tb.Helper()
	if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) || len(err.Error()) > 1000 || strings.ContainsFunc(err.Error(), unicode.IsControl) {
		tb.Errorf("got the error %q, want one with %q", err, want)
	}
}
