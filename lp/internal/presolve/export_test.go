package presolve

import "fmt"

// StepNames returns the type of each step.
func (r *Reduction) StepNames() (names []string) {
	for _, s := range r.steps {
		names = append(names, fmt.Sprintf("%T", s))
	}
	return names
}
