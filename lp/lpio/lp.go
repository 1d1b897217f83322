package lpio

import (
	"math"
	"strings"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp"
)

type lpSection int

const (
	lpMinimize lpSection = iota + 1
	lpMaximize
	lpConstraints
	lpBounds
	lpGeneral
	lpBinary
	lpSemi
	lpSOS
	lpNonlinear
	lpCuts
	lpPiecewise
	lpEnd
)

// lpRefusals names what the sections hold that are refused unless they are empty.
var lpRefusals = map[lpSection]string{
	lpSemi: "semi-continuous variables", lpSOS: "special ordered sets (SOS)", lpNonlinear: "general constraints",
	lpCuts: "user cuts", lpPiecewise: "piecewise-linear objectives",
}

// lpPhrases are the keywords of two words. A lazy constraint is a constraint.
var lpPhrases = []struct {
	first, second string
	section       lpSection
}{
	{"subject", "to", lpConstraints}, {"such", "that", lpConstraints}, {"lazy", "constraints", lpConstraints},
	{"general", "constraints", lpNonlinear}, {"general", "constraint", lpNonlinear}, {"user", "cuts", lpCuts},
}

var lpKeywords = func() map[string]lpSection {
	keywords := map[string]lpSection{}
	for section, words := range map[lpSection]string{
		lpMinimize: "min minimize minimise minimum", lpMaximize: "max maximize maximise maximum",
		lpConstraints: "st st. s.t. subject such", lpBounds: "bound bounds",
		lpGeneral: "gen general generals int integer integers", lpBinary: "bin binary binaries",
		lpSemi: "semi semis", lpSOS: "sos", lpNonlinear: "gencons g.c.", lpPiecewise: "pwlobj", lpEnd: "end",
	} {
		for word := range strings.FieldsSeq(words) {
			keywords[word] = section
		}
	}
	return keywords
}()

type lpParser struct {
	draft
	*lexer
	integer  map[int]lpSection // lpGeneral or lpBinary, by variable
	labels   rowLabels
	row      rowTerms
	products coo.List // the terms of Q, each without its mirror image
	hyphens  hyphenWatch
}

func readLP(d draft) (*lp.Model, error) {
	p := &lpParser{draft: d, lexer: newLexer(d.Source), integer: map[int]lpSection{}, labels: rowLabels{}}
	p.model.ConstraintNames = []string{}
	err := p.sections()
	if p.err != nil {
		return nil, p.err // the parser has seen only a false end of the file
	}
	if err != nil {
		return nil, err
	}
	m := &p.model
	for j, kind := range p.integer {
		if kind == lpBinary {
			m.Lower[j], m.Upper[j] = max(m.Lower[j], 0), min(m.Upper[j], 1)
		}
	}
	if err := p.finishQuadratic(); err != nil {
		return nil, err
	}
	p.labels.complete(m.ConstraintNames)
	p.hyphens.warn(&p.Reporter)
	return p.finish()
}

func (p *lpParser) sections() error {
	switch sense := p.word(); {
	case sense != lpMinimize && sense != lpMaximize:
		return p.unexpected("Minimize or Maximize")
	case p.next.kind == ':':
		return p.Errorf(notLPSolve)
	default:
		p.model.Maximize = sense == lpMaximize
	}
	if p.advance(); !p.now.first && (p.now.is("multi-objectives") || p.now.is("multi") && p.next.kind == '-' && p.next.touching && p.afterBlanks(0)|0x20 == 'o') {
		return p.unsupported("multiple objectives (multi-objectives)")
	}
	if err := p.objective(); err != nil {
		return err
	}
	for {
		section := p.word()
		var statement func() error
		switch section {
		case lpConstraints:
			statement = p.constraint
		case lpBounds:
			statement = p.bound
		case lpGeneral, lpBinary:
			statement = func() error { return p.integerVariable(section) }
		case lpSemi, lpSOS, lpNonlinear, lpCuts, lpPiecewise:
			statement = func() error { return p.unsupported(lpRefusals[section]) }
		case lpEnd:
			if p.advance(); p.now.kind != endOfFile {
				return p.Errorf("%s comes after End", &p.now)
			}
			return nil
		case lpMinimize, lpMaximize:
			return p.Errorf("%s starts a second objective", &p.now)
		default:
			return p.unexpected("+, − or a section such as Subject To")
		}
		for p.skipKeyword(); !p.atKeyword(section); {
			if err := statement(); err != nil {
				return err
			}
		}
	}
}

func (p *lpParser) unexpected(want string) error {
	if p.now.kind == endOfFile {
		return p.Errorf("there is no End: the file may be cut short")
	}
	return p.Errorf("found %s, want %s", &p.now, want)
}

// word returns the section that the current token spells, if any.
func (p *lpParser) word() lpSection {
	const longest = len("minimize")
	t := &p.now
	if t.kind != nameToken || len(t.text) > longest {
		return 0
	}
	if section := p.phrase(); section != 0 || t.is("subject") || t.is("such") {
		return section
	}
	var lower [longest]byte
	for k, c := range t.text {
		lower[k] = c
		if 'A' <= c && c <= 'Z' {
			lower[k] |= 0x20
		}
	}
	return lpKeywords[string(lower[:len(t.text)])]
}

// phrase returns the section that this token and the next spell, if any. Only those that
// start the constraints may be split over lines.
func (p *lpParser) phrase() lpSection {
	for _, k := range lpPhrases {
		if p.next.is(k.second) && p.now.is(k.first) && (!p.next.first || k.first[0] == 's') {
			return k.section
		}
	}
	return 0
}

func (p *lpParser) twoWords() bool { return p.phrase() != 0 }

func (p *lpParser) skipKeyword() {
	if p.now.is("semi") && p.next.kind == '-' && p.next.touching { // semi-continuous
		p.advance()
		p.advance()
	} else if p.twoWords() {
		p.advance()
	}
	p.advance()
}

// atKeyword reports whether a section starts here, at a place where a statement
// of the current one could. A keyword that is used as a name is one.
func (p *lpParser) atKeyword(current lpSection) bool {
	word, next := p.word(), &p.next
	switch {
	case word == 0 || next.kind == ':' && !p.twoWords():
		return false
	case p.twoWords():
		return true
	case current == lpGeneral || current == lpBinary:
		return p.variables.Find(p.now.text) < 0 || word == lpEnd && next.kind == endOfFile
	case next.first || word == lpSemi && next.kind == '-' && next.touching:
		return true
	case current == lpBounds:
		return !next.isRelation() && !next.is("free")
	}
	return !next.isRelation() && !next.isSign()
}

// label takes "name:", if that is next.
func (p *lpParser) label() string {
	if p.next.kind != ':' || p.now.kind != nameToken && p.now.kind != valueToken {
		return ""
	}
	name := string(p.now.text)
	p.advance()
	p.advance()
	return name
}

func (p *lpParser) objective() error {
	p.label()
	e, err := p.expression(objectiveRow)
	if p.model.Constant = e.constant; err == nil && math.IsInf(e.constant, 0) {
		return p.Errorf("the objective's constant is infinite")
	}
	return err
}

func (p *lpParser) integerVariable(kind lpSection) error {
	line := p.Line
	j, err := p.declared()
	if err == nil && p.integer[j] == 0 {
		p.noteInteger(line)
	}
	p.integer[j] = max(p.integer[j], kind)
	return err
}
