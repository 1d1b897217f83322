//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func save(path, content string) error {
	return Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	})
}

func wantContent(t *testing.T, path, want string, err error) {
	t.Helper()
	if got, readErr := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q, want %q: %v, %v", path, got, want, err, readErr)
	}
}

func TestLinksAndOwnersAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	err := errors.Join(os.Mkdir("sub", 0o700), os.Symlink("../file", "sub/soft"), Check("sub/soft"), save("sub/soft", "one"))
	wantContent(t, "file", "one", err)
	if os.Chown("file", 1234, 2345) == nil {
		wantContent(t, "file", "owned", save("file", "owned"))
		if info, _ := os.Stat("file"); info.Sys().(*syscall.Stat_t).Uid != 1234 {
			t.Error("the owner has changed")
		}
	}
	wantContent(t, "hard", "2", errors.Join(os.Link("file", "hard"), save("file", "2")))
}

func TestWhatCannotBeReplacedIsWrittenInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	err := save("file", "the old content")
	rename = func(_, _ string) error { return syscall.EBUSY }
	defer func() { rename = os.Rename }()
	wantContent(t, "file", "new", errors.Join(err, save("file", "new")))
	if files, _ := os.ReadDir("."); len(files) != 1 {
		t.Errorf("%v are left", files)
	}
}

func TestAFailedSaveIsKeptAndNamed(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	err := save(filepath.Join(t.TempDir(), "gone", "file"), "precious")
	if err == nil {
		t.Fatal("there is no error")
	}
	_, kept, _ := strings.Cut(err.Error(), "kept in ")
	wantContent(t, kept, "precious", nil)
}
