package serve

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/internal/machine/pages"
)

// maxHeader is the most bytes in a request's header.
const maxHeader = 1 << 24

// The types of an array, by their names in NumPy. All are little-endian.
const (
	floats  = "<f8"
	indexes = "<i4"
	octets  = "|u1"
)

// array announces raw values that follow a header.
type array struct {
	Name, Type string
	Length     int64
}

// header starts a frame, after its own length in four bytes. Its first line is the kind, and then the name, the type and the
// length of each array, with tabs between. The rest is the fields as JSON, or nothing.
type header struct {
	Kind   string
	Arrays []array
	Fields json.RawMessage
}

func parseHeader(text []byte) (h header, err error) {
	line, fields, _ := bytes.Cut(text, []byte("\n"))
	words := strings.Split(string(line), "\t")
	if len(words)%3 != 1 {
		return h, fmt.Errorf("the header is not valid: its first line has %d words", len(words))
	}
	h.Kind, h.Fields = words[0], fields
	for about := range slices.Chunk(words[1:], 3) {
		length, err := strconv.ParseInt(about[2], 10, 64)
		if err != nil {
			return h, fmt.Errorf("the header is not valid: %w", err)
		}
		h.Arrays = append(h.Arrays, array{about[0], about[1], length})
	}
	return h, h.checkLengths()
}

// appendTo adds the header's length and its text.
func (h header) appendTo(b []byte) []byte {
	start := len(b)
	b = append(append(b, 0, 0, 0, 0), h.Kind...)
	for _, a := range h.Arrays {
		b = append(append(b, '\t'), a.Name...)
		b = append(append(b, '\t'), a.Type...)
		b = strconv.AppendInt(append(b, '\t'), a.Length, 10)
	}
	b = append(append(b, '\n'), h.Fields...)
	binary.LittleEndian.PutUint32(b[start:], uint32(len(b)-start-4))
	return b
}

// frame is a request or a reply.
type frame struct {
	kind    string
	fields  json.RawMessage
	floats  map[string][]float64
	indexes map[string][]int
	octets  map[string][]byte
}

func newFrame(kind string) *frame {
	return &frame{kind: kind, floats: map[string][]float64{}, indexes: map[string][]int{}, octets: map[string][]byte{}}
}

// names returns a list that was sent as UTF-8, with a NUL after each name.
func (f *frame) names(key string) []string {
	list, _ := strings.CutSuffix(string(f.octets[key]), "\x00")
	if len(f.octets[key]) == 0 {
		return nil
	}
	return strings.Split(list, "\x00")
}

func (f *frame) setNames(key string, names []string) {
	if len(names) > 0 {
		f.octets[key] = []byte(strings.Join(names, "\x00") + "\x00")
	}
}

// readFrame returns io.EOF only between frames. After any other error the stream is out of step.
func readFrame(r *bufio.Reader) (*frame, error) {
	var size uint32
	if err := binary.Read(r, binary.LittleEndian, &size); err != nil {
		return nil, err
	}
	f, err := readBody(r, size)
	if errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	return f, err
}

func readBody(r *bufio.Reader, size uint32) (*frame, error) {
	if size > maxHeader {
		return nil, fmt.Errorf("a header of %d bytes is over the limit of %d", size, maxHeader)
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return nil, err
	}
	h, err := parseHeader(text)
	if err != nil {
		return nil, err
	}
	f := newFrame(h.Kind)
	f.fields = h.Fields
	for _, a := range h.Arrays {
		var err error
		switch a.Type {
		case floats:
			f.floats[a.Name], err = readArray(r, a.Length, 8, decodeFloats)
		case indexes:
			f.indexes[a.Name], err = readArray(r, a.Length, 4, decodeIndexes)
		case octets:
			f.octets[a.Name], err = readArray(r, a.Length, 1, func(values, raw []byte) { copy(values, raw) })
		default:
			err = fmt.Errorf("array %q has the unknown type %q", a.Name, a.Type)
		}
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// checkLengths refuses arrays that are over the limits, or together over the memory to be had.
func (h header) checkLengths() error {
	var need int64
	for _, a := range h.Arrays {
		if a.Length < 0 || a.Length > input.DefaultMaxNonzeros {
			return fmt.Errorf("array %q has length %d, and the limit is %d", a.Name, a.Length, input.DefaultMaxNonzeros)
		}
		if need += a.Length; a.Type != octets {
			need += 7 * a.Length
		}
	}
	return memory.Check(need)
}

// readArray decodes straight from r's buffer.
func readArray[T any](r *bufio.Reader, length int64, width int, decode func(values []T, raw []byte)) ([]T, error) {
	values := pages.Make[T](int(length))
	for part := range slices.Chunk(values, r.Size()/width) {
		raw, err := r.Peek(len(part) * width)
		if err != nil {
			return nil, err
		}
		decode(part, raw)
		if _, err := r.Discard(len(raw)); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func decodeFloats(values []float64, raw []byte) {
	for k := range values {
		values[k] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*k:]))
	}
}

func decodeIndexes(values []int, raw []byte) {
	for k := range values {
		values[k] = int(int32(binary.LittleEndian.Uint32(raw[4*k:])))
	}
}

// write sends the frame, without its nil arrays. The widest types go first, so that each array is aligned.
func (f *frame) write(w *bufio.Writer) error {
	h := header{Kind: f.kind, Fields: f.fields, Arrays: make([]array, 0, len(f.floats)+len(f.indexes)+len(f.octets))}
	h.Arrays = announce(h.Arrays, f.floats, floats)
	h.Arrays = announce(h.Arrays, f.indexes, indexes)
	h.Arrays = announce(h.Arrays, f.octets, octets)
	// The writer keeps its first error for Flush.
	_, _ = w.Write(h.appendTo(w.AvailableBuffer()))
	var word [4]byte
	for _, a := range h.Arrays {
		switch a.Type {
		case floats:
			writeFloats(w, f.floats[a.Name])
		case indexes:
			for _, v := range f.indexes[a.Name] {
				_, _ = w.Write(binary.LittleEndian.AppendUint32(word[:0], uint32(v)))
			}
		case octets:
			_, _ = w.Write(f.octets[a.Name])
		}
	}
	return w.Flush()
}

// writeFloats encodes straight into w's buffer.
func writeFloats(w *bufio.Writer, values []float64) {
	for len(values) > 0 && (w.Available() >= 8 || w.Flush() == nil) {
		raw, n := w.AvailableBuffer(), min(len(values), w.Available()/8)
		for _, v := range values[:n] {
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(v))
		}
		if _, err := w.Write(raw); err != nil {
			return
		}
		values = values[n:]
	}
}

// announce adds the arrays of one type to a list, in the order of their names.
func announce[T any](list []array, arrays map[string][]T, elements string) []array {
	first := len(list)
	for name, values := range arrays {
		if values != nil {
			list = append(list, array{name, elements, int64(len(values))})
		}
	}
	slices.SortFunc(list[first:], func(a, b array) int { return strings.Compare(a.Name, b.Name) })
	return list
}
