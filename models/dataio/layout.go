package dataio

import (
	"bytes"
	"math"
	"regexp"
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

// isSpaced reports whether most of the first lines are several words, and none is an index:value pair.
func isSpaced(head []byte) bool {
	balance := 0
	for line := range bytes.Lines(head) {
		switch words := bytes.Fields(line); {
		case len(words) == 0 || words[0][0] == '#':
		case len(words) == 1:
			balance--
		case libsvmPair.Match(words[1]):
			return false
		default:
			balance++
		}
	}
	return balance > 0
}

var libsvmPair = regexp.MustCompile(`^(qid|\d+):`)

// layOut finds the title, the header and the columns, and returns the rows of data.
func (t *table) layOut(rows []row) ([]row, error) {
	comments := 0
	for comments < len(rows)-1 && rows[comments].comment {
		comments++
	}
	widths := map[int]int{}
	for _, r := range rows[comments:] {
		if widths[len(r.cells)]++; widths[len(r.cells)] > widths[t.end] || widths[len(r.cells)] == widths[t.end] && len(r.cells) > t.end {
			t.end = len(r.cells)
		}
	}
	// NumPy writes its header as the last comment.
	if comments > 0 && len(rows[comments-1].cells) == t.end && isHeader(rows[comments-1:]) {
		comments--
	}
	rows = rows[comments:]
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
		if header.width == t.end-1 && areRowLabels(rows) {
			header.cells = slices.Insert(header.cells, 0, "") // R gives them no field
		} else if len(header.cells) < t.end {
			t.Warnf("the header is shorter than the rows, so the last columns are named by number")
		}
		if header.at(t.first) == "" {
			t.Warnf("the first column has no name, and is taken as row labels")
			t.first++
		}
		if slices.ContainsFunc(header.cells, isNumber) {
			t.Warnf("this line is taken as the header, though some of it is numbers")
		}
	} else if isCounting(rows[0]) && len(rows[0].cells) > 1 {
		t.Warnf("this line is taken as a sample, though it may be the column numbers that pandas writes")
	}
	return rows, t.nameColumns(header)
}

// areRowLabels reports whether the first cells all differ.
func areRowLabels(rows []row) bool {
	seen := map[string]bool{}
	for _, r := range rows {
		seen[r.cells[0]] = true
	}
	return len(seen) == len(rows) && !seen[""]
}

// isCounting reports whether a row is 0, 1, 2 and so on, after at most one empty cell.
func isCounting(r row) bool {
	cells := r.cells
	if cells[0] == "" {
		cells = cells[1:]
	}
	for k, cell := range cells {
		if cell != strconv.Itoa(k) {
			return false
		}
	}
	return true
}

// isNumbering reports whether the first row is the column numbers that pandas writes for a
// frame without names. A mere 0 and 1 could well be a sample, so the rest must look different.
func isNumbering(rows []row) bool {
	whole := func(r row) bool { return !strings.Contains(r.at(0)+r.at(1), ".") }
	first := rows[0]
	return isCounting(first) && (len(first.cells) > 2 && (first.cells[0] != "" || len(rows) > 1 && rows[1].cells[0] != "") || len(rows) > 1 && !slices.ContainsFunc(rows[1:], whole))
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

// isHeader reports whether the first row has text above numbers, or numbers the columns.
// Its other cells may be whole numbers, such as years; with fractions it is a sample that
// has a bad cell.
func isHeader(rows []row) bool {
	named := false
	for k, cell := range rows[0].cells {
		if v, numeric := new(decimals).read(cell, 0); numeric && v != math.Trunc(v) {
			return false
		} else if !numeric && cell != "" && !isMissing(cell) {
			named = named || len(rows) == 1 || slices.ContainsFunc(rows[1:], func(r row) bool { return isNumber(r.at(k)) })
		}
	}
	return named || isNumbering(rows)
}

func (t *table) nameColumns(header row) error {
	const perColumn = 150 // bytes, in the lists and maps of names
	if err := t.Reserve(perColumn * int64(t.end)); err != nil {
		return err
	}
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
	if training := t.task.Training; t.task.Unlabelled && header.cells == nil && len(t.headers) == len(training.Names) {
		t.headers = training.Names // with no target, the columns' numbers may have moved
	}
	return t.castColumns()
}
