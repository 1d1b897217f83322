package solfile

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/saddle/saddle/internal/files/text"
)

// WriteCSV writes the file as one table: a row for each field of the summary,
// each variable and each constraint.
func (f *File) WriteCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	rows, err := f.summaryRows()
	if err != nil {
		return err
	}
	write := func(cells ...string) { _ = out.Write(cells) } // out.Error reports a failure
	write("kind", "name", "value", "reduced_cost", "activity", "dual", "ray")
	for _, row := range rows {
		write("summary", row[0], row[1], "", "", "", "")
	}
	for _, v := range f.Variables {
		write("variable", asText(v.Name), cell(&v.Value), cell(&v.ReducedCost), "", "", cell(v.Ray))
	}
	for _, c := range f.Constraints {
		write("constraint", asText(c.Name), "", "", cell(&c.Activity), cell(&c.Dual), cell(c.Ray))
	}
	out.Flush()
	return out.Error()
}

// summaryRows returns the summary's JSON names and values, in order.
func (f *File) summaryRows() (rows [][2]string, err error) {
	data, err := json.Marshal(File{Format: f.Format, Summary: f.Summary})
	if err != nil {
		return nil, err
	}
	fields := json.NewDecoder(bytes.NewReader(data))
	fields.UseNumber()
	for _, err = fields.Token(); err == nil && fields.More(); {
		var key json.Token
		var value any
		if key, err = fields.Token(); err == nil {
			err = fields.Decode(&value)
		}
		rows = flatten(rows, fmt.Sprint(key), value)
	}
	return rows, err
}

// flatten adds a row for a value, for each item of a list, or for each field of an object.
func flatten(rows [][2]string, name string, value any) [][2]string {
	switch v := value.(type) {
	case []any:
		for _, item := range v {
			rows = flatten(rows, name, item)
		}
		return rows
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			rows = flatten(rows, name+"."+key, v[key])
		}
		return rows
	case nil:
		return append(rows, [2]string{name})
	case string:
		return append(rows, [2]string{name, asText(v)})
	}
	return append(rows, [2]string{name, fmt.Sprint(value)})
}

func cell(n *Number) string {
	if n == nil || !n.Known() {
		return ""
	}
	return text.Format(float64(*n))
}

// asText keeps a spreadsheet from running a name as a formula, and a terminal
// from obeying it.
func asText(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, name)
	if rest := strings.TrimSpace(name); rest != "" && strings.ContainsRune("=+-@", rune(rest[0])) {
		return "'" + name
	}
	return name
}
