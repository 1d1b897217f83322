// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Check returns the error that Write would meet before its first byte, so that
// it can be reported before long work. It changes nothing.
func Check(path string) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil // opening a pipe would wait for its reader, and closing it end the stream
	}
	f, _, err := create(path)
	if err == nil {
		err = errors.Join(f.Close(), os.Remove(f.Name()))
	}
	return worded(path, err)
}

// Write calls write on a new file beside path, and renames it over path if all
// went well. A link is followed, and a device or pipe is written directly.
func Write(path string, write func(io.Writer) error) error {
	f, target, err := create(path)
	if err != nil {
		return worded(path, err)
	}
	out := bufio.NewWriterSize(f, 1<<16)
	if err = write(out); err == nil {
		err = out.Flush()
	}
	if target == "" {
		return worded(path, errors.Join(err, f.Close()))
	}
	if err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = os.Rename(f.Name(), target)
	}
	if err != nil {
		err = errors.Join(err, os.Remove(f.Name()))
	}
	return worded(path, err)
}

// create opens the file to write, and returns the path to rename it to, if any.
func create(path string) (f *os.File, target string, err error) {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		if f, err = os.OpenFile(path, os.O_WRONLY, 0); err != nil || !old.Mode().IsRegular() {
			return f, "", err
		}
		if err = f.Close(); err == nil {
			path, err = filepath.EvalSymlinks(path)
		}
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, "", err
	}
	f, err = os.OpenFile(filepath.Join(filepath.Dir(path), ".saddle-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && exists {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return f, path, err
}

// worded names the target, and not the temporary file.
func worded(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
