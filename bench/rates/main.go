// Rates counts the corpus's problems that are solved in twenty seconds each on one
// thread, and checks every claim with package verify. Run it with make rates.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"strings"
	"time"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

var alone = flag.Bool("alone", false, "use PDHG alone, with no presolve and no finish")

func main() {
	flag.Parse()
	fmt.Println("| Set | Tolerance | Solved | False statuses | Largest error in an objective | Worst row | Seconds for those solved | Not solved |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	falsehoods := 0
	for _, c := range []struct {
		set string
		tol float64
	}{{"netlib", 1e-6}, {"netlib", 1e-8}, {"kennington", 1e-6}, {"kennington", 1e-8}, {"energy", 1e-6}, {"energy", 1e-8}, {"qp", 1e-6}, {"qp", 1e-8}, {"infeasible", 1e-8}} {
		n, err := rate(c.set, c.tol)
		if falsehoods += n; err != nil {
			log.Fatal(err)
		}
	}
	if falsehoods > 0 {
		log.Fatalf("%d false statuses", falsehoods)
	}
}

func rate(set string, tol float64) (falsehoods int, err error) {
	entries, err := corpus.Sets(set)
	if err != nil {
		return 0, err
	}
	var unsolved []string
	var worst, worstRow, seconds float64
	for _, e := range entries {
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			return 0, err
		}
		settings := &lp.Settings{Tol: tol, Threads: 1, TimeLimit: 20 * time.Second}
		if *alone {
			settings.Presolve, settings.Finish = lp.Never, lp.Never
		}
		s, err := lp.Solve(context.Background(), m, settings)
		if err != nil {
			return 0, err
		}
		if err := verify.Claim(m, s, tol); err != nil {
			falsehoods++
			log.Printf("%s is not %v: %v", e.Name, s.Status, err)
		}
		if s.Status.String() != e.Fields["status"] {
			unsolved = append(unsolved, fmt.Sprintf("%s (%v)", e.Name, s.Status))
			continue
		}
		seconds += (s.SetupTime + s.SolveTime).Seconds()
		if want := e.Number("objective"); s.Status == lp.Optimal {
			worst = max(worst, math.Abs(s.Objective-want)/(1+math.Abs(want)))
			worstRow = max(worstRow, verify.WorstRow(m, s.Values))
		}
	}
	fmt.Printf("| %s | %.0e | %d of %d | %d | %.0e | %.0e | %.1f | %s |\n", set, tol, len(entries)-len(unsolved), len(entries), falsehoods, worst, worstRow, seconds, strings.Join(unsolved, ", "))
	return falsehoods, nil
}
