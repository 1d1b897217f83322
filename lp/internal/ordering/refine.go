package ordering

// refinement makes a separator lighter, after Fiduccia and Mattheyses. A pass moves its nodes to one side, best first,
// and each pulls in its neighbours from the other. Moves that lose are allowed, and those after the best state are undone.
type refinement struct {
	*weighted
	sides   []side
	weights [3]int32 // of each side
	members []int32  // of the separator, and some that have left it
	gain    []int32  // of moving each member
	queue   queue
	moves   []move
}

type move struct {
	node int32
	from side
}

// refine returns the separator's weight.
func refine(g *weighted, sides []side) int32 {
	r := refinement{weighted: g, sides: sides, gain: make([]int32, g.Len())}
	for i, s := range sides {
		r.weights[s] += g.nodeWeights[i]
		if s == separator {
			r.members = append(r.members, int32(i))
		}
	}
	to := left
	if r.weights[right] < r.weights[left] {
		to = right
	}
	for pass, failures := 0, 0; pass < mostPasses && failures < 2; pass++ {
		failures++
		if r.pass(to) {
			failures = 0
		}
		to = right - to
	}
	return r.weights[separator]
}

// pass reports whether it has gained.
func (r *refinement) pass(to side) bool {
	from := right - to
	r.queue, r.moves = r.queue[:0], r.moves[:0]
	for _, i := range r.members {
		r.enqueue(i, from)
	}
	imbalance := func() int32 { return max(r.weights[left], r.weights[right]) }
	most := int32(heaviestSide * float64(r.weights[left]+r.weights[right]+r.weights[separator]))
	first, least, leastImbalance, kept := r.weights[separator], r.weights[separator], imbalance(), 0
	for fruitless := 0; len(r.queue) > 0 && fruitless < min(fruitlessMoves, 3*len(r.members)); {
		gain, i := r.queue.pop()
		if r.sides[i] != separator || gain != r.gain[i] {
			continue // a later entry has replaced it
		}
		if r.weights[to]+r.nodeWeights[i] > most {
			break
		}
		r.leave(i, to)
		fruitless++
		if weight := r.weights[separator]; weight < least || weight == least && imbalance() < leastImbalance {
			least, leastImbalance, kept, fruitless = weight, imbalance(), len(r.moves), 0
		}
	}
	for k := len(r.moves) - 1; k >= kept; k-- {
		r.put(r.moves[k].node, r.moves[k].from)
	}
	members := r.members[:0]
	for _, i := range r.members {
		if r.sides[i] == separator {
			members = append(members, i)
		}
	}
	for _, m := range r.moves[:kept] {
		if m.from == from && r.sides[m.node] == separator {
			members = append(members, m.node)
		}
	}
	r.members = members
	return least < first
}

func (r *refinement) enqueue(i int32, from side) {
	r.gain[i] = r.nodeWeights[i]
	for _, j := range r.Of(i) {
		if r.sides[j] == from {
			r.gain[i] -= r.nodeWeights[j]
		}
	}
	r.queue.push(r.gain[i], i)
}

// leave moves a node out of the separator.
func (r *refinement) leave(i int32, to side) {
	from := right - to
	r.moves = append(r.moves, move{i, separator})
	r.put(i, to)
	for _, j := range r.Of(i) {
		if r.sides[j] != from {
			continue
		}
		r.moves = append(r.moves, move{j, from})
		r.put(j, separator)
		r.enqueue(j, from)
		for _, k := range r.Of(j) {
			if r.sides[k] == separator {
				r.gain[k] += r.nodeWeights[j]
				r.queue.push(r.gain[k], k)
			}
		}
	}
}

func (r *refinement) put(i int32, s side) {
	r.weights[r.sides[i]] -= r.nodeWeights[i]
	r.weights[s] += r.nodeWeights[i]
	r.sides[i] = s
}

// queue is a binary heap of nodes by their gains. It is not container/heap, whose calls would take most of the time.
type queue []int64

func (q *queue) push(gain, node int32) {
	*q = append(*q, int64(gain)<<32|int64(node))
	for h, k := *q, len(*q)-1; k > 0 && h[k] > h[(k-1)/2]; k = (k - 1) / 2 {
		h[k], h[(k-1)/2] = h[(k-1)/2], h[k]
	}
}

func (q *queue) pop() (gain, node int32) {
	h, last := *q, len(*q)-1
	top := h[0]
	h[0], *q = h[last], h[:last]
	for k, child := 0, 1; child < last; k, child = child, 2*child+1 {
		if child+1 < last && h[child+1] > h[child] {
			child++
		}
		if h[k] >= h[child] {
			break
		}
		h[k], h[child] = h[child], h[k]
	}
	return int32(top >> 32), int32(top)
}
