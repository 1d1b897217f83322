package lpio

import (
	"cmp"
	"iter"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/sparse"
)

// mpsQuadratic holds the entries of Q as the file lists them, zeros included. Repeats and asymmetry
// are found at the end, from the sorted matrix: a map of a dense Q would take many times its size.
type mpsQuadratic struct {
	listed coo.List
	runs   []lineRun
	count  int // of the entries with their mirror images
}

// A lineRun is entries that follow one another, one to a line.
type lineRun struct {
	line, entries int
	mirrored      bool
}

func (q *mpsQuadratic) add(i, j int, v float64, line int, mirrored bool) {
	last := len(q.runs) - 1
	if last < 0 || q.runs[last].line+q.runs[last].entries != line {
		q.runs = pages.Append(q.runs, lineRun{line: line, mirrored: mirrored})
		last++
	}
	q.runs[last].entries++
	q.listed.Add(i, j, v)
	q.count++
	if mirrored && i != j {
		q.count++
	}
}

// withLines yields each entry and any mirror image, with its line.
func (q *mpsQuadratic) withLines(yield func(coo.Entry, int) bool) {
	runs, k := q.runs, 0
	for e := range q.listed.All {
		if k == runs[0].entries {
			runs, k = runs[1:], 0
		}
		line := runs[0].line + k
		if !yield(e, line) || runs[0].mirrored && e.Row != e.Col && !yield(e.Transposed(), line) {
			return
		}
		k++
	}
}

// entries yields those of withLines, with their values replaced by a function of them.
func (q *mpsQuadratic) entries(value func(float64) float64) iter.Seq[coo.Entry] {
	return func(yield func(coo.Entry) bool) {
		q.withLines(func(e coo.Entry, _ int) bool {
			e.Value = value(e.Value)
			return yield(e)
		})
	}
}

// triangleEntries reads a line of QUADOBJ or QSECTION, which give one triangle.
func (p *mpsParser) triangleEntries() error { return p.quadraticEntries(true) }

// fullEntries reads a line of QMATRIX, which gives both.
func (p *mpsParser) fullEntries() error { return p.quadraticEntries(false) }

func (p *mpsParser) quadraticEntries(mirrored bool) error {
	if len(p.tokens) < 3 || len(p.tokens)%2 == 0 {
		return p.fields("a quadratic entry needs two columns and a value")
	}
	i, err := p.findColumn(p.tokens[0])
	if err != nil {
		return err
	}
	for pairs := p.tokens[1:]; len(pairs) > 0; pairs = pairs[2:] {
		j, err := p.findColumn(pairs[0])
		if err != nil {
			return err
		}
		v, err := p.Finite(pairs[1])
		if err != nil {
			return err
		}
		p.quadratic.add(i, j, v, p.Line, mirrored)
		if v != 0 {
			p.Gain()
		}
	}
	if n := int64(len(p.columns)); int64(p.quadratic.count) > n*n {
		return p.repeatedQuadratic()
	}
	return p.CheckNonzeros(int64(p.quadratic.count))
}

// finishQuadratic builds Q.
func (p *mpsParser) finishQuadratic() error {
	listed, n := &p.quadratic, len(p.columns)
	if listed.count == 0 {
		return nil
	}
	q, err := p.Matrix(n, n, listed.count, listed.entries(func(v float64) float64 { return v }))
	if err != nil || q.NNZ() < listed.count {
		err = cmp.Or(p.repeatedQuadratic(), err)
	}
	if err != nil || q.NNZ() == 0 {
		return err
	}
	p.model.Q = q
	return p.checkSymmetry(q)
}

// repeatedQuadratic returns an error for the first entry that was given twice, if there is one.
func (p *mpsParser) repeatedQuadratic() error {
	listed, n := &p.quadratic, len(p.columns)
	counts, err := p.Matrix(n, n, listed.count, listed.entries(func(float64) float64 { return 1 }))
	if err != nil || counts.NNZ() == listed.count {
		return err
	}
	lines := map[[2]uint32]int{}
	for e, line := range listed.withLines {
		place := [2]uint32{e.Row, e.Col}
		if earlier, seen := lines[place]; seen {
			return p.ErrorAt(line, "the quadratic entry for %s was already given on line %d", p.pair(e), earlier)
		}
		if sortedAt(counts, e) > 1 {
			lines[place] = line
		}
	}
	return nil
}

// checkSymmetry refuses a QMATRIX that is not symmetric to rounding: its author may have meant a triangle.
func (p *mpsParser) checkSymmetry(q *sparse.CSR) error {
	if !slices.ContainsFunc(p.quadratic.runs, func(r lineRun) bool { return !r.mirrored }) || core.Symmetric(q) {
		return nil
	}
	diagonal := core.Diagonal(q)
	for e, line := range p.quadratic.withLines {
		if !core.Mirrored(e.Value, sortedAt(q, e.Transposed()), diagonal[e.Row], diagonal[e.Col]) {
			return p.ErrorAt(line, "QMATRIX must be symmetric, but the entry for %s differs from its mirror; QUADOBJ takes one triangle", p.pair(e))
		}
	}
	return nil
}

// pair names the two columns of an entry.
func (p *mpsParser) pair(e coo.Entry) string {
	return text.Quote(p.variables.At(int(e.Row))) + " and " + text.Quote(p.variables.At(int(e.Col)))
}

// sortedAt returns the value at an entry's place, in a matrix whose rows are sorted.
func sortedAt(a *sparse.CSR, e coo.Entry) float64 {
	columns, values := a.Row(int(e.Row))
	if k, found := slices.BinarySearch(columns, int(e.Col)); found {
		return values[k]
	}
	return 0
}
