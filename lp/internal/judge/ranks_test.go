package judge_test

import (
	"slices"
	"sync"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// link joins two goroutines as ranks.
type link struct {
	rank    int
	inboxes [2]chan []byte
}

func (l link) Rank() int { return l.rank }
func (l link) Size() int { return 2 }

func (l link) Exchange(send, receive [][]byte, meanwhile func()) {
	other := 1 - l.rank
	if len(send[other]) > 0 {
		l.inboxes[other] <- slices.Clone(send[other])
	}
	if meanwhile != nil {
		meanwhile()
	}
	if len(receive[other]) > 0 {
		copy(receive[other], <-l.inboxes[l.rank])
	}
}

func (l link) AllGather(all, own []byte) {
	copy(all[l.rank*len(own):], own)
	l.Exchange([][]byte{own, own}, [][]byte{all[:len(own)], all[len(own):]}, nil)
}

func rowsOf(a *sparse.CSR, first, end int) *sparse.CSR {
	starts, columns, values := []int{0}, []int(nil), vec(nil)
	for i := first; i < end; i++ {
		own, entries := a.Row(i)
		starts, columns, values = append(starts, len(columns)+len(own)), append(columns, own...), append(values, entries...)
	}
	_, n := a.Dims()
	part, _ := sparse.NewCSR(end-first, n, starts, columns, values)
	return part
}

// onTwoRanks gives the first row and column to one rank, and the rest to another. It returns their verdicts.
// Any Q must be diagonal, and of two variables.
func onTwoRanks(whole claim, verdict func(part claim) bool) (verdicts [2]bool) {
	inboxes, m := [2]chan []byte{make(chan []byte, 16), make(chan []byte, 16)}, len(whole.RowLower)
	var both sync.WaitGroup
	for rank := range 2 {
		own := func(v vec) vec {
			if v == nil {
				return nil
			}
			return [2]vec{v[:1], v[1:]}[rank]
		}
		part := &program.Program{
			Cost: own(whole.Cost), Lower: own(whole.Lower), Upper: own(whole.Upper),
			A: rowsOf(whole.A, rank, [2]int{1, m}[rank]), RowLower: own(whole.RowLower), RowUpper: own(whole.RowUpper),
			Spread: core.Spread{Ranks: ranks.New(link{rank, inboxes}), Columns: ranks.Cuts{0, 1, len(whole.Cost)}},
		}
		if whole.Q != nil {
			part.Q = matrix(1, 1, whole.Q.At(rank, rank))
		}
		both.Go(func() { verdicts[rank] = verdict(claim{part, own(whole.x), own(whole.y)}) })
	}
	both.Wait()
	return verdicts
}

func TestRanksHoldAPointToTheSameEdges(t *testing.T) {
	for _, test := range plainEdges {
		for factor, want := range bothSides {
			c := test.flawed(factor * test.edge)
			got := onTwoRanks(c, func(part claim) bool {
				return isOptimal(newJudge(t, part.Program, test.config, true), part, test.source)
			})
			if got != [2]bool{want, want} {
				t.Errorf("%s, at %v of the edge: %v", test.name, factor, got)
			}
		}
	}
}

// Ranks go without the second test of a ray, in twice the precision, so the first must be sound alone.
func TestRanksGuardARay(t *testing.T) {
	proves := func(part claim) bool { return newJudge(t, part.Program, each, true).Ray(part.point()) }
	for _, test := range plainRays {
		accepted, refused := onTwoRanks(test.accepted, proves), onTwoRanks(test.refused, proves)
		if accepted != [2]bool{true, true} || refused != [2]bool{} {
			t.Errorf("%s: the proof has the verdicts %v, and the false ray %v", test.name, accepted, refused)
		}
	}
}
