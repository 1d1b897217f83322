package lpio

import (
	"bytes"
	"math"

	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/pages"
)

// mpsRow is a row of the ROWS section, which may be an objective.
type mpsRow struct {
	kind       byte  // N, E, L or G
	constraint int32 // the index in the model, unless kind is N
	// The latest column with an entry here, counted from 1, and that entry's line.
	column          int32
	entryLine, line uint32
	rhs, span       given
}

// given is a number with the line that gave it, or zeros.
type given struct {
	value float64
	line  uint32
}

func (p *mpsParser) row() error {
	if len(p.tokens) != 2 {
		return p.fields("a row needs a type and a name")
	}
	kind, name := p.tokens[0][0]&^0x20, p.tokens[1]
	if len(p.tokens[0]) != 1 || kind != 'N' && kind != 'E' && kind != 'L' && kind != 'G' {
		return p.Errorf("unknown row type %s: want N, E, L or G", text.Quote(p.tokens[0]))
	}
	i, added := p.rowNames.Add(name)
	if !added {
		return p.Errorf("the row name %s was already used on line %d", text.Quote(name), p.rows[i].line)
	}
	p.Gain()
	p.rows = pages.Append(p.rows, mpsRow{kind: kind, constraint: int32(p.constraints), line: uint32(p.Line)})
	switch {
	case kind != 'N':
		p.constraints++
	case p.objective == 0 && (p.objectiveName == nil || bytes.Equal(name, p.objectiveName)):
		p.objective = i + 1
	default:
		p.Warnf("the N row %s is not the objective, and is dropped", text.Quote(name))
	}
	return p.CheckDimension(int64(p.constraints), "rows")
}

// fields returns the error for a line with the wrong number of fields.
func (p *mpsParser) fields(want string) error {
	return p.Errorf("%s, but the line has %d fields: %s", want, len(p.tokens), text.Quote(bytes.Join(p.tokens, []byte(" "))))
}

func (p *mpsParser) findRow(name []byte) (int, error) {
	i := p.rowNames.Find(name)
	if i < 0 {
		return 0, p.Errorf("unknown row %s", text.Quote(name))
	}
	return i, nil
}

// inFirstSet reports whether a line of the named set counts. One with no set
// name always does.
func (p *mpsParser) inFirstSet(name []byte) bool {
	if p.set == nil {
		p.set = bytes.Clone(name)
	}
	if name == nil || bytes.Equal(name, p.set) {
		return true
	}
	if !p.otherSets[string(name)] {
		p.otherSets[string(name)] = true
		p.Warnf("the set %s is ignored; only the first, %s, is used", text.Quote(name), text.Quote(p.set))
	}
	return false
}

func (p *mpsParser) rightSides() error {
	return p.rowValues("RHS", func(r *mpsRow) *given { return &r.rhs })
}

func (p *mpsParser) ranges() error {
	return p.rowValues("RANGES", func(r *mpsRow) *given { return &r.span })
}

// rowValues reads an optional set name, and pairs of a row and a value.
func (p *mpsParser) rowValues(section string, field func(*mpsRow) *given) error {
	pairs, set := p.tokens, []byte(nil)
	if len(pairs)%2 == 1 {
		set, pairs = pairs[0], pairs[1:]
	}
	if len(pairs) == 0 && !p.commented {
		return p.fields(section + " needs a row and a value")
	}
	counts := p.inFirstSet(set)
	for ; len(pairs) > 0; pairs = pairs[2:] {
		i, err := p.findRow(pairs[0])
		if err != nil {
			return err
		}
		v, ok := text.Number(pairs[1])
		if !ok {
			return p.NotNumber(pairs[1])
		}
		if g := field(&p.rows[i]); counts && g.line != 0 {
			return p.Errorf("the row %s already has its %s value, from line %d", text.Quote(pairs[0]), section, g.line)
		} else if counts {
			p.Gain()
			*g = given{v, uint32(p.Line)}
		}
	}
	return nil
}

func (p *mpsParser) finishRows() error {
	m := &p.model
	switch {
	case p.objective > 0:
		rhs := p.rows[p.objective-1].rhs
		if m.Constant = 0 - rhs.value; math.IsInf(m.Constant, 0) {
			return p.ErrorAt(int(rhs.line), "the objective's constant is infinite")
		} else if m.Constant != 0 {
			p.WarnAt(int(rhs.line), "the objective's RHS is read as minus its constant, which is then %v, as CPLEX, Gurobi and HiGHS do; GLPK takes the other sign", m.Constant)
		}
	case p.objectiveName != nil:
		return p.Errorf("OBJNAME is %s, but no N row has that name", text.Quote(p.objectiveName))
	default:
		p.WarnAt(0, "there is no N row, so the objective is 0")
	}
	names := p.rowNames.Strings()
	m.RowLower, m.RowUpper, m.ConstraintNames = make([]float64, p.constraints), make([]float64, p.constraints), names[:0]
	for i, r := range p.rows {
		if r.kind == 'N' {
			if r.span.line != 0 {
				p.WarnAt(int(r.span.line), "the range on the N row %s is ignored", text.Quote(names[i]))
			}
			continue
		}
		lower, upper := r.limits()
		if math.IsNaN(lower) || math.IsNaN(upper) {
			return p.ErrorAt(int(r.span.line), "the row %s has an infinite range on an infinite limit", text.Quote(names[i]))
		}
		m.RowLower[r.constraint], m.RowUpper[r.constraint] = lower, upper
		m.ConstraintNames = append(m.ConstraintNames, names[i])
	}
	return nil
}

func (r *mpsRow) limits() (lower, upper float64) {
	b, span := asLimit(r.rhs.value), asLimit(r.span.value)
	switch ranged := r.span.line != 0; {
	case r.kind == 'G' && !ranged:
		return b, math.Inf(1)
	case r.kind == 'L' && !ranged:
		return math.Inf(-1), b
	case span == 0:
		return b, b
	case r.kind == 'G', r.kind == 'E' && span > 0:
		return b, asLimit(b + math.Abs(span))
	}
	return asLimit(b - math.Abs(span)), b
}
