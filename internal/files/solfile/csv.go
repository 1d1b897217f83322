package solfile

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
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
	header := []string{"kind", "name", "value", "reduced_cost", "activity", "dual", "ray"}
	variables, constraints := f.lists()
	var first Variable
	for first = range variables {
		break
	}
	if first.Basis != "" {
		if header = append(header, "basis"); first.Range != nil {
			header = append(header, "range_lower", "range_upper")
		}
	}
	write := func(s Standing, cells ...string) {
		ends := cmp.Or(s.Range, &[2]Number{Unknown, Unknown})
		_ = out.Write(append(cells, s.Basis, cell(&ends[0]), cell(&ends[1]))[:len(header)]) // out.Error reports a failure
	}
	_ = out.Write(header)
	for _, row := range rows {
		write(Standing{}, "summary", row[0], row[1], "", "", "", "")
	}
	for v := range variables {
		write(v.Standing, "variable", asText(v.Name), cell(&v.Value), cell(&v.ReducedCost), "", "", cell(v.Ray))
	}
	for c := range constraints {
		write(c.Standing, "constraint", asText(c.Name), "", "", cell(&c.Activity), cell(&c.Dual), cell(c.Ray))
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
	if isFormula(name) {
		return "'" + name
	}
	return name
}

func isFormula(name string) bool {
	rest := strings.TrimSpace(name)
	return rest != "" && strings.ContainsRune("=+-@", rune(rest[0]))
}

func fromText(cell string) string {
	if name, guarded := strings.CutPrefix(cell, "'"); guarded && isFormula(name) {
		return name
	}
	return cell
}

func readCSV(source *text.Source) (*File, error) {
	f, in := new(File), csv.NewReader(source.GuardTokens(",\n", false))
	for {
		row, err := in.Read()
		if errors.Is(err, io.EOF) {
			return f.checked(source, nil)
		} else if err != nil {
			return nil, source.Failed(err)
		}
		value := Unknown
		if v, ok := text.Number([]byte(row[2])); ok {
			value = Number(v)
		}
		switch source.Gain(); row[0] + " " + row[1] {
		case "summary format":
			f.Format, _ = strconv.Atoi(row[2]) // 0 is refused
		case "summary intercept":
			f.Intercept = &value
		case "summary target":
			f.Target = fromText(row[2])
		case "summary classes":
			f.Classes = append(f.Classes, fromText(row[2]))
		}
		switch row[0] {
		case "variable":
			f.Variables = append(f.Variables, Variable{Name: fromText(row[1]), Value: value, ReducedCost: Unknown})
		case "constraint":
			f.Constraints = append(f.Constraints, Constraint{Name: fromText(row[1])})
		}
	}
}
