package text

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/machine/layout"
)

// Reporter words the errors and warnings of one file.
type Reporter struct {
	input.Options
	Line     int // the one being read
	Warnings []input.Warning
	kinds    map[string]int
	gained   bool // since the meter last looked
}

// NewReporter fills in the defaults of the options, which may be nil.
func NewReporter(options *input.Options) Reporter {
	var o input.Options
	if options != nil {
		o = *options
	}
	return Reporter{Options: input.Options{
		Name:         cmp.Or(o.Name, "input"),
		MaxDimension: min(cmp.Or(o.MaxDimension, input.DefaultMaxDimension), layout.MaxDim),
		MaxNonzeros:  cmp.Or(o.MaxNonzeros, input.DefaultMaxNonzeros),
		MaxToken:     cmp.Or(o.MaxToken, input.DefaultMaxToken),
		MaxPixels:    cmp.Or(o.MaxPixels, input.DefaultMaxPixels),
		MaxIdle:      cmp.Or(o.MaxIdle, input.DefaultMaxIdle),
	}}
}

// Errorf returns an error at the current line.
func (r *Reporter) Errorf(format string, args ...any) error {
	return r.ErrorAt(r.Line, format, args...)
}

// ErrorAt returns an error at the given line.
func (r *Reporter) ErrorAt(line int, format string, args ...any) error {
	return &input.Error{File: r.Name, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Failed returns the error for a failed read.
func (r *Reporter) Failed(err error) error {
	if worded, ok := errors.AsType[*input.Error](err); ok {
		return worded
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return r.Errorf("the data are cut short")
	}
	return r.Errorf("cannot be read: %v", err)
}

// Warnf notes a warning at the current line. Those with one format are counted,
// and only the first is worded.
func (r *Reporter) Warnf(format string, args ...any) { r.WarnAt(r.Line, format, args...) }

// WarnAt is Warnf at the given line.
func (r *Reporter) WarnAt(line int, format string, args ...any) {
	if k, ok := r.kinds[format]; ok {
		r.Warnings[k].Count++
		return
	}
	if r.kinds == nil {
		r.kinds = map[string]int{}
	}
	r.kinds[format] = len(r.Warnings)
	r.Warnings = append(r.Warnings, input.Warning{File: r.Name, Line: line, Message: fmt.Sprintf(format, args...), Count: 1})
}

func (r *Reporter) overLimit(limit, format string, args ...any) error {
	return &input.Error{File: r.Name, Line: r.Line, Cause: fmt.Sprintf(format, args...), Limit: limit}
}

// TokenTooLong returns the error for a token that starts like this.
func (r *Reporter) TokenTooLong(start []byte) error {
	return r.overLimit("MaxToken", "%s is longer than the limit of %d bytes for a name or number", Quote(start), r.MaxToken)
}

// CheckDimension returns an error if n rows or columns are too many.
func (r *Reporter) CheckDimension(n int64, what string) error {
	if n > int64(r.MaxDimension) {
		return r.overLimit("MaxDimension", "%d %s are over the limit of %d", n, what, r.MaxDimension)
	}
	return nil
}

// CheckNonzeros returns an error if n entries are too many.
func (r *Reporter) CheckNonzeros(n int64) error {
	if n > r.MaxNonzeros {
		return r.overLimit("MaxNonzeros", "%d entries are over the limit of %d", n, r.MaxNonzeros)
	}
	return nil
}

// CheckPixels returns an error if an image is too large.
func (r *Reporter) CheckPixels(width, height int) error {
	if int64(width)*int64(height) > int64(r.MaxPixels) {
		return r.overLimit("MaxPixels", "%d×%d pixels are over the limit of %d", width, height, r.MaxPixels)
	}
	return nil
}

// Quote returns a token for a message: cut short, and safe for a terminal.
func Quote[T string | []byte](token T) string {
	const most = 40
	if len(token) > most {
		return fmt.Sprintf("%q…", strings.ToValidUTF8(string(token[:most]), ""))
	}
	return fmt.Sprintf("%q", token)
}
