package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

func bounds() []bound {
	var status struct {
		length, _ uint32
		_         [3]uint64
		commit    uint64 // what the process may still commit
		_         [3]uint64
	}
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return nil
	}
	return []bound{{"the machine", int64(status.commit) + heap("free")}}
}
