// Package rewrite draws models whose answers are known, and rewrites them in ways that change no answer. It serves tests.
//
// An exact oracle reaches only small LPs, and random models are all of one style. People write the same model in other
// units and forms, and that is where false statuses have come from. A solver may fail to solve a rewritten model. It
// must never give it another status, or another objective.
package rewrite

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
)

// A rewriting changes a model, and reports whether there was anything to change.
type rewriting struct {
	// number seeds its draws. A new rewriting takes the next one, wherever it stands, so that old recipes keep their models.
	number int
	name   string
	apply  func(*model) bool
}

// rewritings are applied in this order. Those that must be exact come before the changes of unit, which may round. The
// last are what a modelling library does to a model that it is given.
var rewritings = []rewriting{
	{0, "norm as its square", (*model).squareNorms},
	{1, "Q as one cone", (*model).squaresAsOneCone},
	{2, "Q as a cone for each square", (*model).squaresAsCones},
	{3, "equality as two inequalities", (*model).splitEqualities},
	{4, "repeated row", (*model).repeatRow},
	{5, "bounds as rows", (*model).boundsAsRows},
	{6, "variable passed on", (*model).passOn},
	{7, "column added to another", (*model).mixColumns},
	{8, Shift, (*model).shift},
	{9, "units of rows", (*model).rescaleRows},
	{10, "units of columns", (*model).rescaleColumns},
	{11, "units of cones", (*model).rescaleCones},
	{12, "unit of all values", (*model).rescaleValues},
	{13, "unit of the objective", (*model).rescaleObjective},
	{14, "sides as α·u and v/α", (*model).boost},
	{21, "exponent shifted", (*model).shiftExponents},
	{22, "exponential cone as its dual", (*model).dualiseExponentials},
	{15, "rotated cone as a plain one", (*model).unrotate},
	{16, "cone's head as a variable", (*model).passOnHeads},
	{17, "cone of variables", (*model).passOnMembers},
	{18, "other sense", func(m *model) bool { m.maximize = !m.maximize; return true }},
	{19, "noise in Q", func(m *model) bool { m.noisy = true; return len(m.squares) > 0 }},
	{20, "untidy matrices", func(m *model) bool { m.untidy = true; return true }},
}

// Shift names the rewriting that moves variables. It makes limits large, and their tolerances with them.
const Shift = "shift"

// A Recipe says how to make a case.
type Recipe struct {
	Kind Kind
	Seed uint64
	// Rewritings are their names. What each does depends only on the seed and the model that it meets.
	Rewritings []string
}

func (r Recipe) String() string {
	return fmt.Sprintf("%s %d [%s]", r.Kind, r.Seed, strings.Join(r.Rewritings, "; "))
}

// A Case is a rewritten model with its answer.
type Case struct {
	// Recipe lists only the rewritings that changed something.
	Recipe
	Model *lp.Model
	oracle.Answer
	// Unit is the factor by which the objective has been multiplied.
	Unit float64
}

// Draw returns a model of one kind, with several rewritings.
func Draw(kind Kind, seed uint64) Case {
	r, random := Recipe{Kind: kind, Seed: seed}, rand.New(rand.NewPCG(seed, 11))
	oneIn := 3 + random.IntN(4)
	drawn := make([]bool, len(rewritings))
	for number := range drawn {
		drawn[number] = random.IntN(oneIn) == 0
	}
	for _, w := range rewritings {
		if drawn[w.number] {
			r.Rewritings = append(r.Rewritings, w.name)
		}
	}
	return r.Make()
}

// Make follows the recipe. It passes over a rewriting whose rounding could change the answer.
func (r Recipe) Make() Case {
	m := newModel(r.Seed)
	sources[r.Kind](m, r.Seed)
	wanted := r.Rewritings
	r.Rewritings = nil
	for _, w := range rewritings {
		if !slices.Contains(wanted, w.name) {
			continue
		}
		next := m.clone()
		next.Rand, next.rounded = rand.New(rand.NewPCG(r.Seed, uint64(100+w.number))), false
		if w.apply(next) && next.keepsItsAnswer() {
			m, r.Rewritings = next, append(r.Rewritings, w.name)
		}
	}
	m.Rand = rand.New(rand.NewPCG(r.Seed, 99))
	c := Case{Recipe: r, Model: m.written(), Answer: m.Answer, Unit: m.unit}
	if m.maximize {
		c.Objective = -c.Objective
	}
	return c
}

// keepsItsAnswer reports whether the model can bear the rounding of its last rewriting, and that of writing it out.
func (m *model) keepsItsAnswer() bool {
	if m.fragile {
		m.written()
	}
	return (!m.fragile || !m.rounded && !m.noisy) && !slices.ContainsFunc(m.rows, m.barelyBroken)
}

// barelyBroken reports whether no variable can change a row, and it is broken by more than rounding but by less than
// the tolerance. Such a row has no unit of its own, and counts as met.
func (m *model) barelyBroken(r row) bool {
	value, terms := r.constant, math.Abs(r.constant)
	for j, v := range r.terms {
		if v != 0 && m.lower[j] != m.upper[j] {
			return false
		} else if v != 0 {
			value, terms = value+float64(v*m.lower[j]), terms+math.Abs(v*m.lower[j])
		}
	}
	by := max(r.lower-value, value-r.upper)
	return by > 1e-13*terms && by < 1e-5
}

// Shrink drops each rewriting without which the case still fails.
func (c Case) Shrink(fails func(Case) bool) Case {
	for k := len(c.Rewritings) - 1; k >= 0; k-- {
		shorter := c.Recipe
		shorter.Rewritings = slices.Delete(slices.Clone(c.Rewritings), k, k+1)
		if smaller := shorter.Make(); fails(smaller) {
			return smaller.Shrink(fails)
		}
	}
	return c
}
