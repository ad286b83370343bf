package execute

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is Windows' MEMORYSTATUSEX.
type memoryStatus struct {
	length, _     uint32
	totalPhysical uint64
	_             [6]uint64
}

// Memory returns the bytes of the machine's memory.
func Memory() int64 {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	succeeded, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status)))
	if succeeded == 0 {
		return math.MaxInt64 / 2
	}
	return int64(status.totalPhysical)
}
