package lpio

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/saddle/saddle/internal/files/text"
)

const notLPSolve = "this is lp_solve's LP format, which is not supported; write CPLEX LP or MPS"

// The kinds of token. Any other is the punctuation character itself, with < and >
// standing for all their spellings.
const (
	endOfFile  = 0
	nameToken  = 'a'
	valueToken = '0'
)

type token struct {
	kind     byte
	text     []byte
	value    float64
	line     int
	first    bool // on its line
	touching bool // the token before it
}

func (t *token) isSign() bool     { return t.kind == '+' || t.kind == '-' }
func (t *token) isRelation() bool { return t.kind == '<' || t.kind == '>' || t.kind == '=' }

func (t *token) is(word string) bool {
	return t.kind == nameToken && len(t.text) == len(word) && strings.EqualFold(string(t.text), word)
}

func (t *token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return text.Quote(t.text)
}

// lexer cuts an LP file into tokens, with one of lookahead. It holds no more than
// those two, so lines may be of any length. After an error it gives endOfFile.
type lexer struct {
	source    *text.Source
	now, next token
	line      int
	err       error
	// spaced says that the file is Gurobi's, in which only a blank ends a name.
	spaced bool
	// afterRelation says that only signs have come since a relation.
	afterRelation bool
}

// gurobiComment opens each file that Gurobi writes.
var gurobiComment = regexp.MustCompile(`(?i)\A(\s*\\.*\n){0,3}\s*\\\s*LP\s+format\s+-\s+for\s+model\s+browsing`)

func newLexer(source *text.Source) *lexer {
	head, _ := source.Head() // the format has been judged from it
	l := &lexer{source: source, line: 1, spaced: gurobiComment.Match(head)}
	l.scan()
	l.next.first = true
	l.advance()
	return l
}

// advance moves on by one token, and points the source's errors at it.
func (l *lexer) advance() {
	l.now, l.next = l.next, l.now
	l.scan()
	l.source.Line = l.now.line
}

// peek returns the byte k places ahead, or 0 at the end.
func (l *lexer) peek(k int) byte {
	ahead, err := l.source.Peek(k + 1)
	switch {
	case err == nil && ahead[k] == 0:
		l.fail(l.source.Errorf("the file holds a NUL byte"))
	case err == nil:
		return ahead[k]
	case !errors.Is(err, io.EOF):
		l.fail(l.source.Failed(err))
	}
	return 0
}

func (l *lexer) fail(err error) {
	if l.err == nil {
		l.err = err
	}
}

// take moves a byte that peek has seen into the token.
func (l *lexer) take() {
	c, _ := l.source.ReadByte()
	if l.next.text = append(l.next.text, c); len(l.next.text) > l.source.MaxToken {
		l.fail(l.source.TokenTooLong(l.next.text))
	}
}

func (l *lexer) scan() {
	t := &l.next
	*t = token{text: t.text[:0], touching: true}
	c := l.peek(0)
	for comment := false; c != 0 && (comment || c == '\\' || c == '\n' || text.IsBlank(c)); c = l.peek(0) {
		if comment, t.touching = c != '\n' && (comment || c == '\\'), false; c == '\n' {
			l.line++
			t.first = true
		}
		_, _ = l.source.ReadByte() // peek has seen it
	}
	if t.line = l.line; c == 0 {
		t.line, t.first = max(l.now.line, 1), true
	}
	l.source.Line = t.line
	switch {
	case c == 0 || l.err != nil:
	case (t.first || !t.touching && l.now.kind == nameToken) && l.label():
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		l.number()
	case c == '<' || c == '>' || c == '=':
		l.relation(c)
	case strings.IndexByte(punctuation, c) >= 0 || c == '/':
		t.kind = c
		l.take()
	default:
		l.name()
	}
	if l.err != nil {
		t.kind = endOfFile
	}
	l.afterRelation = t.isRelation() || l.afterRelation && t.isSign()
}

// endsWord reports whether c is a blank, a comment or the end of a line or of the file.
func endsWord(c byte) bool { return c == 0 || c == '\n' || c == '\\' || text.IsBlank(c) }

// afterBlanks returns the first byte from k places ahead that is no blank.
func (l *lexer) afterBlanks(k int) byte {
	for most := k + l.source.MaxToken; k < most && text.IsBlank(l.peek(k)); {
		k++
	}
	return l.peek(k)
}

// label takes a word that a colon follows, whatever signs and digits it holds.
func (l *lexer) label() bool {
	n, depth := 0, 0
	for c := l.peek(0); !endsWord(c) && (c != ':' || depth > 0); c = l.peek(n) {
		switch c {
		case '[', '(':
			depth++
		case ']', ')':
			depth--
		case '<', '>', '=':
			if depth <= 0 {
				return false
			}
		}
		if n++; n > l.source.MaxToken {
			return false
		}
	}
	if n == 0 || l.afterBlanks(n) != ':' {
		return false
	}
	for range n {
		l.take()
	}
	l.next.kind = nameToken
	return true
}

const punctuation = "+-*^:[]<>="

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20-'a' < 26 || c == '_' || c >= utf8.RuneSelf }

func (l *lexer) number() {
	t := &l.next
	digits := func() {
		for c := l.peek(0); l.err == nil && (isDigit(c) || c == '.' || c == ','); c = l.peek(0) {
			l.take()
		}
	}
	digits()
	if c := l.peek(0) | 0x20; (c == 'e' || c == 'd') && text.Exponent([]byte{c, l.peek(1), l.peek(2)}) > 0 && (c == 'e' || l.fortranExponent()) {
		signed := !isDigit(l.peek(1))
		l.take()
		l.take()
		if digits(); c == 'd' || signed && isLetter(l.peek(0)) {
			l.source.Warnf("%s is read as one number with an exponent, and not as a coefficient and a name", text.Quote(t.text))
		}
	}
	var ok bool
	if t.value, ok = text.Number(t.text); !ok {
		l.fail(l.source.NotNumber(t.text))
	}
	t.kind = valueToken
}

// fortranExponent reports whether the D ahead can be no variable: a name follows its digits
// after a blank, or they end a right-hand side.
func (l *lexer) fortranExponent() bool {
	k := 2
	for k < l.source.MaxToken && isDigit(l.peek(k)) {
		k++
	}
	next := l.afterBlanks(k)
	return text.IsBlank(l.peek(k)) && isLetter(next) || l.afterRelation && endsWord(next)
}

func (l *lexer) relation(c byte) {
	l.take()
	second := l.peek(0)
	if second == '=' || c == '=' && (second == '<' || second == '>') {
		if l.take(); c == '=' {
			c = second
		}
	}
	l.next.kind = c
}

// name takes a name, which may hold anything but blanks within brackets: x[1,-2].
func (l *lexer) name() {
	t := &l.next
	t.kind = nameToken
	for c, depth := l.peek(0), 0; l.err == nil && !endsWord(c); c = l.peek(0) {
		if depth == 0 && c != '[' && strings.IndexByte(punctuation, c) >= 0 {
			if !l.spaced || strings.IndexByte(":<>=", c) >= 0 || t.is("semi") {
				break
			}
			if c != '-' {
				l.source.Warnf("%q is read as part of a name, as Gurobi reads its own files; put blanks around an operator", c)
			}
		}
		switch c {
		case '[':
			depth++
		case ']':
			depth--
		}
		l.take()
	}
	if len(t.text) > 0 && t.text[len(t.text)-1] == ';' {
		l.fail(l.source.Errorf("%s ends in a semicolon: "+notLPSolve, t))
	}
}
