package dataio

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
)

// table reads CSV, TSV and columns with spaces between them.
type table struct {
	*draft
	reader *csv.Reader
	cells  decimals
	// The columns from first up to end hold the data, and have these headers.
	first, end int
	headers    []string
	roles      []role
}

// row is a line of the table, with its cells trimmed and no empty one at its end.
type row struct {
	cells []string
	line  int
	width int // with the empty cells
	// comment says that a # was taken from its start, which happens only between spaces.
	comment bool
}

func (d *draft) readTable(separator rune) error {
	in := d.GuardTokens(string(separator)+"\n", false)
	if separator != ' ' {
		in = &quoteTrimmer{Reader: in}
	}
	t := &table{draft: d, reader: csv.NewReader(in)}
	t.reader.Comma, t.reader.FieldsPerRecord, t.reader.TrimLeadingSpace = separator, -1, separator != '\t'
	d.complete, d.place = true, func(column uint32) int { return int(column) }

	const sample = 50 // rows that the layout is judged from
	var top []row
	for len(top) < sample {
		r, err := t.next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		top = append(top, r)
	}
	if len(top) == 0 {
		return nil
	}
	top, err := t.layOut(top)
	for err == nil {
		var r row
		if len(top) > 0 {
			r, top = top[0], top[1:]
		} else if r, err = t.next(); err != nil {
			break
		}
		err = t.sample(r)
	}
	if !errors.Is(err, io.EOF) {
		return err
	}
	return t.cells.check(&t.Reporter, separator)
}

// next returns the next row that is not empty.
func (t *table) next() (row, error) {
	for {
		cells, err := t.reader.Read()
		if errors.Is(err, io.EOF) {
			return row{}, err
		} else if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			return row{}, t.ErrorAt(syntax.StartLine, "%v", syntax.Err)
		} else if err != nil {
			return row{}, t.Failed(err)
		}
		t.Line, _ = t.reader.FieldPos(0)
		end, comment := 0, t.reader.Comma == ' ' && cells[0] == "#"
		if comment {
			cells = cells[1:]
		}
		for k, cell := range cells {
			if cells[k] = strings.TrimSpace(cell); cells[k] != "" {
				end = k + 1
			}
		}
		if end > 0 {
			r := row{cells[:end], t.Line, len(cells), comment}
			if t.reader.Comma == ' ' {
				r.width = end
			}
			return r, t.CheckDimension(int64(end-1), "columns")
		}
	}
}

func (r row) at(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (t *table) sample(r row) error {
	if t.Line = r.line; r.comment {
		return nil
	} else if len(r.cells) > t.end {
		return t.Errorf("row %d has %d cells, and the others %d", r.line, len(r.cells), t.end)
	}
	i, j := len(t.targets), 0
	for k, header := range t.headers {
		if t.roles[k] == ignored {
			continue
		}
		cell := r.at(t.first + k)
		v, numeric := t.cells.read(cell, r.line)
		var err error
		switch {
		case cell == "":
			return t.Errorf("row %d has no value in column %s", r.line, text.Quote(header))
		case t.roles[k] == weight && !(numeric && v >= 0 && v <= math.MaxFloat64):
			return t.Errorf("the weight in row %d, column %s, is %s, but must be finite and not negative", r.line, text.Quote(header), text.Quote(cell))
		case t.roles[k] == weight:
			t.weights = append(t.weights, v)
		case t.roles[k] == target && t.task.Classify && !isMissing(cell):
			err = t.addLabel(label{cell, v, numeric})
		case !numeric && t.roles[k] == target:
			return t.Errorf("the target %s in row %d, column %s, is not a number", text.Quote(cell), r.line, text.Quote(header))
		case !numeric && t.task.Unlabelled:
			return t.Errorf("%s in row %d, column %s, is not a number", text.Quote(cell), r.line, text.Quote(header))
		case !numeric:
			return t.Errorf("%s in row %d, column %s, is not a number, and that column is not ignored; the target is the column %s", text.Quote(cell), r.line, text.Quote(header), text.Quote(t.target))
		case t.roles[k] == target:
			err = t.addTarget(v)
		default:
			err = t.Store(&t.entries, i, j, v)
			j++
		}
		if err != nil {
			return err
		}
	}
	if t.task.Unlabelled {
		return t.addTarget(0) // it only counts the sample
	}
	return nil
}

// isMissing reports whether a cell is a usual mark for no value.
func isMissing(cell string) bool {
	return slices.Contains([]string{"na", "n/a", "nan", "inf", "-inf", "null", "?"}, strings.ToLower(cell)) || strings.HasPrefix(cell, "#") &&
		(strings.HasSuffix(cell, "!") || strings.HasSuffix(cell, "?") || cell == "#N/A")
}
