package mmio

import (
	"bufio"
	"fmt"
	"io"

	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/sparse"
)

// Write writes a as a general real matrix in coordinate form, keeping every bit
// of every value.
func Write(w io.Writer, a *sparse.CSR) error {
	out := bufio.NewWriter(w)
	rows, cols := a.Dims()
	fmt.Fprintf(out, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", rows, cols, a.NNZ())
	for i := range rows {
		columns, values := a.Row(i)
		for k, j := range columns {
			fmt.Fprintf(out, "%d %d %s\n", i+1, j+1, text.Format(values[k]))
		}
	}
	return out.Flush()
}
