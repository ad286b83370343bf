//go:build linux || darwin || windows

package kernel

import "golang.org/x/sys/cpu"

var supported = func() (backends []Backend) {
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		backends = append(backends, AVX512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		backends = append(backends, AVX2)
	}
	return append(backends, Portable)
}()

// flushCode has nothing to do, as x86 keeps its caches coherent.
func flushCode(_, _ uintptr) {}
