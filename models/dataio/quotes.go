package dataio

import "io"

// quoteTrimmer drops the spaces after a closing quote, which encoding/csv refuses.
type quoteTrimmer struct {
	io.Reader
	quoted, closed bool
}

func (q *quoteTrimmer) Read(p []byte) (int, error) {
	n, err := q.Reader.Read(p)
	kept := p[:0]
	for _, c := range p[:n] {
		if q.closed && c == ' ' {
			continue
		}
		q.quoted = q.quoted != (c == '"')
		q.closed, kept = c == '"' && !q.quoted, append(kept, c)
	}
	return len(kept), err
}
