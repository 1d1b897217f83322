package lpio

import (
	"math"

	"github.com/saddle/saddle/internal/files/text"
)

// constraint reads "terms ≤ value", "value ≤ terms" or "value ≤ terms ≤ value",
// with any relation.
func (p *lpParser) constraint() error {
	m, line := &p.model, p.Line
	name, row := p.label(), len(m.RowLower)
	if earlier := p.labels.add(name, line); earlier != 0 {
		p.WarnAt(line, "the constraint name %s was already used on line %d, and gets a number after it here", text.Quote(name), earlier)
	}
	if (p.now.is("S1") || p.now.is("S2")) && p.next.kind == ':' {
		return p.unsupported("special ordered sets (SOS)")
	}
	e, err := p.expression(row)
	if err != nil {
		return err
	}
	limits := interval{math.Inf(-1), math.Inf(1)}
	var left byte
	if e.terms > 0 && e.variables == 0 && p.now.isRelation() {
		left = p.now.kind
		p.advance()
		limits.tighten(mirrored(left), asLimit(e.constant))
		if e, err = p.expression(row); err != nil {
			return err
		}
		if e.terms == 0 && !p.now.isRelation() {
			return p.unexpected("a term")
		}
		if e.wrapped && e.variables > 0 {
			p.WarnAt(line, "this constraint has no variable before the end of its line, and is read as going on; a label on the next would part them")
		}
	}
	if left == 0 || p.now.isRelation() {
		if err := p.rightLimit(&limits, left); err != nil {
			return err
		}
	}
	if math.IsInf(e.constant, 0) {
		return p.ErrorAt(line, "a constant among the terms is infinite")
	}
	if err := p.row.store(&p.draft, row); err != nil {
		return err
	}
	p.Gain()
	m.RowLower, m.RowUpper = append(m.RowLower, limits.lower-e.constant), append(m.RowUpper, limits.upper-e.constant)
	m.ConstraintNames = append(m.ConstraintNames, name)
	if p.now.kind == '-' && p.next.kind == '>' || p.now.kind == '<' && p.next.kind == '-' {
		return p.unsupported("indicator constraints")
	}
	// Otherwise "x ≥ 2 y + z ≥ 1" would be two constraints, and not a mistake.
	if !p.now.first && (p.now.touching || p.next.kind != ':' && p.word() == 0) {
		return p.Errorf("%s follows the right-hand side, which must be one number", &p.now)
	}
	return p.CheckDimension(int64(row)+1, "rows")
}

type interval struct{ lower, upper float64 }

// tighten applies "x relation v".
func (r *interval) tighten(relation byte, v float64) {
	if relation != '<' {
		r.lower = v
	}
	if relation != '>' {
		r.upper = v
	}
}

func mirrored(relation byte) byte {
	if relation == '=' {
		return relation
	}
	return '<' + '>' - relation
}

// rightLimit reads a relation and a value, after the relation left if there was one.
func (p *lpParser) rightLimit(limits *interval, left byte) error {
	if !p.now.isRelation() {
		return p.unexpected("+, − or a relation such as <=")
	}
	relation := p.now.kind
	if left != 0 && (relation != left || left == '=') {
		return p.Errorf("a range needs two <= or two >=, and has %s", &p.now)
	}
	p.advance()
	v, err := p.limit()
	limits.tighten(relation, v)
	return err
}

func (p *lpParser) limit() (float64, error) {
	sign, _ := p.signs()
	v, ok := p.number()
	if !ok {
		return 0, p.unexpected("a number")
	}
	p.advance()
	return asLimit(sign * v), nil
}

// bound reads "x free", "x ≤ value", "value ≤ x" or "value ≤ x ≤ value".
func (p *lpParser) bound() error {
	var left byte
	var leftValue float64
	if _, number := p.number(); number || p.now.isSign() {
		var err error
		if leftValue, err = p.limit(); err != nil {
			return err
		}
		if !p.now.isRelation() {
			return p.unexpected("a relation such as <=")
		}
		left = p.now.kind
		p.advance()
	}
	j, err := p.declared()
	if err != nil {
		return err
	}
	m := &p.model
	limits := interval{m.Lower[j], m.Upper[j]}
	if left != 0 {
		limits.tighten(mirrored(left), leftValue)
	}
	switch {
	case left == 0 && p.now.is("free"):
		limits = interval{math.Inf(-1), math.Inf(1)}
		p.advance()
	case p.now.isRelation():
		err = p.rightLimit(&limits, left)
	case left == 0:
		err = p.unexpected("free or a relation such as <=")
	}
	if m.Lower[j], m.Upper[j] = limits.lower, limits.upper; err == nil && p.now.touching && !p.now.first {
		return p.Errorf("%s follows the bound, which must be one number", &p.now)
	}
	return err
}

// declared takes the name of a variable that should have appeared before.
func (p *lpParser) declared() (int, error) {
	if _, number := p.number(); p.now.kind != nameToken || number {
		return 0, p.unexpected("a variable")
	}
	j, _, err := p.declaredVariable(p.now.text)
	p.advance()
	return j, err
}
