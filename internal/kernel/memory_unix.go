//go:build (amd64 || arm64) && (linux || darwin)

package kernel

import (
	"errors"
	"unsafe"

	"golang.org/x/sys/unix"
)

// mapCode copies code to memory that is first writable and then executable.
func mapCode(code []byte) (start uintptr, free func(), err error) {
	memory, err := unix.Mmap(-1, 0, len(code), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return 0, nil, err
	}
	copy(memory, code)
	if err := unix.Mprotect(memory, unix.PROT_READ|unix.PROT_EXEC); err != nil {
		return 0, nil, errors.Join(err, unix.Munmap(memory))
	}
	start = uintptr(unsafe.Pointer(&memory[0]))
	flushCode(start, start+uintptr(len(code)))
	return start, func() { _ = unix.Munmap(memory) }, nil // a failure only leaks
}
