package dataio

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
)

// findSeparator returns the separator that most of the first lines have, or 0.
// Commas come last, as they may be decimal.
func findSeparator(head []byte) rune {
	const separators = "\t;|,"
	var lines [len(separators)]int // that have each, outside quotes
	var seen [len(separators)]bool
	quoted := false
	for _, c := range head {
		switch k := strings.IndexByte(separators, c); {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '\n':
			clear(seen[:])
		case k >= 0 && !seen[k]:
			seen[k] = true
			lines[k]++
		}
	}
	most := slices.Max(lines[:])
	for k, count := range lines {
		trailing := bytes.Count(head, []byte{separators[k]}) == bytes.Count(head, []byte{separators[k], '\n'})
		if 2*count > most && !trailing {
			return rune(separators[k])
		}
	}
	return 0
}

// layOut finds the title, the header and the columns, and returns the rows of data.
func (t *table) layOut(rows []row) ([]row, error) {
	widths := map[int]int{}
	for _, r := range rows {
		if widths[len(r.cells)]++; widths[len(r.cells)] > widths[t.end] || widths[len(r.cells)] == widths[t.end] && len(r.cells) > t.end {
			t.end = len(r.cells)
		}
	}
	for len(rows) > 1 && t.isTitle(rows) {
		t.WarnAt(rows[0].line, "%s is taken as a title", text.Quote(strings.TrimSpace(strings.Join(rows[0].cells, " "))))
		rows = rows[1:]
	}
	t.Line, t.first = rows[0].line, t.end
	for _, r := range rows {
		t.first = min(t.first, slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }))
	}
	var header row
	if isHeader(rows) {
		header, rows, t.end = rows[0], rows[1:], max(t.end, len(rows[0].cells))
		if header.at(t.first) == "" {
			t.Warnf("the first column has no name, and is taken as row labels")
			t.first++
		}
		if slices.ContainsFunc(header.cells, isNumber) {
			t.Warnf("this line is taken as the header, though some of it is numbers")
		}
	}
	return rows, t.nameColumns(header)
}

// isTitle reports whether the first row is text that is narrower than the table:
// one cell, or several above a header.
func (t *table) isTitle(rows []row) bool {
	filled := slices.DeleteFunc(slices.Clone(rows[0].cells), func(cell string) bool { return cell == "" })
	if len(rows[0].cells) >= t.end || isNumber(filled[0]) {
		return false
	}
	return len(filled) == 1 || isHeader(rows[1:]) || len(rows) > 2 && t.isTitle(rows[1:])
}

// isHeader reports whether the first row has text above numbers, or is the column
// numbers that pandas writes for a frame without names. Its other cells may be whole
// numbers, such as years; with fractions it is a sample that has a bad cell.
func isHeader(rows []row) bool {
	named, counting := false, len(rows[0].cells) > 3
	for k, cell := range rows[0].cells {
		if v, numeric := new(decimals).read(cell, 0); numeric && v != math.Trunc(v) {
			return false
		} else if !numeric && cell != "" && !isMissing(cell) {
			named = named || len(rows) == 1 || slices.ContainsFunc(rows[1:], func(r row) bool { return isNumber(r.at(k)) })
		}
		counting = counting && cell == strconv.Itoa(k)
	}
	return named || counting
}

func (t *table) nameColumns(header row) error {
	seen := map[string]bool{}
	for k := t.first; k < t.end; k++ {
		name := header.at(k)
		if name == "" {
			name = strconv.Itoa(k - t.first + 1)
		}
		if seen[name] {
			return t.Errorf("two columns are called %s", text.Quote(name))
		}
		t.headers, seen[name] = append(t.headers, name), true
	}
	if len(t.headers) < 2 {
		return t.Errorf("a table needs a feature and a target, with commas, semicolons or tabs between them")
	}
	t.target = len(t.headers) - 1
	if want := t.task.Target; want != "" {
		if t.target = slices.Index(t.headers, want); t.target < 0 {
			t.target = slices.IndexFunc(t.headers, func(name string) bool { return strings.EqualFold(name, want) })
		}
		if t.target < 0 {
			return t.Errorf("there is no column %s among %s", text.Quote(want), text.Quote(strings.Join(t.headers, ", ")))
		}
	}
	t.names = slices.Delete(slices.Clone(t.headers), t.target, t.target+1)
	return nil
}
