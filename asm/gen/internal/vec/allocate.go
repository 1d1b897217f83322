package vec

import (
	"fmt"
	"slices"
)

// Allocate numbers the physical register of each virtual one by linear scan,
// using at most the given numbers of integer and vector registers.
func (f *Func) Allocate(integers, vectors int) (map[Reg]int, error) {
	busy := map[bool][]bool{false: make([]bool, integers), true: make([]bool, vectors)}
	last := lastUses(f.Code)
	physical := map[Reg]int{}
	for i, in := range f.Code {
		// A vector may take the register of a source that dies here. An integer
		// may not, as its operation can take several instructions.
		for _, r := range last[i] {
			if f.IsVector(r) && r != in.Dst {
				busy[true][physical[r]] = false
			}
		}
		if _, placed := physical[in.Dst]; in.Dst != 0 && !placed {
			class := busy[f.IsVector(in.Dst)]
			free := slices.Index(class, false)
			if free < 0 {
				return nil, fmt.Errorf("%s: out of registers", f.Name)
			}
			physical[in.Dst], class[free] = free, true
		}
		for _, r := range last[i] {
			if !f.IsVector(r) || r == in.Dst {
				busy[f.IsVector(r)][physical[r]] = false
			}
		}
	}
	return physical, nil
}

// lastUses lists the registers that die at each instruction. One that is set
// before a loop and used inside it lives to the loop's end.
func lastUses(code []Inst) map[int][]Reg {
	first, last := map[Reg]int{}, map[Reg]int{}
	labels := map[string]int{}
	for i, in := range code {
		for _, r := range in.Regs() {
			if _, seen := first[r]; !seen {
				first[r] = i
			}
			last[r] = i
		}
		if in.Op == Label {
			labels[in.Label] = i
		} else if top, backward := labels[in.Label]; backward {
			for r := range first {
				if first[r] < top && last[r] > top {
					last[r] = i
				}
			}
		}
	}
	deaths := map[int][]Reg{}
	for r, i := range last {
		deaths[i] = append(deaths[i], r)
	}
	return deaths
}
