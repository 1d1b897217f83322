// Package text is the one place where input is decompressed, decoded and cut
// into lines and numbers, and where readers word their errors.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/saddle/saddle/input"
)

// bufferSize is also how much of a file its format is judged from.
const bufferSize = 1 << 18

// Source is a text file as UTF-8 with LF line ends.
type Source struct {
	*bufio.Reader
	Reporter

	origin io.Reader
	start  int64         // of origin, if it can seek
	kept   *bytes.Buffer // what has been read of origin, if it cannot
}

// Open starts to read r.
func Open(r io.Reader, options *input.Options) (*Source, error) {
	s := &Source{Reporter: NewReporter(options), origin: r}
	return s, s.open(r)
}

// OpenRewindable is Open for a reader that may call Rewind. If r cannot seek,
// its bytes are kept as they came, still compressed.
func OpenRewindable(r io.Reader, options *input.Options) (*Source, error) {
	s := &Source{Reporter: NewReporter(options), origin: r}
	if seeker, ok := r.(io.Seeker); ok {
		var err error
		if s.start, err = seeker.Seek(0, io.SeekCurrent); err == nil {
			return s, s.open(r)
		}
	}
	s.kept = new(bytes.Buffer)
	return s, s.open(io.TeeReader(r, s.kept))
}

// Rewind starts again from the first line, with no warnings.
func (s *Source) Rewind() error {
	s.Line, s.Warnings, s.kinds = 0, nil, nil
	if s.kept != nil {
		return s.open(io.MultiReader(bytes.NewReader(s.kept.Bytes()), io.TeeReader(s.origin, s.kept)))
	}
	if _, err := s.origin.(io.Seeker).Seek(s.start, io.SeekStart); err != nil {
		return s.Failed(err)
	}
	return s.open(s.origin)
}

func (s *Source) open(r io.Reader) error {
	plain, err := Decompress(r)
	if err != nil {
		return s.Failed(err)
	}
	// A line of a model or matrix has a handful of tokens.
	size := max(bufferSize, 8*min(s.MaxToken, 1<<26))
	s.Reader = bufio.NewReaderSize(&meter{Reader: decode(plain, &s.Reporter), report: &s.Reporter}, size)
	return nil
}

// Head returns the start of the file, without using it up.
func (s *Source) Head() ([]byte, error) {
	head, err := s.Peek(bufferSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, s.Failed(err)
	case bytes.IndexByte(head, 0) >= 0:
		return nil, s.ErrorAt(0, "this is not a text file")
	}
	return head, nil
}

// Extension returns that of the file's name in lower case, looking through a
// compressor's.
func Extension(name string) string {
	name = strings.ToLower(name)
	for _, suffix := range []string{".gz", ".bz2", ".zst"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return filepath.Ext(name)
}

// NextLine returns the next line without its end, or io.EOF. The line is good
// until the next read. It is for formats whose lines are short.
func (s *Source) NextLine() ([]byte, error) {
	line, err := s.ReadSlice('\n')
	if err == nil {
		s.Line++
		return line[:len(line)-1], nil
	}
	if len(line) == 0 && errors.Is(err, io.EOF) {
		return nil, io.EOF
	}
	s.Line++
	switch {
	case errors.Is(err, io.EOF):
		return line, nil
	case errors.Is(err, bufio.ErrBufferFull):
		if _, err := s.Split(nil, line); err != nil {
			return nil, err
		}
		return nil, s.overLimit("MaxToken", "the line is longer than %d bytes", s.Size())
	}
	return nil, s.Failed(err)
}

// Split appends the line's blank-separated tokens to tokens.
func (s *Source) Split(tokens [][]byte, line []byte) ([][]byte, error) {
	for i := 0; i < len(line); i++ {
		if IsBlank(line[i]) {
			continue
		}
		start := i
		for i++; i < len(line) && !IsBlank(line[i]); i++ {
		}
		if i-start > s.MaxToken {
			return nil, s.TokenTooLong(line[start:i])
		}
		tokens = append(tokens, line[start:i])
	}
	return tokens, nil
}

// IsBlank reports whether c separates tokens within a line.
func IsBlank(c byte) bool { return c <= ' ' && (c == ' ' || c == '\t' || c == '\f' || c == '\v') }
