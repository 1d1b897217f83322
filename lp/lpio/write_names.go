package lpio

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/saddle/saddle/internal/files/text"
)

// longestName is the most bytes that other solvers all accept in a name.
const longestName = 99

// rename returns n distinct names that the dialect can hold. Those that it can
// hold already are kept. Nil names are numbered after the prefix.
func (w *writer) rename(names []string, n int, prefix string, d dialect) []string {
	out := make([]string, n)
	taken := make(map[string]bool, n)
	for i, name := range names {
		if name == d.legalise(name) && !taken[name] {
			out[i], taken[name] = name, true
		}
	}
	for i := range out {
		if out[i] != "" {
			continue
		}
		number := strconv.Itoa(i + 1)
		name, named := prefix+number, names != nil && names[i] != ""
		if named {
			name = d.legalise(names[i])
		}
		const roomForNumbers = 30
		for taken[name] {
			name = truncate(name, longestName-roomForNumbers) + "_" + number
			number += "_"
		}
		if out[i], taken[name] = name, true; named {
			w.report.Warnf("the name %s cannot stand in "+d.name+", and is written as %s", text.Quote(names[i]), text.Quote(name))
		}
	}
	return out
}

func (d dialect) legalise(name string) string {
	name = strings.Map(func(r rune) rune {
		if d.holdsRune(r) {
			return r
		}
		return '_'
	}, truncate(name, longestName))
	if name == "" || isStandIn(name) || !d.holdsName(name) {
		name = "_" + truncate(name, longestName-1)
	}
	return name
}

func truncate(name string, most int) string {
	if len(name) <= most {
		return name
	}
	for most > 0 && !utf8.RuneStart(name[most]) {
		most--
	}
	return name[:most]
}
