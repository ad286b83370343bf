//go:build linux || darwin || windows

package kernel

var supported = []Backend{NEON, Portable}

// flushCode makes the instruction cache see newly written code.
func flushCode(start, end uintptr)
