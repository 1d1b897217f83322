package lpio

import (
	"strconv"

	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/pages"
)

// rowLabels holds the line on which each label was first used.
type rowLabels map[string]int

// add notes a label, and returns the line of an earlier use, or 0.
func (l rowLabels) add(name string, line int) (earlier int) {
	if earlier = l[name]; earlier == 0 && name != "" {
		l[name] = line
	}
	return earlier
}

// complete gives a name of its own to each row that has none, or that of an earlier row.
func (l rowLabels) complete(names []string) {
	const given = -1 // stands for the line once a row has the name
	for i, name := range names {
		if l[name] <= 0 {
			if name == "" {
				name = "R" + strconv.Itoa(i+1)
			} else {
				name += "#" + strconv.Itoa(i+1)
			}
			for l[name] != 0 {
				name += "_"
			}
		}
		names[i], l[name] = name, given
	}
}

// hyphenWatch looks for names such as buy_2026-01, which the format splits into a difference.
// A hyphen is suspect if it touches both neighbours, and the name before it never stands
// without one. The file must also have blanks around some operator, or a number must follow.
type hyphenWatch struct {
	seen     []hyphenSighting // by variable
	suspects []hyphenSuspect
	spaced   bool
}

type hyphenSighting uint8

const (
	hyphenated hyphenSighting = 1 << iota
	alone
)

type hyphenSuspect struct {
	variable, line int
	name           string
	numbered       bool
}

// note looks at the two tokens after variable j.
func (h *hyphenWatch) note(p *lpParser, j int) {
	now, next := &p.now, &p.next
	for len(h.seen) <= j {
		h.seen = pages.Append(h.seen, 0)
	}
	if now.kind != '-' || !now.touching || !next.touching || next.kind != nameToken && next.kind != valueToken {
		h.seen[j] |= alone
		h.spaced = h.spaced || now.isSign() && !now.touching && !now.first
	} else if h.seen[j] == 0 {
		h.seen[j] = hyphenated
		h.suspects = append(h.suspects, hyphenSuspect{j, now.line, string(p.variables.At(j)) + "-" + string(next.text), next.kind == valueToken && !isLetter(p.peek(0))})
	}
}

func (h *hyphenWatch) warn(r *text.Reporter) {
	for _, s := range h.suspects {
		if h.seen[s.variable]&alone == 0 && (h.spaced || s.numbered) {
			r.WarnAt(s.line, "%s is read as a difference; if the hyphen is part of a name, rename it or use MPS", text.Quote(s.name))
		}
	}
}
