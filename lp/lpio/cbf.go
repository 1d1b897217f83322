package lpio

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// cbfReader reads the Conic Benchmark Format. A block is a keyword, perhaps a count, and so many lines.
type cbfReader struct {
	draft
	tokens [][]byte
	block  string
	seen   map[string]int // the line of each block
	// zeros lists the entries of A that are given as 0, so that a repeat of one shows.
	zeros coo.List
}

const latestCBF = 4

// These are the memory that a CBF file's members take, in the model and in a solve with no entries. One short line can declare millions, so a file
// is refused at that line if they could not be solved.
const bytesPerVariable, bytesPerConstraint, bytesPerConeMember = 450, 750, 1300

var cbfBlocks = map[string]func(*cbfReader) error{
	"VER": (*cbfReader).version, "OBJSENSE": (*cbfReader).sense, "VAR": (*cbfReader).domains, "CON": (*cbfReader).domains,
	"INT": (*cbfReader).integrality, "OBJACOORD": (*cbfReader).costs, "OBJBCOORD": (*cbfReader).constant,
	"ACOORD": (*cbfReader).entries, "BCOORD": (*cbfReader).shifts,
}

// otherCones names what a keyword or a cone stands for, if that is not supported.
func otherCones(word string) string {
	switch {
	case strings.Contains(word, "POW"), strings.HasPrefix(word, "GMEAN"):
		return "power cones"
	case strings.Contains(word, "PSD"), slices.Contains([]string{"OBJFCOORD", "FCOORD", "HCOORD", "DCOORD"}, word):
		return "semidefinite cones"
	}
	return ""
}

func readCBF(d draft) (*lp.Model, error) {
	p := &cbfReader{draft: d, seen: map[string]int{}}
	if d.dealer != nil {
		return nil, p.ErrorAt(0, "a CBF model must be solved in one process")
	}
	for {
		if err := p.next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		p.block = p.keyword()
		if p.block == "CHANGE" {
			p.Warnf("only the first model of the sequence is read")
			break
		}
		if err := p.readBlock(); err != nil {
			return nil, err
		}
	}
	return p.end()
}

// keyword returns the line's first field in upper case.
func (p *cbfReader) keyword() string { return strings.ToUpper(string(p.tokens[0])) }

func (p *cbfReader) readBlock() error {
	read, known := cbfBlocks[p.block]
	switch {
	case otherCones(p.block) != "":
		return p.unsupported(otherCones(p.block))
	case !known || len(p.tokens) > 1:
		return p.Errorf("want a keyword on a line of its own, and not %s; is a count above too low?", text.Quote(p.tokens[0]))
	case p.seen[p.block] != 0:
		return p.Errorf("%s came at line %d already", p.block, p.seen[p.block])
	case p.seen["VER"] == 0 && p.block != "VER":
		return p.Errorf("a CBF file starts with VER")
	}
	p.seen[p.block] = p.Line
	return read(p)
}

func (p *cbfReader) end() (*lp.Model, error) {
	for _, block := range []string{"VER", "OBJSENSE"} {
		if p.seen[block] == 0 {
			return nil, p.Errorf("the file has no %s", block)
		}
	}
	p.model.VariableNames, p.model.ConstraintNames = numbered("x", len(p.model.Cost)), numbered("r", len(p.model.RowLower))
	m, err := p.finish()
	if err != nil {
		return nil, err
	}
	if i, j, found := p.repeat(m.A); found {
		return nil, p.ErrorAt(p.seen["ACOORD"], "ACOORD gives an entry twice: that of constraint %d and variable %d", i, j)
	}
	return m, nil
}

func numbered(prefix string, n int) []string {
	names := make([]string, n)
	for k := range names {
		names[k] = prefix + strconv.Itoa(k)
	}
	return names
}

// repeat returns an entry that two lines of ACOORD have named, given the matrix that they add up to.
func (p *cbfReader) repeat(a *sparse.CSR) (row, column int, found bool) {
	if a.NNZ() == p.a.Len() && p.zeros.Len() == 0 {
		return 0, 0, false
	}
	counts := coo.Compress(len(p.model.RowLower), func(yield func(coo.Entry) bool) {
		for _, list := range []*coo.List{&p.a, &p.zeros} {
			for e := range list.All {
				if e.Value = 1; !yield(e) {
					return
				}
			}
		}
	})
	k := slices.IndexFunc(counts.Values, func(count float64) bool { return count > 1 })
	if k < 0 {
		return 0, 0, false
	}
	next, _ := slices.BinarySearch(counts.Starts, k+1)
	return next - 1, counts.Columns[k], true
}

// next reads the tokens of the next line that has any before its comment.
func (p *cbfReader) next() error {
	for {
		line, err := p.NextLine()
		if err != nil {
			return err
		}
		line, _, _ = bytes.Cut(line, []byte("#"))
		if p.tokens, err = p.Split(p.tokens[:0], line); err != nil || len(p.tokens) > 0 {
			return err
		}
	}
}

// line reads one of the block's, which must have so many fields.
func (p *cbfReader) line(fields int) error {
	switch err := p.next(); {
	case errors.Is(err, io.EOF):
		return p.Errorf("the file ends within %s", p.block)
	case err != nil:
		return err
	case len(p.tokens) != fields:
		return p.Errorf("a line of %s has %d fields, want %d; is its count too high?", p.block, len(p.tokens), fields)
	}
	return nil
}

// whole returns a field, which must be a whole number below a limit.
func (p *cbfReader) whole(field int, below int64, what string) (int64, error) {
	n, err := strconv.ParseInt(string(p.tokens[field]), 10, 64)
	switch {
	case err != nil || n < 0:
		return 0, p.Errorf("the %s %s is not a whole number", what, text.Quote(p.tokens[field]))
	case n >= below:
		return 0, p.Errorf("there is no %s %d, as there are %d", what, n, below)
	}
	return n, nil
}

func (p *cbfReader) number(field int) (float64, error) {
	v, ok := text.Number(p.tokens[field])
	if !ok || !(math.Abs(v) <= math.MaxFloat64) {
		return 0, p.Errorf("%s is not a finite number", text.Quote(p.tokens[field]))
	}
	return v, nil
}

// count reads a line that has only one.
func (p *cbfReader) count() (int64, error) {
	if err := p.line(1); err != nil {
		return 0, err
	}
	return p.whole(0, math.MaxInt64, "count")
}

func (p *cbfReader) version() error {
	version, err := p.count()
	if err == nil && (version < 1 || version > latestCBF) {
		return p.Errorf("version %d is not one from 1 to %d", version, latestCBF)
	}
	return err
}

func (p *cbfReader) sense() error {
	if err := p.line(1); err != nil {
		return err
	}
	word := p.keyword()
	if word != "MIN" && word != "MAX" {
		return p.Errorf("the sense is %s, want MIN or MAX", text.Quote(p.tokens[0]))
	}
	p.model.Maximize = word == "MAX"
	return nil
}

// domains reads VAR or CON: a number of members, and the cones that they fall into.
func (p *cbfReader) domains() error {
	m := &p.model
	lower, upper, what, bytes := &m.RowLower, &m.RowUpper, "rows", int64(bytesPerConstraint)
	if p.block == "VAR" {
		lower, upper, what, bytes = &m.Lower, &m.Upper, "columns", bytesPerVariable
	}
	if err := p.line(2); err != nil {
		return err
	}
	members, err := p.whole(0, math.MaxInt64, "count")
	cones, conesErr := p.whole(1, math.MaxInt64, "count")
	if err = cmp.Or(err, conesErr, p.CheckDimension(members, what)); err != nil {
		return err
	}
	if err := p.Reserve(bytes * members); err != nil {
		return err
	}
	*lower, *upper = make([]float64, 0, members), make([]float64, 0, members)
	for range cones {
		if err := p.domain(lower, upper, members); err != nil {
			return err
		}
	}
	if int64(len(*lower)) != members {
		return p.Errorf("the cones of %s have %d members, want %d", p.block, len(*lower), members)
	}
	if p.block == "VAR" {
		m.Cost = make([]float64, members)
	}
	return nil
}

func (p *cbfReader) domain(lower, upper *[]float64, members int64) error {
	if err := p.line(2); err != nil {
		return err
	}
	size, err := p.whole(1, math.MaxInt64, "size")
	if err != nil {
		return err
	}
	kind, lo, hi := p.keyword(), math.Inf(-1), math.Inf(1)
	exponential := kind == "EXP" || kind == "EXP*"
	switch {
	case otherCones(kind) != "":
		return p.unsupported(otherCones(kind))
	case exponential && size != 3:
		return p.Errorf("a cone %s has the size 3, and not %d", text.Quote(kind), size)
	case size > members-int64(len(*lower)):
		return p.Errorf("the cones of %s have over %d members", p.block, members)
	case size < 1 || kind == "QR" && size < 2:
		return p.Errorf("a cone %s cannot have the size %d", text.Quote(kind), size)
	}
	switch kind {
	case "F":
	case "L+":
		lo = 0
	case "L-":
		hi = 0
	case "L=":
		lo, hi = 0, 0
	case "Q", "QR", "EXP", "EXP*":
		if err := p.Reserve(bytesPerConeMember * size); err != nil {
			return err
		}
		p.model.Cones = append(p.model.Cones, lp.Cone{
			First: len(*lower), Size: int(size), Variables: p.block == "VAR",
			Rotated: kind == "QR", Exponential: exponential, Dual: kind == "EXP*",
		})
		if p.block == "CON" {
			lo = 0
		}
	default:
		return p.Errorf("there is no cone %s", text.Quote(p.tokens[0]))
	}
	p.Gain()
	for range size {
		*lower, *upper = append(*lower, lo), append(*upper, hi)
	}
	return nil
}

// list reads a count, and so many lines that each give one of some items, and a number if asked.
func (p *cbfReader) list(items int, what string, fields int, take func(k int, v float64)) error {
	count, err := p.count()
	given := make([]bool, items)
	for ; count > 0 && err == nil; count-- {
		var k int64
		var v float64
		if err = p.line(fields); err == nil {
			k, err = p.whole(0, int64(items), what)
		}
		if err == nil && fields > 1 {
			v, err = p.number(1)
		}
		if err != nil {
			return err
		}
		if given[k] {
			return p.Errorf("%s gives %s %d twice", p.block, what, k)
		}
		given[k] = true
		p.Gain()
		take(int(k), v)
	}
	return err
}

func (p *cbfReader) integrality() error {
	return p.list(len(p.model.Cost), "variable", 1, func(int, float64) { p.noteInteger(p.Line) })
}

func (p *cbfReader) costs() error {
	return p.list(len(p.model.Cost), "variable", 2, func(j int, cost float64) { p.model.Cost[j] = cost })
}

// shifts reads b. It is Ax + b that lies in the cones, so the limits are −b.
func (p *cbfReader) shifts() error {
	m := &p.model
	return p.list(len(m.RowLower), "constraint", 2, func(i int, b float64) { m.RowLower[i], m.RowUpper[i] = m.RowLower[i]-b, m.RowUpper[i]-b })
}

func (p *cbfReader) constant() (err error) {
	if err = p.line(1); err == nil {
		p.model.Constant, err = p.number(0)
	}
	return err
}

func (p *cbfReader) entries() error {
	count, err := p.count()
	for ; count > 0 && err == nil; count-- {
		if err := p.line(3); err != nil {
			return err
		}
		i, rowErr := p.whole(0, int64(len(p.model.RowLower)), "constraint")
		j, columnErr := p.whole(1, int64(len(p.model.Cost)), "variable")
		v, numberErr := p.number(2)
		switch err = cmp.Or(rowErr, columnErr, numberErr); {
		case err != nil:
		case v == 0:
			err = p.Store(&p.zeros, int(i), int(j), 1)
		default:
			err = p.Store(&p.a, int(i), int(j), v)
		}
	}
	return err
}
