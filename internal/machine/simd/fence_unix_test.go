//go:build unix

package simd_test

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// fenced returns whole pages that hold at least size bytes, between two pages that
// fault when touched.
func fenced(size int) (memory []byte, free func() error, err error) {
	page := os.Getpagesize()
	size = (size + page - 1) / page * page
	all, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil, nil, err
	}
	err = errors.Join(unix.Mprotect(all[:page], unix.PROT_NONE), unix.Mprotect(all[page+size:], unix.PROT_NONE))
	return all[page : page+size], func() error { return unix.Munmap(all) }, err
}
