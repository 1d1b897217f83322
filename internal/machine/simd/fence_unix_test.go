//go:build unix

package simd_test

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// spare holds, by size, the pages that have been freed. Mapping them afresh would be most of the tests' time.
var spare = map[int][][]byte{}

// fenced returns whole pages of zeros that hold at least size bytes, between two pages that
// fault when touched.
func fenced(size int) (memory []byte, free func() error, err error) {
	page := os.Getpagesize()
	size = (size + page - 1) / page * page
	free = func() error {
		spare[size] = append(spare[size], memory)
		return nil
	}
	if last := len(spare[size]) - 1; last >= 0 {
		memory, spare[size] = spare[size][last], spare[size][:last]
		clear(memory)
		return memory, free, nil
	}
	all, err := unix.Mmap(-1, 0, size+2*page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		return nil, nil, err
	}
	err = errors.Join(unix.Mprotect(all[:page], unix.PROT_NONE), unix.Mprotect(all[page+size:], unix.PROT_NONE))
	return all[page : page+size], free, err
}
