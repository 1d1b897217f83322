package lp

// Conflict is some constraints and bounds that no point can meet together.
type Conflict struct {
	// Constraints and Variables are indexes, in rising order. The latter are those whose bounds take part.
	Constraints, Variables []int
	// AtLower says of each of the Variables whether it is the lower bound that takes part. It is nil where
	// bounds cross, and is not saved.
	AtLower []bool
	// Irreducible says that the rest could be met without any one of them. It is sought where
	// the model is small enough to finish.
	Irreducible bool
}

// newConflict lists the rows that a Farkas ray weighs, and the bounds that their sum pulls against.
func newConflict(ray, pulls []float64, irreducible bool) *Conflict {
	c := &Conflict{Irreducible: irreducible}
	for i, weight := range ray {
		if weight != 0 {
			c.Constraints = append(c.Constraints, i)
		}
	}
	for j, pull := range pulls {
		if pull != 0 {
			c.Variables, c.AtLower = append(c.Variables, j), append(c.AtLower, pull < 0)
		}
	}
	return c
}
