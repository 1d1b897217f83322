// Package memory says whether the process may have more memory. Go cannot recover from an
// allocation that fails, so whatever is about to take much asks first.
package memory

import (
	"fmt"
	"runtime/debug"
	"runtime/metrics"
)

// Error says that there is not enough.
type Error struct {
	// Need and Room are in bytes, beyond what the process holds already.
	Need, Room int64
	// Bound names what sets the room.
	Bound string
}

func (e *Error) Error() string {
	return fmt.Sprintf("this needs about %s more memory, and %s leaves %s", Size(e.Need), e.Bound, Size(e.Room))
}

// Size words a number of bytes.
func Size(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}

// Small is a need that is not worth the system calls.
const Small = 16 << 20

// Check returns an [*Error] if the process may not have so many more bytes.
func Check(need int64) error {
	if need < Small || need <= tightest().room {
		return nil
	}
	debug.FreeOSMemory()
	if b := tightest(); need > b.room {
		return &Error{need, max(b.room, 0), b.name}
	}
	return nil
}

// A bound is one limit on the process, and the bytes that it leaves.
type bound struct {
	name string
	room int64
}

func tightest() bound {
	least := bound{"the address space", int64(^uint(0)>>1) - Held()}
	for _, b := range bounds() {
		if b.room < least.room {
			least = b
		}
	}
	return least
}

// Held returns the bytes of the heap that are in use, garbage included.
func Held() int64 { return heap("objects") }

func heap(class string) int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/" + class + ":bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
