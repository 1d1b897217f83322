package lpio

import (
	"io"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/lp"
)

// WriteSolution writes the model's solution as JSON, as saddle solve does. Every
// later release can read it.
func WriteSolution(w io.Writer, m *lp.Model, s *lp.Solution) error {
	return toFile(m, s).WriteJSON(w)
}

// WriteSolutionCSV writes the same as a table for a spreadsheet. A name that would
// run as a formula gets a leading apostrophe.
func WriteSolutionCSV(w io.Writer, m *lp.Model, s *lp.Solution) error {
	return toFile(m, s).WriteCSV(w)
}

// ReadSolution reads what [WriteSolution] wrote, for use as a warm start.
func ReadSolution(r io.Reader, options *input.Options) (*lp.Solution, error) {
	file, err := solfile.Read(r, options)
	if err != nil {
		return nil, err
	}
	return fromFile(file), nil
}
