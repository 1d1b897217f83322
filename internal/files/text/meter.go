package text

import (
	"io"

	"github.com/saddle/saddle/internal/machine/memory"
)

// meter stands between a file and its parser. It stops input that goes on without adding
// anything, and input that is about to take more memory than there is.
type meter struct {
	io.Reader
	report *Reporter
	idle   int64 // bytes since the last gain
	// The bytes since memory was last checked, and the heap's size at the first check.
	unchecked int
	heap      int64
	err       error
}

// checkEvery is input that cannot take much memory: a byte becomes at most a hundred.
const checkEvery = 1 << 18

func (m *meter) Read(p []byte) (n int, _ error) {
	r := m.report
	if r.gained {
		m.idle, r.gained = 0, false
	}
	if m.idle > r.MaxIdle && m.err == nil {
		m.err = r.overLimit("MaxIdle", "the input adds no row, column or entry for over the limit of %d bytes", r.MaxIdle)
	}
	if m.unchecked >= checkEvery && m.err == nil {
		if m.unchecked = 0; m.heap == 0 {
			m.heap = memory.Held()
		}
		// A list that doubles needs as much again, and so does the matrix at the end.
		if memory.Check(memory.Held()-m.heap) != nil {
			m.err = r.Reserve(memory.Held() - m.heap) // that check has collected the garbage
		}
	}
	if m.err == nil {
		n, m.err = m.Reader.Read(p[:min(len(p), checkEvery)])
		m.idle, m.unchecked = m.idle+int64(n), m.unchecked+n
	}
	return n, m.err
}

// Gain notes that the input has added something, and so is not idle.
func (r *Reporter) Gain() { r.gained = true }

// Reserve returns an error unless the process may have so many more bytes.
func (r *Reporter) Reserve(bytes int64) error {
	if err := memory.Check(bytes); err != nil {
		return r.ErrorAt(0, "%v", err)
	}
	return nil
}
