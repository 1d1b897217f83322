package lpio

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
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
	lpEnd
)

var lpKeywords = func() map[string]lpSection {
	keywords := map[string]lpSection{}
	for section, words := range map[lpSection]string{
		lpMinimize: "min minimize minimise minimum", lpMaximize: "max maximize maximise maximum",
		lpConstraints: "st st. s.t. subject such", lpBounds: "bound bounds",
		lpGeneral: "gen general generals int integer integers", lpBinary: "bin binary binaries",
		lpSemi: "semi semis", lpSOS: "sos", lpEnd: "end",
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
	labelLines map[string]int
	integer    map[int]lpSection // lpGeneral or lpBinary, by variable
}

func readLP(s *text.Source) (*lp.Model, error) {
	p := &lpParser{draft: draft{Source: s}, lexer: newLexer(s), labelLines: map[string]int{}, integer: map[int]lpSection{}}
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
	for i, name := range m.ConstraintNames {
		if name == "" {
			for name = "R" + strconv.Itoa(i+1); p.labelLines[name] != 0; {
				name += "_"
			}
			m.ConstraintNames[i] = name
		}
	}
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
	p.advance()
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
		case lpSemi:
			statement = func() error { return p.unsupported("semi-continuous variables") }
		case lpSOS:
			statement = func() error { return p.unsupported("special ordered sets (SOS)") }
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
	if t.kind != nameToken || len(t.text) > longest || t.is("subject") && !p.next.is("to") || t.is("such") && !p.next.is("that") {
		return 0
	}
	return lpKeywords[string(bytes.ToLower(t.text))]
}

func (p *lpParser) twoWords() bool { return p.now.is("subject") || p.now.is("such") }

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
