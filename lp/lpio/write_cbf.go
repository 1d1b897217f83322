package lpio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp"
)

// cbfWriter holds a model as CBF states it: each variable and each row of Ax + b lies in a cone.
type cbfWriter struct {
	*bufio.Writer
	variables, rows []domain
	a               coo.List
	b               []float64
}

// A domain is a line of VAR or CON.
type domain struct {
	kind string
	size int
}

func writeCBF(w io.Writer, m *lp.Model) ([]input.Warning, error) {
	if m.Q != nil && m.Q.NNZ() > 0 {
		return nil, errors.New("lpio: CBF cannot hold a quadratic objective")
	}
	var report text.Reporter
	for j, name := range m.VariableNames {
		if name != "" && name != "x"+strconv.Itoa(j) {
			report.Warnf("CBF has no names, so %s will be read as x%d", text.Quote(name), j)
		}
	}
	out := &cbfWriter{Writer: bufio.NewWriter(w)}
	out.prepare(m)
	if added := len(out.b) - len(m.RowLower); added > 0 {
		report.Warnf("%d bounds and limits that CBF cannot state in place become further constraints", added)
	}
	a, err := report.Matrix(len(out.b), len(m.Cost), out.a.Len(), out.a.All)
	if err != nil {
		return nil, fmt.Errorf("lpio: %w", err)
	}
	fmt.Fprintf(out, "VER\n3\n\nOBJSENSE\n%s\n", map[bool]string{false: "MIN", true: "MAX"}[m.Maximize])
	out.domains("VAR", len(m.Cost), out.variables)
	out.domains("CON", len(out.b), out.rows)
	out.vector("OBJACOORD", m.Cost)
	if m.Constant != 0 {
		fmt.Fprintf(out, "\nOBJBCOORD\n%s\n", text.Format(m.Constant))
	}
	if a.NNZ() > 0 {
		fmt.Fprintf(out, "\nACOORD\n%d\n", a.NNZ())
		a.DoNonZero(func(i, j int, v float64) { fmt.Fprintln(out, i, j, text.Format(v)) })
	}
	out.vector("BCOORD", out.b)
	return report.Warnings, out.Flush()
}

func (w *cbfWriter) prepare(m *lp.Model) {
	cones := map[bool]map[int]lp.Cone{false: {}, true: {}}
	for _, c := range m.Cones {
		cones[c.Variables][c.First] = c
	}
	m.A.DoNonZero(w.a.Add)
	var further []domain
	w.b = make([]float64, len(m.RowLower))
	addRow := func(kind string, limit float64, columns []int, values []float64) {
		for k, j := range columns {
			w.a.Add(len(w.b), j, values[k])
		}
		if math.IsInf(limit, 0) { // no value meets it, and no row of zeros meets this
			kind, limit = "L=", 1
			w.b, further = append(w.b, 0), extended(further, "F")
		}
		w.b, further = append(w.b, 0-limit), extended(further, kind)
	}
	w.rows = domainsOf(len(m.RowLower), cones[false], func(i int) string {
		columns, values := m.A.Row(i)
		kind, limit, rest := oneSided(m.RowLower[i], m.RowUpper[i])
		for _, side := range rest {
			addRow(side.kind, side.limit, columns, values)
		}
		w.b[i] = 0 - limit
		return kind
	})
	w.variables = domainsOf(len(m.Cost), cones[true], func(j int) string {
		kind, limit, rest := oneSided(m.Lower[j], m.Upper[j])
		if limit != 0 {
			kind, rest = "F", append(rest, side{kind, limit})
		}
		for _, side := range rest {
			addRow(side.kind, side.limit, []int{j}, []float64{1})
		}
		return kind
	})
	w.rows = append(w.rows, further...)
}

type side struct {
	kind  string
	limit float64
}

// oneSided returns the cone and the finite limit that state one end of an interval, and the ends that are left.
func oneSided(lower, upper float64) (kind string, limit float64, rest []side) {
	if !math.IsInf(lower, -1) {
		rest = append(rest, side{"L+", lower})
	}
	if !math.IsInf(upper, 1) {
		rest = append(rest, side{"L-", upper})
	}
	switch {
	case rest == nil || math.IsInf(rest[0].limit, 0):
		return "F", 0, rest
	case lower == upper:
		return "L=", lower, nil
	}
	return rest[0].kind, rest[0].limit, rest[1:]
}

// domainsOf returns those of n members. It calls kindOf for each, even within a cone.
func domainsOf(n int, cones map[int]lp.Cone, kindOf func(int) string) (domains []domain) {
	end := 0 // of the last cone
	for k := range n {
		kind := kindOf(k)
		if c, starts := cones[k]; starts {
			domains, end = append(domains, domain{coneKind(c), c.Size}), k+c.Size
		} else if k >= end {
			domains = extended(domains, kind)
		}
	}
	return domains
}

// coneKind returns a cone's name. CBF has no second-order cone without a norm, which only asks that its members be nonnegative.
func coneKind(c lp.Cone) string {
	switch {
	case c.Dual:
		return "EXP*"
	case c.Exponential:
		return "EXP"
	case c.Rotated && c.Size > 2:
		return "QR"
	case !c.Rotated && c.Size > 1:
		return "Q"
	}
	return "L+"
}

// extended adds one member with a linear cone.
func extended(domains []domain, kind string) []domain {
	if last := len(domains) - 1; last >= 0 && domains[last].kind == kind {
		domains[last].size++
		return domains
	}
	return append(domains, domain{kind, 1})
}

func (w *cbfWriter) domains(keyword string, members int, domains []domain) {
	if members > 0 {
		fmt.Fprintf(w, "\n%s\n%d %d\n", keyword, members, len(domains))
	}
	for _, d := range domains {
		fmt.Fprintln(w, d.kind, d.size)
	}
}

func (w *cbfWriter) vector(keyword string, values []float64) {
	if count := len(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v == 0 })); count > 0 {
		fmt.Fprintf(w, "\n%s\n%d\n", keyword, count)
	}
	for k, v := range values {
		if v != 0 {
			fmt.Fprintln(w, k, text.Format(v))
		}
	}
}
