package lpio

import (
	"bytes"
	"math"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
)

// mpsColumn is what has been said of a column, which decides its default bounds.
type mpsColumn uint8

const (
	isInteger mpsColumn = 1 << iota
	hasBound
	hasLower
)

func (p *mpsParser) makeInteger(j int) {
	if p.columns[j]&isInteger == 0 {
		p.columns[j] |= isInteger
		p.noteInteger(p.Line)
	}
}

// entries reads a line of the COLUMNS section.
func (p *mpsParser) entries() error {
	name, pairs := p.tokens[0], p.tokens[1:]
	if len(pairs) == 2 && pairs[0][0] == '\'' && bytes.EqualFold(pairs[0], []byte("'MARKER'")) {
		return p.marker(pairs[1])
	}
	if len(pairs)%2 == 1 || len(pairs) == 0 && !p.commented {
		return p.fields("a column needs a name and pairs of a row and a value")
	}
	if len(p.columns) == 0 || !bytes.Equal(name, p.variables.At(p.column)) {
		if err := p.startColumn(name); err != nil {
			return err
		}
	}
	for ; len(pairs) > 0; pairs = pairs[2:] {
		if err := p.entry(pairs[0], pairs[1]); err != nil {
			return err
		}
	}
	return nil
}

func (p *mpsParser) marker(kind []byte) error {
	switch strings.ToUpper(string(kind)) {
	case "'INTORG'":
		p.marked = true
	case "'INTEND'":
		p.marked = false
	case "'SOSORG'", "'SOSEND'":
		return p.unsupported("special ordered sets (SOS)")
	default:
		return p.Errorf("unknown marker %s", text.Quote(kind))
	}
	return nil
}

func (p *mpsParser) startColumn(name []byte) error {
	j, added, err := p.variable(name)
	if added {
		p.columns = append(p.columns, 0)
	} else if p.entryLines == nil && p.dealer == nil { // the ranks find repeats for themselves
		return errScattered
	}
	if p.column = j; p.marked {
		p.makeInteger(j)
	}
	return err
}

func (p *mpsParser) entry(rowName, number []byte) error {
	i, err := p.findRow(rowName)
	if err != nil {
		return err
	}
	v, err := p.Finite(number)
	if err != nil {
		return err
	}
	p.Gain()
	r, earlier := &p.rows[i], 0
	if p.entryLines != nil {
		place := [2]int32{int32(i), int32(p.column)}
		earlier, p.entryLines[place] = p.entryLines[place], p.Line
	} else if int(r.column) == p.column+1 {
		earlier = int(r.entryLine)
	}
	r.column, r.entryLine = int32(p.column+1), uint32(p.Line)
	switch {
	case earlier != 0:
		return p.Errorf("the column %s already has an entry in the row %s, on line %d", text.Quote(p.tokens[0]), text.Quote(rowName), earlier)
	case r.kind != 'N':
		return p.store(int(r.constraint), p.column, v)
	case i+1 == p.objective:
		p.model.Cost[p.column] = v
	}
	return nil
}

func (p *mpsParser) findColumn(name []byte) (int, error) {
	if p.nextColumn(name) {
		return p.column, nil
	}
	j := p.variables.Find(name)
	if j < 0 {
		return 0, p.Errorf("unknown column %s", text.Quote(name))
	}
	p.column = j
	return j, nil
}

// nextColumn moves on by one column if that has the name. Most files keep to one order.
func (p *mpsParser) nextColumn(name []byte) bool {
	next := p.column + 1
	if next >= len(p.columns) || !bytes.Equal(name, p.variables.At(next)) {
		return false
	}
	p.column = next
	return true
}

// boundedColumn is findColumn, but adds a column that is new. Some writers list one that has
// no entries only among the bounds.
func (p *mpsParser) boundedColumn(name []byte) (j int, err error) {
	if p.nextColumn(name) {
		p.noteMention()
		return p.column, nil
	}
	var added bool
	if p.column, added, err = p.declaredVariable(name); added {
		p.columns = append(p.columns, 0)
	}
	return p.column, err
}

// bound reads a line of the BOUNDS section.
func (p *mpsParser) bound() error {
	kind := string(p.tokens[0])
	if len(kind) == 2 {
		kind = string([]byte{kind[0] &^ 0x20, kind[1] &^ 0x20})
	}
	var valued bool
	switch kind {
	case "LO", "UP", "FX", "LI", "UI":
		valued = true
	case "FR", "MI", "PL", "BV":
	case "SC", "SI":
		return p.unsupported("semi-continuous and semi-integer variables (SC and SI bounds)")
	default:
		return p.Errorf("unknown bound type %s", text.Quote(p.tokens[0]))
	}
	rest, set := p.tokens[1:], []byte(nil)
	if len(rest) == 3 || len(rest) == 2 && !valued && !p.endsInDummy(rest) {
		set, rest = rest[0], rest[1:]
	}
	if len(rest) == 0 || len(rest) > 2 || valued && len(rest) == 1 {
		return p.fields("a bound needs a type, a column and perhaps a value")
	}
	j, err := p.boundedColumn(rest[0])
	if err != nil {
		return err
	}
	var v float64
	if len(rest) == 2 {
		var ok bool
		if v, ok = text.Number(rest[1]); !ok {
			return p.NotNumber(rest[1])
		}
	}
	if p.inFirstSet(set) {
		p.applyBound(kind, j, asLimit(v))
	}
	return nil
}

// endsInDummy reports whether two tokens are a column and a value, and not a set
// and a column.
func (p *mpsParser) endsInDummy(tokens [][]byte) bool {
	_, number := text.Number(tokens[1])
	return number && p.variables.Find(tokens[0]) >= 0 && (p.set == nil || p.variables.Find(tokens[1]) < 0)
}

func (p *mpsParser) applyBound(kind string, j int, v float64) {
	lower, upper := &p.model.Lower[j], &p.model.Upper[j]
	said := hasBound | hasLower
	switch kind {
	case "LO", "LI":
		*lower = v
	case "UP", "UI":
		*upper, said = v, hasBound
	case "PL":
		*upper, said = math.Inf(1), hasBound
	case "FX":
		*lower, *upper = v, v
	case "FR":
		*lower, *upper = math.Inf(-1), math.Inf(1)
	case "MI":
		*lower = math.Inf(-1)
	case "BV":
		*lower, *upper = 0, 1
	}
	p.columns[j] |= said
	if kind == "LI" || kind == "UI" || kind == "BV" {
		p.makeInteger(j)
	}
}

func (p *mpsParser) finishBounds() {
	m := &p.model
	for j, said := range p.columns {
		switch {
		case said == isInteger:
			m.Upper[j] = 1
		case said&hasLower == 0 && m.Upper[j] < 0:
			m.Lower[j] = math.Inf(-1)
			p.WarnAt(0, "the column %s has a negative upper bound and no lower one, which is taken as −∞", text.Quote(p.variables.At(j)))
		}
	}
}
