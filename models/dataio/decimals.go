package dataio

import (
	"bytes"
	"math"
	"regexp"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
)

func finite(token []byte) (float64, bool) {
	v, ok := text.Number(token)
	return v, ok && !math.IsInf(v, 0)
}

func isNumber(cell string) bool {
	_, ok := new(decimals).read(cell, 0)
	return ok
}

// decimals reads cells with a decimal point or a decimal comma, or True or False, and remembers
// enough to refuse a file in which either might group thousands.
type decimals struct {
	point, comma sighting // the first of each
	sure         bool     // that commas are decimal
	surePoint    bool     // that points are
	buffer       []byte
}

type sighting struct {
	cell string
	line int
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[,.]\d{3}$`)

func (d *decimals) read(cell string, line int) (float64, bool) {
	d.buffer = append(d.buffer[:0], cell...)
	comma := bytes.IndexByte(d.buffer, ',')
	if comma >= 0 {
		d.buffer[comma] = '.'
	}
	v, ok := finite(d.buffer)
	switch {
	case !ok && strings.EqualFold(cell, "true"):
		return 1, true
	case !ok:
		return 0, strings.EqualFold(cell, "false")
	case comma >= 0:
		if d.sure = d.sure || !thousands.MatchString(cell); d.comma.cell == "" {
			d.comma = sighting{cell, line}
		}
	case !d.surePoint && bytes.IndexByte(d.buffer, '.') >= 0:
		if d.surePoint = !thousands.MatchString(cell); d.point.cell == "" {
			d.point = sighting{cell, line}
		}
	}
	return v, ok
}

func (d *decimals) check(r *text.Reporter, separator rune) error {
	switch {
	case d.comma.cell == "" && d.point.cell != "" && !d.surePoint && separator == ';':
		r.WarnAt(d.point.line, "the point in %s is read as decimal, but beside semicolons it may group thousands; if so, save the file without that", text.Quote(d.point.cell))
	case d.comma.cell == "":
	case d.point.cell != "":
		return r.ErrorAt(d.comma.line, "%s has a comma and %s, on line %d, a point: use one decimal mark and no thousands separator",
			text.Quote(d.comma.cell), text.Quote(d.point.cell), d.point.line)
	case !d.sure && separator != ';':
		return r.ErrorAt(d.comma.line, "the comma in %s may be decimal or group thousands: save the file with decimal points and no thousands separator", text.Quote(d.comma.cell))
	}
	return nil
}
