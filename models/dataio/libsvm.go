package dataio

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/saddle/saddle/internal/files/text"
)

var libsvmLine = regexp.MustCompile(`(?im)^[ \t]*[^\s#:;]+([ \t]+(qid|\d+):[^\s:,;]+)+[ \t]*(#.*)?$`)

// isLIBSVM reports whether a line near the start is a label and index:value pairs.
func isLIBSVM(head []byte) bool {
	const enough = 1 << 13
	if head = head[:min(len(head), enough)]; len(head) == enough {
		head = head[:max(bytes.LastIndexAny(head, " \t\n"), 0)]
	}
	return libsvmLine.Match(head)
}

// libsvm reads a token at a time, so lines may be of any length.
type libsvm struct {
	*draft
	token       []byte
	indexes     []uint32 // of the current sample
	first, last int64    // the range of indexes
}

func (d *draft) readLIBSVM() error {
	if d.task.Target != "" {
		return d.ErrorAt(0, "a LIBSVM file has no column %s: its target comes first on each line", text.Quote(d.task.Target))
	}
	if d.task.Weight != "" && d.task.Training == nil {
		return d.ErrorAt(0, "a LIBSVM file has no column %s: weights need a table", text.Quote(d.task.Weight))
	}
	p := &libsvm{draft: d, first: 1}
	for {
		d.Line++
		if err := p.sample(); errors.Is(err, io.EOF) {
			p.nameFeatures()
			return d.checkIgnored(d.names)
		} else if err != nil {
			return err
		}
	}
}

// next reads a token, which may be empty, and the byte that ends it. A comment
// counts as the end of its line.
func (p *libsvm) next() (lineEnded bool, err error) {
	p.token = p.token[:0]
	for comment := false; ; {
		c, err := p.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return true, io.EOF
		case err != nil:
			return true, p.Failed(err)
		case c == '\n':
			return true, nil
		case comment || c == '#':
			comment = true
		case text.IsBlank(c):
			return false, nil
		case len(p.token) == p.MaxToken:
			return true, p.TokenTooLong(p.token)
		default:
			p.token = append(p.token, c)
		}
	}
}

// sample reads a line. It returns io.EOF after the last.
func (p *libsvm) sample() error {
	p.indexes = p.indexes[:0]
	read := p.target
	for {
		ended, end := p.next()
		if end != nil && !errors.Is(end, io.EOF) {
			return end
		}
		if len(p.token) > 0 {
			if err := read(); err != nil {
				return err
			}
			read = p.feature
		}
		if !ended && int64(len(p.indexes)) <= p.last+1 { // any more must hold a repeat
			continue
		}
		slices.Sort(p.indexes)
		for k := 1; k < len(p.indexes); k++ {
			if p.indexes[k] == p.indexes[k-1] {
				return p.Errorf("the index %d appears twice", p.indexes[k])
			}
		}
		return end
	}
}

func (p *libsvm) target() error {
	if p.task.Unlabelled {
		if err := p.addTarget(0); err != nil || !bytes.ContainsRune(p.token, ':') {
			return err
		}
		return p.feature()
	}
	if bytes.ContainsAny(p.token, ":,") {
		return p.Errorf("%s is not a target: a line starts with one number or label", text.Quote(p.token))
	}
	if p.task.Classify {
		return p.addLabel(parseLabel(string(p.token)))
	}
	v, ok := finite(p.token)
	if !ok {
		return p.Errorf("the target %s is not a number", text.Quote(p.token))
	}
	return p.addTarget(v)
}

func (p *libsvm) feature() error {
	key, number, paired := bytes.Cut(p.token, []byte(":"))
	index, ok := text.Count(key)
	if !paired || !ok {
		if paired && bytes.EqualFold(key, []byte("qid")) {
			return nil
		}
		return p.Errorf("%s is not index:value, as LIBSVM has; a table needs commas, semicolons, tabs or spaces", text.Quote(p.token))
	}
	if err := p.CheckDimension(index, "columns"); err != nil {
		return err
	}
	v, err := p.Finite(number)
	if err != nil {
		return err
	}
	p.indexes, p.first, p.last = append(p.indexes, uint32(index)), min(p.first, index), max(p.last, index)
	return p.Store(&p.entries, len(p.targets)-1, int(index), v)
}

// nameFeatures gives every index up to the last a column. Where nearly all of
// those would be empty, as with hashed features, it keeps only the ones in use.
func (p *libsvm) nameFeatures() {
	const spare = 1 << 16
	if p.last <= int64(p.entries.Len())+spare {
		for index := p.first; index <= p.last; index++ {
			p.names = append(p.names, strconv.FormatInt(index, 10))
		}
		p.place = func(index uint32) int { return int(int64(index) - p.first) }
		return
	}
	used := make([]uint32, 0, p.entries.Len())
	for e := range p.entries.All {
		used = append(used, e.Col)
	}
	slices.Sort(used)
	used = slices.Compact(used)
	for _, index := range used {
		p.names = append(p.names, strconv.Itoa(int(index)))
	}
	p.place = func(index uint32) int {
		k, _ := slices.BinarySearch(used, index)
		return k
	}
}
