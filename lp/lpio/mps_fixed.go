package lpio

import (
	"bytes"
	"math"
	"unicode/utf8"

	"github.com/saddle/saddle/internal/files/text"
)

// fixedFields gives the characters that each field of fixed MPS takes, from 0. A
// number may run on up to the next field.
var fixedFields = [...]struct{ from, to int }{{1, 3}, {4, 12}, {14, 22}, {24, 38}, {39, 47}, {49, math.MaxInt}}

// splitFixed cuts a line into its fields that are not empty. The gaps between
// fields must be blank, which keeps a broken free file from passing as fixed.
func (p *mpsParser) splitFixed(line []byte) error {
	p.tokens, p.commented = p.tokens[:0], false
	at := 0
	take := func(to int) []byte {
		size := 0
		for ; at < to && size < len(line); at++ {
			_, width := utf8.DecodeRune(line[size:])
			size += width
		}
		taken := line[:size]
		line = line[size:]
		return taken
	}
	for number, field := range fixedFields {
		if gap := bytes.TrimSpace(take(field.from)); len(gap) > 0 {
			return p.Errorf("%s lies between the fields of fixed MPS, before column %d", text.Quote(gap), field.from+1)
		}
		token := bytes.TrimSpace(take(field.to))
		switch {
		case len(token) == 0:
		case (number == 2 || number == 4) && p.opensComment(token):
			p.commented = true
			return nil
		case len(token) > p.MaxToken:
			return p.TokenTooLong(token)
		default:
			p.tokens = append(p.tokens, token)
		}
	}
	return nil
}
