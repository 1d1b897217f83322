package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	for _, c := range []struct {
		content, want string
		err           error
	}{{"old", "old", nil}, {"half", "old", io.ErrShortWrite}, {"new", "new", nil}} {
		err := Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, c.content)
			return errors.Join(err, c.err, Check(path))
		})
		got, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(dir); !errors.Is(err, c.err) || string(got) != c.want || len(files) != 1 {
			t.Errorf("after writing %q: %v, %q, %v", c.content, err, got, files)
		}
	}
	if Check(dir) == nil || Check(filepath.Join(dir, "absent", "out")) == nil {
		t.Error("an unwritable target passed the check")
	}
}
