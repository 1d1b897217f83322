package lpio

import (
	"math"

	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/pages"
)

// objectiveRow stands for the objective where a row's index is wanted.
const objectiveRow = -1

// expression sums up the terms that were read.
type expression struct {
	constant         float64
	terms, variables int
	wrapped          bool // its first number ends a line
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

// endsConstraint reports whether a section starts on the line after a constraint's number.
func (p *lpParser) endsConstraint(row int) bool {
	return row != objectiveRow && p.now.first && p.atKeyword(lpConstraints) && (p.variables.Find(p.now.text) < 0 || p.next.kind == endOfFile)
}

func (p *lpParser) term(row int, coefficient float64, e *expression) error {
	if v, ok := p.number(); ok {
		coefficient *= v
		p.advance()
		if e.wrapped = e.wrapped || e.terms == 0 && p.now.first; p.now.kind == '*' && p.next.kind == nameToken {
			p.advance()
		} else if p.now.kind != nameToken || p.next.kind == ':' || p.endsObjective(row) || p.endsConstraint(row) {
			e.constant += coefficient
			return nil
		}
	}
	j, err := p.factor(coefficient)
	if err != nil {
		return err
	}
	if e.variables++; row != objectiveRow {
		p.row.add(&p.Reporter, j, coefficient)
		return nil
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
	p.hyphens.note(p, j)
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
	if i != j {
		coefficient /= 2
	}
	p.products.Add(i, j, coefficient)
	// With more terms than Q has places, the input only repeats itself.
	if n := int64(len(p.model.Cost)); int64(p.products.Len()) <= n*n {
		p.Gain()
	}
	return p.CheckNonzeros(int64(p.products.Len()))
}

// finishQuadratic builds Q.
func (p *lpParser) finishQuadratic() error {
	if p.products.Len() == 0 {
		return nil
	}
	n := len(p.model.Cost)
	q, err := p.Matrix(n, n, 2*p.products.Len(), p.products.Mirrored)
	if err != nil || q.NNZ() == 0 {
		return err
	}
	p.model.Q = q
	return p.CheckNonzeros(int64(q.NNZ()))
}

// rowTerms adds up the terms of the row that is being read, so that repeats take no memory.
type rowTerms struct {
	columns []int
	values  []float64
	place   []int32 // by variable, one more than its place in the row, or 0
}

func (r *rowTerms) add(report *text.Reporter, j int, coefficient float64) {
	for len(r.place) <= j {
		r.place = pages.Append(r.place, 0)
	}
	if k := r.place[j]; k > 0 {
		r.values[k-1] += coefficient
		return
	}
	report.Gain()
	r.columns, r.values = append(r.columns, j), append(r.values, coefficient)
	r.place[j] = int32(len(r.columns))
}

// store moves the terms to a row of the matrix.
func (r *rowTerms) store(d *draft, row int) error {
	for k, j := range r.columns {
		r.place[j] = 0
		if err := d.store(row, j, r.values[k]); err != nil {
			return err
		}
	}
	r.columns, r.values = r.columns[:0], r.values[:0]
	return nil
}
