// Package atomicfile replaces a file whole or not at all, and never loses what it has written.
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
	target, old, err := inspect(path)
	if err == nil && old == nil {
		var f *os.File
		if f, err = create(filepath.Dir(target), 0o600); err == nil {
			err = errors.Join(f.Close(), os.Remove(f.Name()))
		}
	}
	return worded(path, err)
}

// Write calls write on a new file, and puts that at path if all went well. A link is
// followed, and a device or pipe is written directly.
//
// The new file takes the old one's place where it can stand for it. Otherwise, as with a
// bind mount or hard links, it is copied over it. If that fails too, it is kept, and the
// error names it.
func Write(path string, write func(io.Writer) error) error {
	target, old, err := inspect(path)
	if err == nil && old != nil && !old.Mode().IsRegular() {
		return worded(path, overwrite(path, 0, write))
	}
	var f *os.File
	if err == nil {
		f, err = create(filepath.Dir(target), 0o666)
	}
	replaces := err == nil && (old == nil || imitate(f, old))
	if err != nil {
		var elsewhere error
		if f, elsewhere = create(os.TempDir(), 0o600); elsewhere != nil {
			return worded(path, err)
		}
	}
	if err := errors.Join(fill(f, write), f.Close()); err != nil {
		return worded(path, errors.Join(err, os.Remove(f.Name())))
	}
	if replaces && rename(f.Name(), target) == nil {
		return nil
	}
	if err := copyOver(path, f.Name()); err != nil {
		return fmt.Errorf("%w; the content is kept in %s", worded(path, err), f.Name())
	}
	return os.Remove(f.Name())
}

var rename = os.Rename // tests make it fail

// inspect follows any links, which may dangle, and describes the file that is there. If it
// is a regular one, it must be writable.
func inspect(path string) (target string, old fs.FileInfo, err error) {
	switch old, err = os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return "", nil, err
	case old.Mode().IsRegular() || old.IsDir(): // opening a pipe would wait for its reader
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return "", nil, err
		}
		_ = f.Close() // nothing was written
	}
	const mostLinks = 40
	for range mostLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			folder = resolved + string(filepath.Separator)
		}
		link, err := os.Readlink(folder + name)
		if err != nil {
			return folder + name, old, nil //nolint:nilerr // it is no link
		}
		if path = link; !filepath.IsAbs(link) {
			path = folder + link
		}
	}
	return "", nil, errors.New("there are too many links")
}

func create(folder string, mode fs.FileMode) (*os.File, error) {
	return os.OpenFile(filepath.Join(folder, ".saddle-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// imitate gives f the old file's owner and mode, and reports whether it can now stand for it.
func imitate(f *os.File, old fs.FileInfo) bool {
	same := takeOwner(f, old)
	_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	return same
}

func fill(f *os.File, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(f, 1<<16)
	err := write(out)
	if err == nil {
		err = out.Flush()
	}
	if info, statErr := f.Stat(); err == nil && statErr == nil && info.Mode().IsRegular() {
		return f.Sync()
	}
	return err
}

func overwrite(path string, flags int, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|flags, 0o666)
	if err != nil {
		return err
	}
	return errors.Join(fill(f, write), f.Close())
}

func copyOver(path, source string) error {
	in, err := os.Open(source)
	if err != nil {
		return err
	}
	defer in.Close()
	flags := os.O_TRUNC
	if _, err := os.Stat(path); err != nil {
		flags |= os.O_CREATE // a sticky folder refuses this flag for another user's file
	}
	return overwrite(path, flags, func(w io.Writer) error {
		_, err := io.Copy(w, in)
		return err
	})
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
