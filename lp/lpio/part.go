package lpio

import (
	"errors"
	"io"
	"slices"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// ReadPart is [Read] for [lp.SolvePart], and every rank must call it. Only rank 0 reads r, and it hands the
// entries of A on as it meets them, so no rank holds them all. Each ends with rows that have about as many.
// Rank 0 gets the warnings, and all of the names, costs, bounds and limits, and so later the whole solution.
func ReadPart(link lp.Link, r io.Reader, options *input.Options) (part *lp.Model, warnings []input.Warning, err error) {
	g := ranks.New(link)
	if g == nil {
		return Read(r, options)
	}
	d := &dealer{ranks: g}
	if g.Rank() == 0 {
		part, warnings, err = read(r, options, d)
		d.end(part)
	} else {
		part = &lp.Model{VariableNames: []string{}, ConstraintNames: []string{}}
		d.collect()
	}
	if err = g.Agree(err); err != nil {
		return nil, nil, err
	}
	for _, v := range []*[]float64{&part.Cost, &part.Lower, &part.Upper, &part.RowLower, &part.RowUpper} {
		*v = slices.Clone(*v) // without the room to grow, which on rank 0 is for the whole model
	}
	part.Maximize = g.Any(part.Maximize)
	if part.A, err = d.sort(g.Count(len(part.RowLower)), g.Count(len(part.Cost))); err != nil {
		reporter := text.NewReporter(options)
		err = reporter.ErrorAt(0, "%v", err)
	}
	if err = g.Agree(err); err != nil {
		return nil, nil, err
	}
	return part, warnings, nil
}

// A dealer hands out a matrix's entries from rank 0, a hand to each rank in turn.
type dealer struct {
	ranks *ranks.Group
	held  coo.List

	hand  []coo.Entry
	dealt int64
	turn  int
}

// handSize is the number of entries in a message.
const handSize = 1 << 14

// Each message follows its length, or one of these.
const (
	startAgain = -1 - iota
	noMore
)

func (d *dealer) deal(e coo.Entry) {
	if d.hand, d.dealt = append(d.hand, e), d.dealt+1; len(d.hand) == handSize {
		d.flush()
	}
}

func (d *dealer) flush() {
	if d.turn == 0 {
		d.keep(d.hand)
	} else {
		ranks.Send(d.ranks, d.turn, []int64{int64(len(d.hand))})
		ranks.Send(d.ranks, d.turn, d.hand)
	}
	d.hand, d.turn = d.hand[:0], (d.turn+1)%d.ranks.Size()
}

func (d *dealer) keep(hand []coo.Entry) {
	for _, e := range hand {
		d.held.Add(int(e.Row), int(e.Col), e.Value)
	}
}

func (d *dealer) announce(news int64) {
	for r := 1; r < d.ranks.Size(); r++ {
		ranks.Send(d.ranks, r, []int64{news})
	}
}

// restart takes back what was dealt, when the file is to be read again. It does nothing if d is nil.
func (d *dealer) restart() {
	if d != nil {
		*d = dealer{ranks: d.ranks}
		d.announce(startAgain)
	}
}

// end deals the entries that the reader kept in its model, which is nil if it failed.
func (d *dealer) end(m *lp.Model) {
	if m != nil {
		m.A.DoNonZero(func(i, j int, v float64) { d.deal(coo.Entry{Row: uint32(i), Col: uint32(j), Value: v}) })
		d.flush()
	}
	d.announce(noMore)
}

// collect is what the other ranks do meanwhile.
func (d *dealer) collect() {
	hand, news := make([]coo.Entry, handSize), []int64{0}
	for {
		switch ranks.Receive(d.ranks, 0, news); news[0] {
		case noMore:
			return
		case startAgain:
			d.held = coo.List{}
		default:
			ranks.Receive(d.ranks, 0, hand[:news[0]])
			d.keep(hand[:news[0]])
		}
	}
}

var errRepeated = errors.New("a column has two entries in one row; saddle info, which runs on its own, names their lines")

// sort gives each rank a stretch of the rows.
func (d *dealer) sort(rows, cols int) (*sparse.CSR, error) {
	g := d.ranks
	cuts := g.Balance(rows, func(yield func(int) bool) { d.held.All(func(e coo.Entry) bool { return yield(int(e.Row)) }) })
	entries, count := coo.Route(g, cuts, d.held.All), d.held.Len()
	d.held = coo.List{}
	lo, hi := cuts.Of(g.Rank())
	a := coo.Compress(hi-lo, entries)
	if g.Count(count-len(a.Values)) != 0 {
		return nil, errRepeated
	}
	return sparse.NewCSR(hi-lo, cols, a.Starts, a.Columns, a.Values)
}
