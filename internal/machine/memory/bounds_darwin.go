package memory

import "golang.org/x/sys/unix"

func bounds() []bound {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	const swapped = 2 // macOS compresses and swaps well beyond what is installed
	return []bound{{"the machine", swapped*int64(total) - Held()}}
}
