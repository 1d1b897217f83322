// Tune measures the weights of counted work, and what each constant of the policy is worth. Run it with make tune.
//
// It first times each stage's turns, to find how long a unit of its work takes. It then scales each constant in turn, and prices the
// solves by those weights, so that noise does not decide. A change is kept if it gains on half of the models. The held-out half checks it.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/lpio"
)

var (
	sets    = flag.String("sets", "netlib,metabolic,infeasible,qp,qp-more", "the corpus's sets to solve")
	only    = flag.String("only", ".", "a pattern for the constants to try")
	factors = flag.String("factors", "0.5,2", "what to multiply each by; 0 or 1e9 switches a rule off")
	longest = flag.Duration("longest", 300*time.Millisecond, "leave out the models that take longer")
	always  = flag.Bool("always", false, "finish every model")
)

const (
	// shift, in seconds, keeps the smallest models from deciding the mean.
	shift = 0.002
	// leastGain is the change that is worth keeping.
	leastGain = 0.02
	// patience is the factor on the longest time at which a solve counts as lost.
	patience = 10
)

// An account is what the stages of some solves have taken.
type account struct {
	work [policy.Stages]int64
	took [policy.Stages]time.Duration
}

// solve reports whether the model has a status within the limit.
func (a *account) solve(m *lp.Model, c policy.Constants, method lp.Method, limit time.Duration) bool {
	ctx := policy.WithTrial(context.Background(), &policy.Trial{Constants: c, Observe: func(turn policy.Turn, work int64, took time.Duration) {
		a.work[turn.Stage] += work
		a.took[turn.Stage] += took
	}})
	settings := &lp.Settings{Method: method, Threads: 1, TimeLimit: limit, NoIDS: true}
	if *always {
		settings.Finish = lp.Always
	}
	s, err := lp.Solve(ctx, m, settings)
	return err == nil && s.Status != lp.TimeLimit
}

// weight returns the seconds of one unit of a stage's work.
func (a *account) weight(stage policy.Stage) float64 {
	if a.work[stage] == 0 {
		return 1e-9
	}
	return a.took[stage].Seconds() / float64(a.work[stage])
}

type study struct {
	halves  [2][]*lp.Model // those to fit on, and those held out
	weights account
}

// A score is the shifted geometric mean of the prices of each half of the models.
type score struct {
	means [2]float64
	lost  int
}

// score prices each model by the cheapest of some methods.
func (s *study) score(c policy.Constants, methods ...lp.Method) (total score) {
	for half, models := range s.halves {
		for _, m := range models {
			cheapest := math.Inf(1)
			for _, method := range methods {
				cheapest = min(cheapest, s.price(m, c, method))
			}
			if math.IsInf(cheapest, 1) {
				cheapest = patience * longest.Seconds()
				total.lost++
			}
			total.means[half] += math.Log(cheapest+shift) / float64(len(models))
		}
	}
	return total
}

// price returns the seconds that a solve's work is worth, or infinity if the solve is lost.
func (s *study) price(m *lp.Model, c policy.Constants, method lp.Method) (price float64) {
	var a account
	if !a.solve(m, c, method, patience**longest) {
		return math.Inf(1)
	}
	for stage := range policy.Stages {
		price += s.weights.weight(stage) * float64(a.work[stage])
	}
	return price
}

func (s score) over(base score) string {
	return fmt.Sprintf("%.3f | %.3f | %d", math.Exp(s.means[0]-base.means[0]), math.Exp(s.means[1]-base.means[1]), s.lost)
}

func newStudy() (*study, error) {
	entries, err := corpus.Sets(strings.Split(*sets, ",")...)
	if err != nil {
		return nil, err
	}
	s := new(study)
	for _, e := range entries {
		m, _, err := lpio.ReadFile(e.Path)
		if err != nil {
			return nil, err
		}
		half := &s.halves[0]
		if e.HeldOut {
			half = &s.halves[1]
		}
		if s.weights.solve(m, policy.Default, lp.MethodAuto, *longest) {
			*half = append(*half, m)
		}
	}
	return s, nil
}

// fit tries each constant in turn, and returns the best score.
func (s *study) fit(pattern *regexp.Regexp, multiples []float64) score {
	constants, best := policy.Default, s.score(policy.Default, lp.MethodAuto)
	fmt.Println("\n| Constant | Value | Price of the fitted models | Of the held-out | Lost | |\n|---|---|---|---|---|---|")
	for field, value := range reflect.ValueOf(&constants).Elem().Fields() {
		given, kept := value.Float(), value.Float()
		for k := 0; k < len(multiples) && pattern.MatchString(field.Name); k++ {
			value.SetFloat(given * multiples[k])
			tried := s.score(constants, lp.MethodAuto)
			line := fmt.Sprintf("| %s | %g | %s |", field.Name, value.Float(), tried.over(best))
			if tried.lost <= best.lost && tried.means[0] < best.means[0]-leastGain {
				best, kept, line = tried, value.Float(), line+" kept"
			}
			fmt.Println(line, "|")
		}
		value.SetFloat(kept)
	}
	return best
}

func main() {
	flag.Parse()
	var multiples []float64
	for text := range strings.SplitSeq(*factors, ",") {
		factor, err := strconv.ParseFloat(text, 64)
		if err != nil {
			log.Fatal(err)
		}
		multiples = append(multiples, factor)
	}
	pattern, err := regexp.Compile(*only)
	if err != nil {
		log.Fatal(err)
	}
	s, err := newStudy()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d models to fit on, and %d held out\n\n| Stage | Seconds | Nanoseconds a unit |\n|---|---|---|\n", len(s.halves[0]), len(s.halves[1]))
	for stage := range policy.Stages {
		if s.weights.work[stage] > 0 {
			fmt.Printf("| %v | %.2f | %.2f |\n", stage, s.weights.took[stage].Seconds(), 1e9*s.weights.weight(stage))
		}
	}
	best := s.fit(pattern, multiples)
	hindsight := s.score(policy.Default, lp.MethodAuto, lp.MethodPDHG, lp.MethodSimplex, lp.MethodInterior)
	fmt.Printf("| The best method in hindsight | | %s | |\n", hindsight.over(best))
}
