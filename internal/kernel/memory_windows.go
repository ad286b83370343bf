//go:build amd64 || arm64

package kernel

import (
	"golang.org/x/sys/windows"
)

var flushInstructionCache = windows.NewLazySystemDLL("kernel32.dll").NewProc("FlushInstructionCache")

// mapCode copies code to memory that is first writable and then executable.
func mapCode(code []byte) (start uintptr, free func(), err error) {
	size := uintptr(len(code))
	process := windows.CurrentProcess()
	start, err = windows.VirtualAlloc(0, size, windows.MEM_COMMIT|windows.MEM_RESERVE, windows.PAGE_READWRITE)
	if err != nil {
		return 0, nil, err
	}
	address := start
	free = func() { _ = windows.VirtualFree(address, 0, windows.MEM_RELEASE) } // a failure only leaks
	var old uint32
	if err = windows.WriteProcessMemory(process, start, &code[0], size, nil); err == nil {
		err = windows.VirtualProtect(start, size, windows.PAGE_EXECUTE_READ, &old)
	}
	if err == nil {
		if ok, _, cause := flushInstructionCache.Call(uintptr(process), start, size); ok == 0 {
			err = cause
		}
	}
	if err != nil {
		free()
		return 0, nil, err
	}
	return start, free, nil
}
