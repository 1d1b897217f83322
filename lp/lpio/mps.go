package lpio

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/lp"
)

// readMPS reads the file as free MPS, and failing that as fixed. If both fail,
// the reading that got further has the better error.
func readMPS(d draft) (*lp.Model, error) {
	model, freeErr := parseMPS(d, false)
	free, ok := errors.AsType[*input.Error](freeErr)
	if !ok || free.Limit != "" || free.Line == 0 || d.rewind() != nil {
		return model, freeErr
	}
	model, fixedErr := parseMPS(d, true)
	if fixed, ok := errors.AsType[*input.Error](fixedErr); ok && fixed.Line <= free.Line {
		return nil, freeErr
	}
	return model, fixedErr
}

// errScattered says that a column's entries are not together.
var errScattered = errors.New("scattered column")

func parseMPS(d draft, fixed bool) (*lp.Model, error) {
	model, err := (&mpsParser{draft: d, fixed: fixed}).parse()
	if !errors.Is(err, errScattered) {
		return model, err
	}
	if err := d.rewind(); err != nil {
		return nil, err
	}
	return (&mpsParser{draft: d, fixed: fixed, entryLines: map[[2]int32]int{}}).parse()
}

type mpsParser struct {
	draft
	fixed  bool
	tokens [][]byte

	section mpsSection
	// commented says that the line's tokens were cut short by a comment.
	commented bool
	// set is the section's first set name, and otherSets the ones passed over.
	set       []byte
	otherSets map[string]bool

	senseGiven    bool
	senseComment  int // the line of a *SENSE:Maximize
	objectiveName []byte
	objective     int // the row's place in rows, counted from 1

	rowNames    text.Names
	rows        []mpsRow
	constraints int // the rows that are not N
	columns     []mpsColumn
	column      int  // the one being read
	marked      bool // between INTORG and INTEND
	// entryLines finds repeats where columns are scattered, and is otherwise nil.
	entryLines map[[2]int32]int
	quadratic  mpsQuadratic
}

// mpsSection says how to read the lines under a header.
type mpsSection struct {
	read func(p *mpsParser) error
	// names are those that may start with $ without opening a comment, which can
	// start no earlier than token firstComment.
	names        *text.Names
	firstComment int
	pending      string // the header, if it still awaits its one value
}

func (p *mpsParser) parse() (*lp.Model, error) {
	for {
		line, err := p.NextLine()
		switch {
		case errors.Is(err, io.EOF):
			return nil, p.Errorf("there is no ENDATA: the file may be cut short")
		case err != nil:
			return nil, err
		case len(line) == 0, line[0] == '$':
		case line[0] == '*':
			p.comment(line)
		case text.IsBlank(line[0]) || p.section.pending != "":
			err = p.data(line)
		default:
			var end bool
			if end, err = p.header(line); end {
				return p.end()
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

// comment honours the sense that PuLP records only in a comment.
func (p *mpsParser) comment(line []byte) {
	key, sense, _ := bytes.Cut(line, []byte(":"))
	if p.section.read == nil && strings.EqualFold(string(key), "*SENSE") {
		if maximize, ok := parseSense(bytes.TrimSpace(sense)); ok && maximize {
			p.senseComment = p.Line
		}
	}
}

func (p *mpsParser) data(line []byte) (err error) {
	if p.fixed && p.section.names != nil {
		err = p.splitFixed(line)
	} else if p.tokens, err = p.Split(p.tokens[:0], line); err == nil {
		p.cutComment()
	}
	switch {
	case err != nil || len(p.tokens) == 0:
		return err
	case p.section.read == nil:
		return p.Errorf("%s is in no section; a header starts in column 1", text.Quote(p.tokens[0]))
	}
	return p.section.read(p)
}

func (p *mpsParser) opensComment(token []byte) bool {
	return token[0] == '$' && p.section.names != nil && p.section.names.Find(token) < 0
}

func (p *mpsParser) cutComment() {
	p.commented = false
	for k := p.section.firstComment; k < len(p.tokens); k++ {
		if p.tokens[k][0] == '$' && p.opensComment(p.tokens[k]) {
			p.tokens, p.commented = p.tokens[:k], true
		}
	}
}

var unsupportedSections = map[string]string{
	"SOS": "special ordered sets (SOS)", "SETS": "special ordered sets (SETS)", "INDICATORS": "indicator constraints",
	"QCMATRIX": "quadratic constraints (QCMATRIX)", "CSECTION": "cones (CSECTION)",
	"GENCONS": "general constraints (GENCONS)", "PWLOBJ": "piecewise-linear objectives (PWLOBJ)",
	"USERCUTS": "user cuts (USERCUTS)",
}

func (p *mpsParser) header(line []byte) (end bool, err error) {
	if p.tokens, err = p.Split(p.tokens[:0], line); err != nil {
		return false, err
	}
	word := p.tokens[0]
	keyword, rest := strings.ToUpper(string(word)), bytes.TrimSpace(line[len(word):])
	p.tokens, p.set, p.otherSets = p.tokens[1:], nil, map[string]bool{}
	section, known := p.sectionNamed(keyword)
	switch {
	case keyword == "ENDATA":
		return true, nil
	case unsupportedSections[keyword] != "":
		// An empty one asks for nothing.
		p.section = mpsSection{read: func(p *mpsParser) error { return p.unsupported(unsupportedSections[keyword]) }}
		return false, nil
	case !known:
		return false, p.Errorf("unknown section %s; only a header may start in column 1", text.Quote(word))
	}
	p.section = section
	switch {
	case keyword == "NAME":
		p.model.Name = string(bytes.TrimSpace(bytes.TrimSuffix(rest, []byte(" FREE"))))
	case len(rest) == 0, rest[0] == '$', rest[0] == '*':
	case section.pending != "":
		return false, section.read(p)
	case keyword == "QSECTION":
		if p.objective == 0 || p.rowNames.Find(rest) != p.objective-1 {
			return false, p.unsupported("quadratic constraints (QSECTION " + text.Quote(rest) + ")")
		}
	default:
		return false, p.Errorf("%s follows the header %s; a data line must be indented", text.Quote(rest), keyword)
	}
	return false, nil
}

func (p *mpsParser) sectionNamed(keyword string) (section mpsSection, known bool) {
	switch keyword {
	case "NAME":
		return mpsSection{read: func(p *mpsParser) error {
			return p.Errorf("%s is in no section; a header starts in column 1", text.Quote(p.tokens[0]))
		}}, true
	case "OBJSENSE":
		return mpsSection{read: (*mpsParser).sense, pending: keyword}, true
	case "OBJNAME":
		return mpsSection{read: (*mpsParser).nameObjective, pending: keyword}, true
	case "ROWS", "LAZYCONS":
		return mpsSection{read: (*mpsParser).row, names: &text.Names{}, firstComment: 2}, true
	case "COLUMNS":
		return mpsSection{read: (*mpsParser).entries, names: &p.rowNames, firstComment: 1}, true
	case "RHS":
		return mpsSection{read: (*mpsParser).rightSides, names: &p.rowNames, firstComment: 1}, true
	case "RANGES":
		return mpsSection{read: (*mpsParser).ranges, names: &p.rowNames, firstComment: 1}, true
	case "BOUNDS":
		return mpsSection{read: (*mpsParser).bound, names: &p.variables, firstComment: 2}, true
	case "QUADOBJ", "QSECTION":
		return mpsSection{read: (*mpsParser).triangleEntries, names: &p.variables, firstComment: 1}, true
	case "QMATRIX":
		return mpsSection{read: (*mpsParser).fullEntries, names: &p.variables, firstComment: 1}, true
	}
	return section, false
}

func parseSense(word []byte) (maximize, ok bool) {
	switch strings.ToUpper(string(word)) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		return true, true
	case "MIN", "MINIMIZE", "MINIMISE":
		return false, true
	}
	return false, false
}

func (p *mpsParser) sense() error {
	maximize, ok := parseSense(p.tokens[0])
	switch {
	case p.senseGiven:
		return p.Errorf("%s is a second OBJSENSE", text.Quote(p.tokens[0]))
	case !ok || len(p.tokens) > 1:
		return p.Errorf("OBJSENSE is %s, want MAX or MIN", text.Quote(bytes.Join(p.tokens, []byte(" "))))
	}
	p.model.Maximize, p.senseGiven, p.section.pending = maximize, true, ""
	return nil
}

func (p *mpsParser) nameObjective() error {
	if p.objectiveName != nil || len(p.rows) > 0 {
		return p.Errorf("OBJNAME must come once, before ROWS")
	}
	p.objectiveName, p.section.pending = bytes.Join(p.tokens, []byte(" ")), ""
	return nil
}

// end reads to the end of the file, which verifies its checksum, and builds the
// model.
func (p *mpsParser) end() (*lp.Model, error) {
	for {
		line, err := p.NextLine()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		words := bytes.Fields(line)
		if len(words) == 0 || line[0] == '*' {
			continue
		}
		keyword := strings.ToUpper(string(words[0]))
		if _, known := p.sectionNamed(keyword); known || unsupportedSections[keyword] != "" {
			return nil, p.Errorf("the section %s comes after ENDATA", keyword)
		}
		p.Warnf("%s comes after ENDATA, and is ignored", text.Quote(words[0]))
	}
	if p.senseComment > 0 && !p.senseGiven {
		p.model.Maximize = true
		p.WarnAt(p.senseComment, "maximising, as the *SENSE comment says")
	}
	for _, finish := range []func() error{p.finishRows, p.finishQuadratic} {
		if err := finish(); err != nil {
			return nil, err
		}
	}
	p.finishBounds()
	return p.finish()
}
