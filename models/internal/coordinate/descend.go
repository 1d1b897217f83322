package coordinate

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
)

// scratch is the memory that a round works in.
type scratch struct {
	iterates [history + 1][]float64
	trial    []float64
	factors  cholesky
}

// descend solves the problem on the working set, from x.
func (l *Lasso) descend(q quadratic, x []float64, r *round) {
	r.Add(q.moveTo(x))
	lastNewton := r.Work
	for {
		l.iterates[0] = append(l.iterates[0][:0], x...)
		for k := range history {
			if r.over() {
				return
			}
			r.Add(q.epoch(x, l.onSet))
			r.Steps++
			l.iterates[k+1] = append(l.iterates[k+1][:0], x...)
		}
		// Random orders leave nothing to extrapolate, so only a Gram matrix's epochs are accelerated.
		g, cyclic := q.(*gram)
		exact := cyclic && l.newtonPays(x, r.Work-lastNewton)
		if exact {
			l.try(g, x, l.newton(g, x, r), r)
			lastNewton = r.Work
		} else if cyclic {
			l.try(g, x, l.extrapolate(x, r), r)
		}
		slopes, work := q.slopes()
		r.Add(work)
		primal, dual, _ := l.onSet.bracket(x, q.misfit(x), slopes)
		dual -= l.unpenalisedGap(q, x, slopes)
		rounding := exact && primal-dual <= gramRounding*l.firstMisfit
		if r.done(primal-dual) || rounding || slices.Equal(x, l.iterates[0]) {
			return
		}
	}
}

// try moves x to a trial point, if there is one and it is no worse.
func (l *Lasso) try(q *gram, x, trial []float64, r *round) {
	if trial == nil {
		return
	}
	before := float64(q.misfit(x)/2) + l.onSet.Value(x)
	r.Add(q.moveTo(trial))
	if float64(q.misfit(trial)/2)+l.onSet.Value(trial) <= before+float64(roundingGap*l.firstMisfit) {
		copy(x, trial)
		return
	}
	r.Add(q.moveTo(x))
}

// extrapolate returns the combination of the last iterates whose steps cancel best: Anderson's acceleration.
// A coefficient that would change its sign stops at 0.
func (l *Lasso) extrapolate(x []float64, r *round) []float64 {
	r.Add(len(x) * history * history / 4)
	var steps [history][]float64
	for k := range steps {
		steps[k] = slices.Clone(l.iterates[k+1])
		panel.AddScaled(steps[k], -1, l.iterates[k])
	}
	l.factors.resize(history)
	for k, step := range steps {
		for i, other := range steps[k:] {
			l.factors.row(k)[i] = panel.Dot(step, other)
		}
	}
	if l.factors.row(history - 1)[0] == 0 || !l.factors.factor(r.stopped) {
		return nil
	}
	weights := slices.Repeat([]float64{1}, history)
	l.factors.solve(weights)
	l.trial = append(l.trial[:0], make([]float64, len(x))...)
	for k, w := range weights {
		panel.AddScaled(l.trial, w/sum(weights), l.iterates[k+1])
	}
	for k, v := range l.trial {
		if !(v*x[k] > 0) && l.onSet.stopsAtZero(k) {
			l.trial[k] = 0
		}
	}
	return l.trial
}

// newtonPays reports whether the epochs since the last Newton step have cost as much as another.
func (l *Lasso) newtonPays(x []float64, rent int64) bool {
	return l.table.Work() < smallWork || choleskyWork(len(supportOf(x))) <= float64(rent)
}

func supportOf(x []float64) (support []int) {
	for k, v := range x {
		if v != 0 {
			support = append(support, k)
		}
	}
	return support
}

// newton returns the best point with the signs of x, or with fewer. A coefficient that reaches 0 on the way stays there.
func (l *Lasso) newton(g *gram, x []float64, r *round) []float64 {
	support := supportOf(x)
	n, c := len(support), &l.factors
	c.resize(n)
	point, downhill, step := pick(x, support), make([]float64, n), make([]float64, n)
	for k, j := range support {
		row, whole := c.row(k), g.row(j)
		for i, other := range support[k:] {
			row[i] = whole[other]
		}
		row[0] += l.onSet.ridge(j)
		downhill[k] = -(g.slope[j] + float64(l.onSet.ridge(j)*x[j]) + math.Copysign(l.onSet.lambda(j), x[j]))
	}
	if !c.factor(r.stopped) {
		return nil
	}
	for !r.stopped(n * n) {
		copy(step, downhill)
		c.solve(step)
		length, blocking := 1.0, -1
		for k, v := range point {
			if v*step[k] < 0 && -v/step[k] < length && l.onSet.stopsAtZero(support[k]) {
				length, blocking = -v/step[k], k
			}
		}
		panel.AddScaled(point, length, step)
		if blocking < 0 {
			break
		}
		panel.AddScaled(downhill, -length, downhill)
		point[blocking], downhill[blocking] = 0, 0
		c.remove(blocking)
	}
	l.trial = append(l.trial[:0], x...)
	for k, j := range support {
		if l.trial[j] = point[k]; !(point[k]*x[j] > 0) && l.onSet.stopsAtZero(j) {
			l.trial[j] = 0
		}
	}
	return l.trial
}
