package lpio

import "math"

// objectiveRow stands for the objective where a row's index is wanted.
const objectiveRow = -1

// expression sums up the terms that were read.
type expression struct {
	constant         float64
	terms, variables int
}

// signs takes any run of signs.
func (p *lpParser) signs() (sign float64, signed bool) {
	for sign = 1; p.now.isSign(); p.advance() {
		if signed = true; p.now.kind == '-' {
			sign = -sign
		}
	}
	return sign, signed
}

// number returns the current token's value, if it is a number or an infinity.
func (p *lpParser) number() (float64, bool) {
	if p.now.is("inf") || p.now.is("infinity") {
		return math.Inf(1), true
	}
	return p.now.value, p.now.kind == valueToken
}

// expression reads terms into the row, up to the first token that cannot go on.
func (p *lpParser) expression(row int) (e expression, err error) {
	for ; err == nil; e.terms++ {
		if p.now.kind == '-' && p.next.kind == '>' {
			return e, p.unsupported("indicator constraints")
		}
		sign, signed := p.signs()
		if !signed && (e.terms > 0 || p.now.isRelation() || p.endsObjective(row)) {
			break
		}
		if p.now.kind == '[' {
			err = p.quadratic(row, sign)
		} else {
			err = p.term(row, sign, &e)
		}
	}
	return e, err
}

// endsObjective reports whether a keyword stands where a variable could.
func (p *lpParser) endsObjective(row int) bool {
	word := p.word()
	return row == objectiveRow && word != 0 && (p.twoWords() || p.now.first && (word == lpConstraints || p.atKeyword(0)))
}

func (p *lpParser) term(row int, coefficient float64, e *expression) error {
	if v, ok := p.number(); ok {
		coefficient *= v
		if p.advance(); p.now.kind == '*' && p.next.kind == nameToken {
			p.advance()
		} else if p.now.kind != nameToken || p.next.kind == ':' || p.endsObjective(row) {
			e.constant += coefficient
			return nil
		}
	}
	j, err := p.factor(coefficient)
	if err != nil {
		return err
	}
	if e.variables++; row != objectiveRow {
		return p.Store(&p.a, row, j, coefficient)
	}
	if cost := &p.model.Cost[j]; *cost == 0 {
		*cost = coefficient // keeps the sign of a zero
	} else {
		*cost += coefficient
	}
	return nil
}

// factor takes a variable that the coefficient multiplies.
func (p *lpParser) factor(coefficient float64) (int, error) {
	_, number := p.number()
	switch {
	case p.now.kind != nameToken || number || p.now.is("nan"):
		return 0, p.unexpected("a variable or a finite number")
	case math.IsInf(coefficient, 0):
		return 0, p.Errorf("the coefficient of %s is infinite", &p.now)
	}
	j, _, err := p.variable(p.now.text)
	p.advance()
	return j, err
}

// quadratic reads "[ 2 x^2 + 3 x * y ] / 2".
func (p *lpParser) quadratic(row int, outer float64) error {
	if row != objectiveRow {
		return p.unsupported("quadratic constraints")
	}
	p.advance()
	for first := true; p.now.kind != ']'; first = false {
		sign, signed := p.signs()
		if !signed && !first {
			return p.unexpected("+, − or ]")
		}
		if err := p.quadraticTerm(outer * sign); err != nil {
			return err
		}
	}
	if p.next.kind != '/' {
		return p.Errorf(`the objective's "]" needs "/ 2" after it; solvers disagree on what it means without`)
	}
	p.advance()
	p.advance()
	return p.two()
}

func (p *lpParser) two() error {
	if p.now.kind != valueToken || p.now.value != 2 {
		return p.unexpected("2")
	}
	p.advance()
	return nil
}

func (p *lpParser) quadraticTerm(coefficient float64) error {
	if v, ok := p.number(); ok {
		coefficient *= v
		p.advance()
	}
	i, err := p.factor(coefficient)
	if err != nil {
		return err
	}
	j := i
	switch p.now.kind {
	case '^':
		p.advance()
		err = p.two()
	case '*':
		p.advance()
		j, err = p.factor(coefficient)
	default:
		err = p.unexpected("^ or *")
	}
	if err != nil {
		return err
	}
	return p.storeProduct(i, j, coefficient)
}

// storeProduct adds coefficient·x[i]·x[j] to xᵀQx.
func (p *lpParser) storeProduct(i, j int, coefficient float64) error {
	if i == j {
		return p.Store(&p.q, i, i, coefficient)
	}
	if err := p.Store(&p.q, i, j, coefficient/2); err != nil {
		return err
	}
	return p.Store(&p.q, j, i, coefficient/2)
}
