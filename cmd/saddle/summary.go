package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	engine "github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/files/solfile"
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

func summarise(r pdhg.Report, size solfile.Size) solfile.Summary {
	return solfile.Summarise(r.Status, engine.Progress(r.Progress), size, r.Threads, r.SetupTime, r.SolveTime)
}

// report prints how a solve ended, and sets the exit code. The extra lines, and the
// lists after them, are for people and so are not in the JSON.
func (s *solving) report(report pdhg.Report, r solfile.Summary, extra, lists string) error {
	if s.code = exitCode(report.Status); s.json {
		return printJSON(s.stdout, r)
	}
	var f fields
	if fmt.Fprintln(&f, explain(report, r, s.settings.Tol)); report.Status == pdhg.Stalled {
		fmt.Fprintln(&f, s.advice)
	} else if report.Stalled {
		fmt.Fprintln(&f, "It had stopped improving. "+s.advice)
	}
	f.add("status", "%s", r.Status)
	f.number("objective", "%.10g", &r.Objective)
	f.number("dual objective", "%.10g", &r.DualObjective)
	f.number("primal residual", "%.2e", &r.PrimalResidual)
	f.number("dual residual", "%.2e", &r.DualResidual)
	f.number("gap", "%.2e", &r.Gap)
	if w := r.Worst; w != nil && w.Violation > 0 {
		f.add("worst constraint", "%q, violated by %.2e of 1 + |its limit|", w.Name, w.Violation)
	} else if w != nil {
		f.add("worst constraint", "none is violated")
	}
	f.number("ids", "%.2e", &r.IDS)
	f.add("iterations", "%d", r.Iterations)
	fmt.Fprint(&f, extra)
	f.add("size", "%d rows, %d columns, %d nonzeros", r.Rows, r.Columns, r.Nonzeros)
	f.add("backend", "%s", r.Backend)
	f.add("threads", "%d", r.Threads)
	f.add("seconds", "%.3f reading, %.3f setting up, %.3f solving", r.ReadSeconds, r.SetupSeconds, r.SolveSeconds)
	fmt.Fprint(&f, lists)
	return f.print(s.stdout)
}

// stageLines says what presolve, the method and the finish did.
func stageLines(r solfile.Summary) string {
	var f fields
	if r.Method != "" {
		f.add("method", "%s", r.Method)
	}
	if r.InteriorIterations > 0 {
		f.add("interior iterations", "%d", r.InteriorIterations)
	}
	if r.Pivots > 0 {
		f.add("pivots", "%d", r.Pivots)
	}
	if left := r.Presolved; left != nil {
		f.add("presolve", "removed %d rows, %d columns, %d nonzeros", r.Rows-left.Rows, r.Columns-left.Columns, r.Nonzeros-left.Nonzeros)
	}
	if r.Ranks > 0 {
		f.add("ranks", "%d, with no presolve and no finish", r.Ranks)
	}
	return f.String()
}

// These say what to do about a stall.
const (
	modelAdvice = "Try a looser --tol, or units that bring the numbers closer together. Remove any huge number that only stands for infinity. " +
		"If values are huge, the objective may improve without end along a curve, as a logarithm does."
	fitAdvice   = "Some features may be nearly parallel. Try --intercept, which centres them, or a larger --lambda."
	imageAdvice = "Try a looser --tol."
)

var explanations = map[pdhg.Status]string{
	pdhg.Infeasible:            "The model is infeasible: no point meets its constraints. --solution saves the proof.",
	pdhg.Unbounded:             "The model is unbounded: its objective improves without end. --solution saves the direction.",
	pdhg.InfeasibleOrUnbounded: "The model has no optimum. It is unbounded if it is feasible, but a limit or a stall came before that was settled.",
	pdhg.TimeLimit:             "Stopped at the time limit.",
	pdhg.IterationLimit:        "Stopped at the iteration limit.",
	pdhg.Stalled:               "Stalled: no method could get any further.",
	pdhg.Interrupted:           "Interrupted.",
	pdhg.NumericalError:        "Stopped because the iterates overflowed: the model's numbers are too extreme.",
}

// explain says in words what happened, and after a limit or a stall how far from done it was.
func explain(report pdhg.Report, r solfile.Summary, tol float64) string {
	status := report.Status
	switch {
	case status == pdhg.Optimal && r.Stages != nil && r.Finish != nil:
		return fmt.Sprintf("Solved, and finished on %s.", map[string]string{"vertex": "a vertex", "active_set": "the active set"}[*r.Finish])
	case status == pdhg.Optimal:
		return fmt.Sprintf("Solved to a tolerance of %g.", tol)
	case r.Reason != "":
		return "The model is infeasible: " + r.Reason + "."
	case exitCode(status) != exitStopped:
		return explanations[status]
	}
	worst := report.WorstError
	switch {
	case math.IsNaN(worst):
		return explanations[status] + " No point had been measured."
	case tol < 0:
		return fmt.Sprintf("%s The best point's largest error is %.1e.", explanations[status], worst)
	}
	return fmt.Sprintf("%s The best point's largest error is %.1e, which is %.3g times the tolerance.", explanations[status], worst, worst/tol)
}
