package halpern

import "github.com/saddle/saddle/internal/engine/core"

// Working returns the halves of the working set, or nil if there is none.
func (s *Solver) Working() (x, y *core.Half) {
	if s.working == nil {
		return nil, nil
	}
	return s.working.x.Half, s.working.y.Half
}
