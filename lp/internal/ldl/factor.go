package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/team"
)

// A worker is one thread's part in a factorisation.
type worker struct {
	*Factors
	where    []int32   // by row: its place in the panel in hand
	sums     []float64 // by row: the column in hand
	room     *panel.Room
	bundle   panel.Bundle
	inBundle []int32 // by row: its place in that
}

// Factor factorises the matrix plus a diagonal, which must make it quasi-definite. Each pivot is then at least
// as large as its entry of that diagonal, and rounding is not let make it less. Factor fails only if the meter is stopped.
func (f *Factors) Factor(diagonal []float64, meter *effort.Meter) bool {
	for len(f.workers) < f.threads {
		f.workers = append(f.workers, &worker{Factors: f, where: make([]int32, f.trunkColumns()), sums: make([]float64, f.trunkColumns()),
			inBundle: make([]int32, f.trunkColumns()), room: panel.NewRoom(f.widest)})
	}
	for i, slot := range f.slots {
		f.pivots[slot] = diagonal[i]
	}
	if f.threads > 1 {
		return f.factorTogether(meter)
	}
	for k := range f.assembly.count() {
		f.assembly.assemble(f.values, k)
	}
	f.factorFringe(meter)
	w := f.workers[0]
	for s, work := range f.work {
		w.factor(int32(s))
		meter.Work += work
		if meter.Stopped() {
			return false
		}
	}
	return !meter.Stopped()
}

func (f *Factors) factorFringe(meter *effort.Meter) {
	f.workers[0].room.Changed += f.fringe.Factor(f.values, f.pivots)
	meter.Work += f.fringeWork
}

// Definite reports whether no factorisation has had to change a pivot.
func (f *Factors) Definite() bool {
	return !slices.ContainsFunc(f.workers, func(w *worker) bool { return w.room.Changed > 0 })
}

func (f *Factors) factorTogether(meter *effort.Meter) bool {
	threads := team.New(f.threads)
	defer threads.Close()
	stretches := f.assembly.stretches
	threads.Run(job(func(_, k int) { f.assembly.assemble(f.values, k) }),
		threads.Split(nil, f.assembly.count(), func(k int) int { return stretches[k+1].values - stretches[k].values }))
	f.factorFringe(meter)
	for tasks := f.tasks; len(tasks) > 0 && !meter.Stopped(); {
		n, work := 0, int64(0)
		for ; n < len(tasks) && work < workPerPoll*int64(2*f.threads); n++ {
			work += tasks[n].work
		}
		threads.Run(job(func(worker, k int) {
			for _, s := range tasks[k].nodes {
				f.workers[worker].factor(s)
			}
		}), threads.Split(nil, n, func(k int) int { return int(tasks[k].work) }))
		tasks = tasks[n:]
		meter.Work += work
	}
	for _, s := range f.top {
		if meter.Stopped() {
			return false
		}
		if f.widthOf(s) == 1 || f.work[s] < workPerPiece {
			f.workers[0].factor(s)
		} else {
			f.shareRows(s, threads)
		}
		meter.Work += f.work[s]
	}
	return !meter.Stopped()
}

// shareRows factorises a panel, with a stretch of its tiles for each thread.
func (f *Factors) shareRows(s int32, threads *team.Team) {
	p, lead := f.panel(s), f.workers[0]
	tiles, top := panel.Tiles(p.Height), panel.Tiles(p.Width)
	pieces := threads.Split(nil, f.threads, func(int) int { return 1 })
	cuts := threads.Split(nil, tiles, func(tile int) int { return min(tile+1, top) })
	f.addDiagonal(s, &p)
	threads.Run(job(func(worker, k int) {
		if lo, hi := cuts[k]*panel.TileRows, min(cuts[k+1]*panel.TileRows, p.Height); lo < hi {
			f.workers[worker].update(s, &p, lo, hi)
		}
	}), pieces)
	p.FactorTop(f.pivots[f.nodes[s].first:][:p.Width], top, lead.room)
	threads.Run(job(func(_, k int) {
		p.SolveTiles(top+k*(tiles-top)/f.threads, top+(k+1)*(tiles-top)/f.threads, lead.room)
	}), pieces)
}

func (w *worker) factor(s int32) {
	at, next := &w.nodes[s], &w.nodes[s+1]
	if next.first-at.first > 1 {
		p := w.panel(s)
		w.addDiagonal(s, &p)
		w.update(s, &p, 0, p.Height)
		p.Factor(w.pivots[at.first:next.first], w.room)
		return
	}
	column, least := w.values[at.values:next.values], w.pivots[at.first]
	if at.updates < next.updates {
		rows := w.rows[at.rows:][:len(column)]
		for i, row := range rows {
			w.sums[row] = column[i]
		}
		w.updateColumn(w.updates[at.updates:next.updates])
		for i, row := range rows {
			column[i] = w.sums[row]
		}
	}
	pivot := w.room.Pivot(column[0]+least, least)
	w.pivots[at.first] = pivot
	inverse := 1 / pivot
	for i := range column {
		column[i] *= inverse
	}
	column[0] = inverse
}

// addDiagonal adds the least pivots to a panel's diagonal.
func (f *Factors) addDiagonal(s int32, p *panel.Panel) {
	for k, least := range f.pivots[f.nodes[s].first:][:p.Width] {
		p.Values[p.Row(k)+k*panel.TileRows] += least
	}
}

// updateColumn subtracts the earlier supernodes from a single column, which is spread out in sums.
func (w *worker) updateColumn(updates []update) {
	sums := w.sums
	for _, u := range updates {
		from, next := &w.nodes[u.from], &w.nodes[u.from+1]
		rows := w.rows[from.rows+int(u.first) : next.rows]
		if next.first-from.first > 1 {
			p := w.panel(u.from)
			p.SubtractFromColumn(sums, rows, w.pivots[from.first:next.first], w.room)
			continue
		}
		values := w.values[from.values+int(u.first):][:len(rows)]
		factor := values[0] * w.pivots[from.first]
		for i, row := range rows {
			sums[row] -= float64(values[i] * factor)
		}
	}
}

// update subtracts the earlier supernodes from a panel's rows, from lo up to hi.
func (w *worker) update(s int32, p *panel.Panel, lo, hi int) {
	own, bundling := w.rowsOf(s), false
	locate(w.where, own, *p)
	for _, u := range w.updates[w.nodes[s].updates:w.nodes[s+1].updates] {
		from, rows := w.panel(u.from), w.rowsOf(u.from)
		update := panel.Update{
			From: from, D: w.pivots[w.nodes[u.from].first:][:from.Width], Rows: rows, First: int(u.first), End: int(u.end), Lo: int(u.first), Hi: len(rows),
		}
		if _, bundled := u.work(&from, p); bundled {
			if !bundling {
				bundling = true
				w.bundle.Reset(p.Height)
				locate(w.inBundle, own, w.bundle.Panel)
			}
			if w.bundle.Free() < from.Width {
				p.SubtractBundle(&w.bundle, own, lo, hi, w.where, w.room)
			}
			w.bundle.Add(&update, w.inBundle)
			continue
		}
		if hi-lo < p.Height {
			update.Lo, _ = slices.BinarySearch(rows, own[lo])
			update.Hi, _ = slices.BinarySearch(rows, own[hi-1]+1)
		}
		switch {
		case from.Width == 1:
			p.SubtractColumn(&update, own[0], w.where)
		case update.Lo < update.Hi:
			p.Subtract(&update, own[0], w.where, w.room)
		}
	}
	p.SubtractBundle(&w.bundle, own, lo, hi, w.where, w.room)
}
