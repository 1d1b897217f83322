package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// say prints a line on standard error. File names come from the command line, and may hold
// anything, so those are escaped whole. Elsewhere only line ends and tabs stay as they are.
func (a *app) say(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	for _, arg := range a.args {
		if _, value, ok := strings.Cut(arg, "="); ok && strings.HasPrefix(arg, "--") {
			arg = value
		}
		if strings.TrimSpace(arg) != "" {
			line = strings.ReplaceAll(line, arg, escaped(arg, ""))
		}
	}
	fmt.Fprintln(a.stderr, escaped(line, "\n\t"))
}

// escaped spells out what a terminal might obey, except for the given characters.
func escaped(s, except string) string {
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		piece := s[:size]
		if (r == utf8.RuneError && size == 1 || unicode.In(r, unicode.Cc, unicode.Bidi_Control)) && !strings.Contains(except, piece) {
			piece = strings.Trim(strconv.QuoteToASCII(piece), `"`)
		}
		out.WriteString(piece)
		s = s[size:]
	}
	return out.String()
}

// A statusLine is redrawn on a terminal, and is otherwise printed anew each time.
type statusLine struct {
	out io.Writer
	// width returns that of the terminal, and is nil if there is none.
	width func() int
	drawn int // the length of what stands on the line
}

func newStatusLine(out io.Writer) statusLine {
	l := statusLine{out: out}
	if f, ok := out.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		l.width = func() int {
			width, _, _ := term.GetSize(int(f.Fd())) // 0 if it is not known
			return width
		}
	}
	return l
}

// draw shows the text. It is cut to the terminal's width of the moment, since a line that
// wraps cannot be redrawn.
func (l *statusLine) draw(text string) {
	if l.width == nil {
		fmt.Fprintln(l.out, text)
		return
	}
	line := []rune(fmt.Sprintf("%-*s", l.drawn, text))
	if width := l.width(); width > 0 {
		line = line[:min(len(line), width-1)]
	}
	l.drawn = len(line)
	fmt.Fprint(l.out, "\r", string(line))
}

// end keeps what was drawn, and moves to the next line.
func (l *statusLine) end() {
	if l.drawn > 0 {
		fmt.Fprintln(l.out)
	}
	l.drawn = 0
}

// interval returns how often the line is worth drawing.
func (l *statusLine) interval() time.Duration {
	if l.width == nil {
		return time.Second
	}
	return time.Second / 10
}
