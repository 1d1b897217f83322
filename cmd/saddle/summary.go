package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/saddle/saddle/internal/solfile"
	"github.com/saddle/saddle/pdhg"
)

// fields is a list of "name: value" lines.
type fields struct{ strings.Builder }

func (f *fields) add(name, format string, args ...any) {
	fmt.Fprintf(f, name+": "+format+"\n", args...)
}

// number adds a line unless the value was not computed.
func (f *fields) number(name, format string, v *solfile.Number) {
	if v != nil && !math.IsNaN(float64(*v)) {
		f.add(name, format, *v)
	}
}

func (f *fields) print(w io.Writer) error {
	_, err := io.WriteString(w, f.String())
	return err
}

func printJSON(w io.Writer, object any) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(object)
}

// report prints how a solve ended, and sets the exit code. The extra lines are for
// people, and so are not in the JSON.
func (s *solving) report(status pdhg.Status, r solfile.Summary, extra string) error {
	if s.code = exitCode(status); s.json {
		return printJSON(s.stdout, r)
	}
	var f fields
	fmt.Fprintln(&f, explain(status, r, s.settings.Tol))
	f.add("status", "%s", r.Status)
	f.number("objective", "%.10g", &r.Objective)
	f.number("dual objective", "%.10g", &r.DualObjective)
	f.number("primal residual", "%.2e", &r.PrimalResidual)
	f.number("dual residual", "%.2e", &r.DualResidual)
	f.number("gap", "%.2e", &r.Gap)
	f.number("ids", "%.2e", &r.IDS)
	f.add("iterations", "%d", r.Iterations)
	fmt.Fprint(&f, extra)
	f.add("size", "%d rows, %d columns, %d nonzeros", r.Rows, r.Columns, r.Nonzeros)
	f.add("backend", "%s", r.Backend)
	f.add("threads", "%d", r.Threads)
	f.add("seconds", "%.3f reading, %.3f setting up, %.3f solving", r.ReadSeconds, r.SetupSeconds, r.SolveSeconds)
	return f.print(s.stdout)
}

var explanations = map[pdhg.Status]string{
	pdhg.Infeasible:            "The model is infeasible: no point meets its constraints. --solution saves the proof.",
	pdhg.Unbounded:             "The model is unbounded: its objective improves without end. --solution saves the direction.",
	pdhg.InfeasibleOrUnbounded: "The model has no optimum. It is unbounded if it is feasible, but a limit came before that was settled.",
	pdhg.TimeLimit:             "Stopped at the time limit.",
	pdhg.IterationLimit:        "Stopped at the iteration limit.",
	pdhg.Interrupted:           "Interrupted.",
	pdhg.NumericalError:        "Stopped because the iterates overflowed: the model's numbers are too extreme.",
}

// explain says in words what happened, and after a limit how far from done it was.
func explain(status pdhg.Status, r solfile.Summary, tol float64) string {
	switch {
	case status == pdhg.Optimal:
		return fmt.Sprintf("Solved to a tolerance of %g.", tol)
	case r.Reason != "":
		return "The model is infeasible: " + r.Reason + "."
	case exitCode(status) != exitStopped:
		return explanations[status]
	}
	name, worst := "gap", float64(r.Gap)
	if v := float64(r.PrimalResidual); v > worst {
		name, worst = "primal residual", v
	}
	if v := float64(r.DualResidual); v > worst {
		name, worst = "dual residual", v
	}
	switch {
	case math.IsNaN(worst):
		return explanations[status] + " No point had been measured."
	case tol < 0:
		return fmt.Sprintf("%s The best point's largest error is its %s, %.1e.", explanations[status], name, worst)
	}
	return fmt.Sprintf("%s The best point's %s is %.1e, which is %.3g times the tolerance.", explanations[status], name, worst, worst/tol)
}
