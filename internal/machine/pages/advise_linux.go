package pages

import "golang.org/x/sys/unix"

func advise(address, size uintptr) {
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, size, unix.MADV_HUGEPAGE) // a refusal costs only speed
}
