package pages

import (
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

var unwanted = hugePagesDisabled(os.Getenv("GODEBUG"))

// hugePagesDisabled reads the runtime's own setting, of which the last counts.
func hugePagesDisabled(godebug string) (disabled bool) {
	for setting := range strings.SplitSeq(godebug, ",") {
		if value, ok := strings.CutPrefix(setting, "disablethp="); ok {
			disabled = value != "0"
		}
	}
	return disabled
}

func advise(address, size uintptr) {
	if !unwanted {
		_, _, _ = unix.Syscall(unix.SYS_MADVISE, address, size, unix.MADV_HUGEPAGE) // a refusal costs only speed
	}
}
