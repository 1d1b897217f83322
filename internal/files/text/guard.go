package text

import (
	"io"
	"strings"
)

// GuardTokens returns the source as a reader for a library that would buffer a
// token of any length. It fails once a run of bytes between separators is far
// over the limit, or a line has more cells than a matrix may have columns, or
// than there is memory for.
// Separators within double quotes do not count, and escapes says whether a
// backslash can hide a quote.
func (s *Source) GuardTokens(separators string, escapes bool) io.Reader {
	g := &guard{source: s, escapes: escapes, longest: s.MaxToken + 2}
	if escapes {
		g.longest = 8 * min(s.MaxToken, 1<<26) // an escaped byte takes six
	}
	for c := range g.separator {
		g.separator[c] = strings.IndexByte(separators, byte(c)) >= 0
	}
	return g
}

type guard struct {
	source          *Source
	separator       [256]bool
	escapes         bool
	longest         int
	token           []byte
	cells, reserved int64 // in the line, and the most that there is known to be memory for
	lines           int   // that have ended
	tokenLine       int
	quoted, escaped bool
}

func (g *guard) Read(p []byte) (int, error) {
	n, err := g.source.Read(p)
	for i, c := range p[:n] {
		if c == '\n' {
			g.lines++
		}
		if g.separator[c] && !g.quoted {
			if c == '}' { // the end of a JSON object
				g.source.Gain()
			}
			if g.token, g.tokenLine, g.cells = g.token[:0], g.lines, g.cells+1; c == '\n' {
				g.cells = 0
			}
			continue
		}
		g.quoted = g.quoted != (c == '"' && !g.escaped)
		g.escaped = g.escapes && c == '\\' && !g.escaped
		if g.token = append(g.token, c); len(g.token) > g.longest {
			g.source.Line = g.tokenLine + 1
			return i, g.source.TokenTooLong(g.token)
		}
	}
	if err == nil && !g.escapes && g.cells > int64(g.source.MaxDimension) {
		g.source.Line = g.lines + 1
		err = g.source.CheckDimension(g.cells, "columns")
	}
	if err == nil && !g.escapes && g.cells > g.reserved {
		const perCell = 160 // bytes, once the library has the whole line and cuts it up
		g.reserved = g.cells + g.cells/4
		err = g.source.Reserve(perCell * g.reserved)
	}
	return n, err
}
