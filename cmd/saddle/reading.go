package main

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"sync/atomic"
	"time"

	"github.com/saddle/saddle/internal/machine/memory"
)

// readMeter shows how much of a file has been read. A quick read shows nothing.
type readMeter struct {
	statusLine
	name       string
	quiet      bool
	began      time.Time
	read, size atomic.Int64
}

func (a *app) newReadMeter(name string) *readMeter {
	return &readMeter{statusLine: newStatusLine(a.stderr), name: escaped(name, ""), quiet: a.quiet, began: time.Now()}
}

// watch returns r with its bytes counted. It still seeks if r does, and fails once ctx is done.
func (m *readMeter) watch(ctx context.Context, r io.Reader) io.Reader {
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			m.size.Store(info.Size())
		}
	}
	return countedReader{ctx, r, &m.read}
}

func (m *readMeter) due() <-chan time.Time {
	if m.quiet {
		return nil
	}
	elapsed := time.Since(m.began)
	wait := max(m.interval(), time.Second-elapsed)
	if m.width == nil {
		wait += elapsed / 10 // keeps the log of a long read short
	}
	return time.After(wait)
}

func (m *readMeter) show() {
	read := m.read.Load()
	if read == 0 {
		return // somebody may be typing
	}
	line := "reading " + m.name + ": " + memory.Size(read)
	if size := m.size.Load(); size > 0 {
		line += " of " + memory.Size(size)
	}
	m.draw(line)
}

type countedReader struct {
	ctx   context.Context
	r     io.Reader
	count *atomic.Int64
}

func (c countedReader) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := c.r.Read(p)
	c.count.Add(int64(n))
	return n, err
}

func (c countedReader) Seek(offset int64, whence int) (int64, error) {
	seeker, ok := c.r.(io.Seeker)
	if !ok {
		return 0, errors.ErrUnsupported
	}
	at, err := seeker.Seek(offset, whence)
	if err == nil {
		c.count.Store(at)
	}
	return at, err
}
