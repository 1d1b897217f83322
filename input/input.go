// Package input holds what the readers of models, matrices and data share: their
// limits, errors and warnings.
//
// Every reader takes gzip, bzip2 and zstd; UTF-8, UTF-16 and Windows-1252; and
// any line end. A file is read as its author meant it, or refused with an [Error].
// So is one that needs more memory than the process may have.
package input

import "fmt"

// Options controls a reader. The zero value, like nil, gives the defaults.
type Options struct {
	// Name is the file's name, for messages. Its extension settles the format
	// where the content does not.
	Name string

	// The size limits. Nothing is allocated on a file's own word before they are
	// checked. Zero means the default.
	MaxDimension int   // rows or columns
	MaxNonzeros  int64 // matrix entries
	MaxToken     int   // bytes in a name or number
	MaxPixels    int
	// MaxIdle is the most bytes in a row, once decompressed, that may add no row,
	// column or entry.
	MaxIdle int64
}

// The default limits.
const (
	DefaultMaxDimension = 100_000_000
	DefaultMaxNonzeros  = 2_000_000_000
	DefaultMaxToken     = 4096
	DefaultMaxPixels    = 64_000_000
	DefaultMaxIdle      = 64_000_000
)

// Error says why a file was refused.
type Error struct {
	File  string
	Line  int // from 1, or 0 if no one line is at fault
	Cause string
	// Limit names the field of [Options] that would let the file in, if any.
	Limit string
}

// Error returns "file:line: cause".
func (e *Error) Error() string { return place(e.File, e.Line) + e.Cause }

// Warning describes a reading that the file's author may not have meant.
type Warning struct {
	File    string
	Line    int // of the first case, or 0
	Message string
	// Count is the number of cases of this kind.
	Count int
}

// String returns "file:line: message", and the count if it is above 1.
func (w Warning) String() string {
	text := place(w.File, w.Line) + w.Message
	if w.Count > 1 {
		text += fmt.Sprintf(" (and %d more like it)", w.Count-1)
	}
	return text
}

func place(file string, line int) string {
	switch {
	case line > 0:
		return fmt.Sprintf("%s:%d: ", file, line)
	case file != "":
		return file + ": "
	}
	return ""
}
