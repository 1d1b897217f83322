package ldl

import "github.com/saddle/saddle/internal/machine/team"

// schedule shares out a factorisation. Subtrees of the supernodes do not depend on each other, and go first, each
// on one thread. The supernodes above them follow in order, and the threads share the rows of each large one.
type schedule struct {
	threads int
	tasks   []task // of whole subtrees
	top     []int32
	work    []int64 // of each supernode
}

type task struct {
	nodes []int32
	work  int64
}

// Threads returns the number that a factorisation uses.
func (s *schedule) Threads() int { return s.threads }

func (f *Factors) plan(parent []int32, work []int64, threads int) {
	if threads == 0 {
		threads = team.Available()
	}
	f.threads, f.work = int(max(1, min(int64(threads), int64(team.Available()), f.FactorWork/workPerThread))), work
	if f.threads == 1 {
		return
	}
	subtree := make([]int64, len(work))
	for s, up := range parent {
		subtree[s] += work[s]
		if up >= 0 {
			subtree[up] += subtree[s]
		}
	}
	most := min(f.FactorWork/int64(subtreesPerThread*f.threads), workPerPoll)
	taskOf := make([]int, len(work))
	for s := len(work) - 1; s >= 0; s-- {
		switch up := parent[s]; {
		case subtree[s] > most:
			taskOf[s] = -1
		case up >= 0 && taskOf[up] >= 0:
			taskOf[s] = taskOf[up]
		default:
			if len(f.tasks) == 0 || f.tasks[len(f.tasks)-1].work+subtree[s] > most {
				f.tasks = append(f.tasks, task{})
			}
			taskOf[s] = len(f.tasks) - 1
			f.tasks[taskOf[s]].work += subtree[s]
		}
	}
	for s, k := range taskOf {
		if k < 0 {
			f.top = append(f.top, int32(s))
		} else {
			f.tasks[k].nodes = append(f.tasks[k].nodes, int32(s))
		}
	}
}

// job is a function as a parallel loop.
type job func(worker, item int)

func (j job) Do(worker, item int) { j(worker, item) }
