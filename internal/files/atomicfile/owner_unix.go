//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// takeOwner gives f the old file's owner and group. It fails if it may not, or if the old
// file has other names, which a rename would leave behind.
func takeOwner(f *os.File, old fs.FileInfo) bool {
	want, ok := old.Sys().(*syscall.Stat_t)
	return !ok || want.Nlink <= 1 && f.Chown(int(want.Uid), int(want.Gid)) == nil
}
