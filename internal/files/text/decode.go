package text

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode returns r as UTF-8 with LF line ends.
func decode(r io.Reader, report *Reporter) io.Reader {
	c := &cleaner{in: r, raw: make([]byte, 0, 1<<16), report: report}
	c.fill()
	head := c.raw
	order, wide := unicode.LittleEndian, true
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		c.raw, wide = slices.Delete(head, 0, 3), false
	case bytes.HasPrefix(head, []byte("\xff\xfe")), len(head) > 1 && head[0] != 0 && head[1] == 0:
	case bytes.HasPrefix(head, []byte("\xfe\xff")), len(head) > 1 && head[0] == 0 && head[1] != 0:
		order = unicode.BigEndian
	default:
		wide = false
	}
	if wide {
		rest := io.MultiReader(bytes.NewReader(bytes.Clone(head)), &remainder{r, c.err})
		c.in = transform.NewReader(bufio.NewReader(rest), unicode.UTF16(order, unicode.UseBOM).NewDecoder())
		c.raw, c.err = head[:0], nil
	}
	return c
}

// remainder is what is left of a reader that may already have ended.
type remainder struct {
	io.Reader
	err error
}

func (r *remainder) Read(p []byte) (int, error) {
	if r.err != nil {
		return 0, r.err
	}
	return r.Reader.Read(p)
}

// cleaner turns CR and CRLF into LF, and reads any byte that is not part of valid
// UTF-8 as Windows-1252.
type cleaner struct {
	in         io.Reader
	err        error
	raw, clean []byte
	ready      []byte // cleaned, and not yet read
	done       int    // bytes of raw that have been cleaned
	afterCR    bool
	report     *Reporter
	warned     bool
}

func (c *cleaner) fill() {
	c.raw, c.done = append(c.raw[:0], c.raw[c.done:]...), 0
	for c.err == nil && len(c.raw) < cap(c.raw) {
		var n int
		n, c.err = c.in.Read(c.raw[len(c.raw):cap(c.raw)])
		c.raw = c.raw[:len(c.raw)+n]
	}
}

func (c *cleaner) Read(p []byte) (int, error) {
	for len(c.ready) == 0 {
		if c.fill(); len(c.raw) == 0 {
			return 0, c.err
		}
		c.done = len(c.raw)
		if c.err == nil { // keep back a character that may be cut in two
			for c.done--; c.done > len(c.raw)-utf8.UTFMax && !utf8.RuneStart(c.raw[c.done]); c.done-- {
			}
		}
		c.ready = c.recode(c.endLines(c.raw[:c.done]))
	}
	n := copy(p, c.ready)
	c.ready = c.ready[n:]
	return n, nil
}

// endLines rewrites the chunk's line ends in place.
func (c *cleaner) endLines(chunk []byte) []byte {
	out := chunk[:0]
	for len(chunk) > 0 {
		if c.afterCR && chunk[0] == '\n' {
			chunk = chunk[1:]
		}
		var line []byte
		line, chunk, c.afterCR = bytes.Cut(chunk, []byte{'\r'})
		if out = append(out, line...); c.afterCR {
			out = append(out, '\n')
		}
	}
	return out
}

func (c *cleaner) recode(chunk []byte) []byte {
	if utf8.Valid(chunk) {
		return chunk
	}
	if !c.warned {
		c.warned = true
		c.report.WarnAt(0, "the file is not UTF-8, and is read as Windows-1252")
	}
	c.clean = c.clean[:0]
	for len(chunk) > 0 {
		r, size := utf8.DecodeRune(chunk)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(chunk[0]); r == utf8.RuneError {
				r = rune(chunk[0]) // unassigned bytes stay distinct, as in Windows
			}
		}
		c.clean, chunk = utf8.AppendRune(c.clean, r), chunk[size:]
	}
	return c.clean
}
