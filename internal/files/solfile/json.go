package solfile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
)

// WriteJSON writes the file with one variable or constraint to a line.
func (f *File) WriteJSON(w io.Writer) error {
	if c, ok := w.(*Capture); ok {
		c.File = f
		return nil
	}
	head, err := json.MarshalIndent(File{Format: f.Format, Summary: f.Summary}, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s", bytes.TrimSuffix(head, []byte("\n}")))
	variables, constraints := f.lists()
	writeList(out, "variables", variables, func(line []byte, v Variable) []byte {
		return appendItem(line, v.Name, v.Standing, member{"value", &v.Value}, member{"reduced_cost", &v.ReducedCost}, member{"ray", v.Ray})
	})
	writeList(out, "constraints", constraints, func(line []byte, c Constraint) []byte {
		return appendItem(line, c.Name, c.Standing, member{"activity", &c.Activity}, member{"dual", &c.Dual}, member{"ray", c.Ray})
	})
	fmt.Fprint(out, "\n}\n")
	return out.Flush()
}

// Capture is a writer that takes a file as it is, and not as text. With it the command
// adds to what package lpio writes.
type Capture struct {
	io.Writer
	File *File
}

// writeList leaves any error in out. It does without reflection, which would keep
// Ctrl-C on a large model waiting for seconds.
func writeList[T any](out *bufio.Writer, key string, items iter.Seq[T], appendTo func([]byte, T) []byte) {
	fmt.Fprintf(out, ",\n  %q: [", key)
	separator := "\n    "
	for item := range items {
		_, _ = out.Write(appendTo(append(out.AvailableBuffer(), separator...), item))
		separator = ",\n    "
	}
	fmt.Fprint(out, "\n  ]")
}

// member is a number in an object, which is left out if nil.
type member struct {
	key    string
	number *Number
}

func appendItem(line []byte, name string, s Standing, members ...member) []byte {
	line = append(line, `{"name":`...)
	if strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		quoted, _ := json.Marshal(name) // a string cannot fail
		line = append(line, quoted...)
	} else {
		line = append(append(append(line, '"'), name...), '"')
	}
	for _, m := range members {
		if m.number != nil {
			line = m.number.appendTo(append(append(append(line, `,"`...), m.key...), `":`...))
		}
	}
	if s.Basis != "" {
		line = strconv.AppendQuote(append(line, `,"basis":`...), s.Basis)
	}
	if s.Range != nil {
		line = append(s.Range[1].appendTo(append(s.Range[0].appendTo(append(line, `,"range":[`...)), ',')), ']')
	}
	return append(line, '}')
}

// Read reads a JSON solution file of any format up to [Format].
func Read(r io.Reader, options *input.Options) (*File, error) {
	source, err := text.Open(r, options)
	if err != nil {
		return nil, err
	}
	return readJSON(source)
}

// ReadEither is Read for a file that may also be CSV, of which it reads what a fit needs.
func ReadEither(r io.Reader, options *input.Options) (*File, error) {
	source, err := text.Open(r, options)
	if err != nil {
		return nil, err
	}
	if head, _ := source.Head(); bytes.HasPrefix(head, []byte("kind,name,value,")) {
		return readCSV(source)
	}
	return readJSON(source)
}

func readJSON(source *text.Source) (*File, error) {
	data, err := io.ReadAll(source.GuardTokens(",:{}[]\n", true))
	if err != nil {
		return nil, source.Failed(err)
	}
	if !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return nil, source.ErrorAt(0, "this is not a JSON solution file; save one with --solution FILE.json")
	}
	f := new(File)
	err = json.Unmarshal(data, f)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, source.ErrorAt(1+bytes.Count(data[:syntax.Offset], []byte("\n")), "%v", err)
	}
	return f.checked(source, err)
}

func (f *File) checked(source *text.Source, err error) (*File, error) {
	mistyped, _ := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case f.Format > Format:
		return nil, source.ErrorAt(0, "the solution has format %d, and this release reads up to %d", f.Format, Format)
	case mistyped != nil:
		return nil, source.ErrorAt(0, "the field %q cannot be a JSON %s", mistyped.Field[strings.LastIndex(mistyped.Field, ".")+1:], mistyped.Value)
	case err != nil:
		return nil, source.ErrorAt(0, "%v", err)
	case f.Format < 1:
		return nil, source.ErrorAt(0, `this is not a solution file: it has no "format"`)
	}
	return f, nil
}
