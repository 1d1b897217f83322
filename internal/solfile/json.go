package solfile

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/text"
)

// WriteJSON writes the file with one variable or constraint to a line.
func (f *File) WriteJSON(w io.Writer) error {
	head, err := json.MarshalIndent(File{Format: f.Format, Summary: f.Summary}, "", "  ")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s", bytes.TrimSuffix(head, []byte("\n}")))
	err = errors.Join(writeList(out, "variables", f.Variables), writeList(out, "constraints", f.Constraints))
	fmt.Fprint(out, "\n}\n")
	return errors.Join(err, out.Flush())
}

func writeList[T any](out *bufio.Writer, key string, items []T) error {
	fmt.Fprintf(out, ",\n  %q: [", key)
	separator := ""
	for _, item := range items {
		line, err := json.Marshal(item)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "%s\n    %s", separator, line)
		separator = ","
	}
	fmt.Fprint(out, "\n  ]")
	return nil
}

// Read reads a JSON solution file of any format up to [Format].
func Read(r io.Reader, options *input.Options) (*File, error) {
	source, err := text.Open(r, options)
	if err != nil {
		return nil, err
	}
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
	switch {
	case f.Format > Format:
		return nil, source.ErrorAt(0, "the solution has format %d, and this release reads up to %d", f.Format, Format)
	case err != nil:
		return nil, source.ErrorAt(0, "%v", err)
	case f.Format < 1:
		return nil, source.ErrorAt(0, `this is not a solution file: it has no "format"`)
	}
	return f, nil
}
