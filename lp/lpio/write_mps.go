package lpio

import (
	"cmp"
	"math"
	"strings"
	"unicode"

	"github.com/saddle/saddle/internal/files/text"
)

var mpsDialect = dialect{
	name: "MPS",
	holdsRow: func(lower, upper float64) bool {
		_, _, _, ok := asRange(lower, upper)
		return ok || simpleRow(lower, upper)
	},
	holdsRune: printable,
	holdsName: func(name string) bool { return name[0] != '$' && !strings.EqualFold(name, "'MARKER'") },
	write:     (*writer).mps,
}

func printable(r rune) bool { return r != ' ' && r != unicode.ReplacementChar && unicode.IsPrint(r) }

// asRange returns a row type, right-hand side and range that give exactly these
// limits. Rounding can leave none.
func asRange(lower, upper float64) (kind string, rhs, span float64, ok bool) {
	switch span = upper - lower; {
	case !(span > 0 && span < infinite):
	case sameBits(lower+span, upper):
		return "G", lower, span, true
	case sameBits(upper-span, lower):
		return "L", upper, span, true
	}
	return "", 0, 0, false
}

func (w *writer) mpsRow(i int) (kind string, rhs, span float64) {
	lower, upper := w.RowLower[i], w.RowUpper[i]
	switch {
	case sameBits(lower, upper):
		return "E", lower, 0
	case math.IsInf(upper, 1):
		return "G", lower, 0
	case math.IsInf(lower, -1):
		return "L", upper, 0
	}
	kind, rhs, span, _ = asRange(lower, upper)
	return kind, rhs, span
}

// title returns the model's name as one word.
func (w *writer) title() string {
	words := strings.FieldsFunc(w.Name, func(r rune) bool { return !printable(r) })
	return truncate(cmp.Or(strings.Join(words, "_"), "model"), longestName)
}

func (w *writer) mps() {
	w.line("NAME", w.title(), "FREE") // Clp reads free format only when told
	if w.Maximize {
		w.line("OBJSENSE\n MAX")
		w.report.Warnf("the model maximises, and some solvers do not read OBJSENSE; the LP format is safer")
	}
	w.line("ROWS\n N", w.objective)
	for i, name := range w.ConstraintNames {
		kind, _, _ := w.mpsRow(i)
		w.line("", kind, name)
	}
	w.line("COLUMNS")
	columns := w.A.Transpose()
	for j, name := range w.VariableNames {
		rows, values := columns.Row(j)
		if !sameBits(w.Cost[j], 0) || len(rows) == 0 {
			w.line("", name, w.objective, text.Format(w.Cost[j]))
		}
		for k, i := range rows {
			w.line("", name, w.ConstraintNames[i], text.Format(values[k]))
		}
	}
	w.line("RHS")
	for i, name := range w.ConstraintNames {
		if _, rhs, _ := w.mpsRow(i); !sameBits(rhs, 0) {
			w.line(" RHS", name, limit(rhs))
		}
	}
	w.line("RANGES")
	for i, name := range w.ConstraintNames {
		if _, _, span := w.mpsRow(i); span != 0 {
			w.line(" RANGE", name, text.Format(span))
		}
	}
	w.line("BOUNDS")
	for j, name := range w.VariableNames {
		w.mpsBounds(name, w.Lower[j], w.Upper[j])
	}
	if w.Q != nil {
		w.line("QUADOBJ")
		w.Q.DoNonZero(func(i, j int, v float64) { w.line("", w.VariableNames[i], w.VariableNames[j], text.Format(v)) })
	}
	w.line("ENDATA")
}

func (w *writer) mpsBounds(name string, lower, upper float64) {
	switch {
	case sameBits(lower, upper):
		w.line(" FX BOUND", name, limit(lower))
		return
	case math.IsInf(lower, -1) && math.IsInf(upper, 1):
		w.line(" FR BOUND", name)
	case math.IsInf(lower, -1):
		w.line(" MI BOUND", name)
	case !sameBits(lower, 0) || upper < 0:
		w.line(" LO BOUND", name, limit(lower))
	}
	if !math.IsInf(upper, 1) {
		w.line(" UP BOUND", name, limit(upper))
	}
}
