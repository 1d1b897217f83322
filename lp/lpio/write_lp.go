package lpio

import (
	"math"
	"slices"
	"strings"

	"github.com/saddle/saddle/internal/files/text"
)

var lpDialect = dialect{
	name:     "the LP format",
	holdsRow: simpleRow,
	holdsRune: func(r rune) bool {
		return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || strings.ContainsRune("0123456789!\"#$%&(),.?@_`'{}~", r)
	},
	holdsName: func(name string) bool {
		word := strings.ToLower(name)
		return !strings.ContainsRune("0123456789.,", rune(name[0])) && lpKeywords[word] == 0 &&
			!slices.Contains([]string{"inf", "infinity", "nan", "free", noRowName}, word)
	},
	write: (*writer).lp,
}

// sum is a line of terms, which it wraps.
type sum struct {
	*writer
	width int
}

func (w *writer) startSum(label string) *sum {
	s := &sum{writer: w}
	s.add(label + ":")
	return s
}

func (s *sum) add(part string) {
	const widest = 100
	if s.width += 1 + len(part); s.width > widest && s.width > 1+len(part) {
		_ = s.WriteByte('\n')
		s.width = 1 + len(part)
	}
	_ = s.WriteByte(' ')
	_, _ = s.WriteString(part)
}

func (s *sum) term(coefficient float64, variable string) {
	sign := "+ "
	if math.Signbit(coefficient) {
		sign = "- "
	}
	s.add(sign + text.Format(math.Abs(coefficient)) + " " + variable)
}

func (w *writer) lp() {
	w.line(`\`, w.title())
	if w.Maximize {
		w.line("Maximize")
	} else {
		w.line("Minimize")
	}
	w.lpObjective()
	w.line("Subject To")
	for i, name := range w.ConstraintNames {
		s := w.startSum(name)
		columns, values := w.A.Row(i)
		for k, j := range columns {
			s.term(values[k], w.VariableNames[j])
		}
		if len(columns) == 0 {
			s.term(0, w.VariableNames[0])
		}
		kind, rhs, _ := w.mpsRow(i)
		w.line("", lpRelations[kind], limit(rhs))
	}
	if len(w.ConstraintNames) == 0 {
		w.line("", noRowName+":", "0", w.VariableNames[0], ">= 0")
	}
	w.line("Bounds")
	for j, name := range w.VariableNames {
		switch lower, upper := w.Lower[j], w.Upper[j]; {
		case sameBits(lower, upper):
			w.line("", name, "=", limit(lower))
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			w.line("", name, "free")
		case math.IsInf(lower, -1):
			w.line(" -inf <=", name, "<=", limit(upper))
		case !math.IsInf(upper, 1):
			w.line("", limit(lower), "<=", name, "<=", limit(upper))
		case !sameBits(lower, 0):
			w.line("", name, ">=", limit(lower))
		}
	}
	w.line("End")
}

var lpRelations = map[string]string{"E": "=", "L": "<=", "G": ">="}

// lpObjective names every variable, because their order is that of first mention.
func (w *writer) lpObjective() {
	s := w.startSum(w.objective)
	for j, name := range w.VariableNames {
		s.term(w.Cost[j], name)
	}
	if w.Q != nil {
		s.add("+ [")
		w.Q.DoNonZero(func(i, j int, v float64) {
			product := w.VariableNames[i] + " * " + w.VariableNames[j]
			switch {
			case i == j:
				s.term(v, w.VariableNames[i]+" ^ 2")
			case math.IsInf(2*v, 0):
				s.term(v, product)
				s.term(v, product)
			default:
				s.term(2*v, product)
			}
		})
		s.add("] / 2")
	}
	w.line()
}
