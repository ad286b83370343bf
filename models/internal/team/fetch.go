package team

import "unsafe"

// line is the bytes of a cache line.
const line = 64

// Fetch asks for some values ahead of their use, from memory or from another core.
func Fetch[T any](values []T) {
	if len(values) > 0 {
		first := unsafe.Pointer(&values[0])
		last := int(uintptr(first)%line) + len(values)*int(unsafe.Sizeof(values[0])) - 1
		fetch(first, last/line+1, line)
	}
}

// FetchEvery asks for every nth of them.
func FetchEvery(values []float64, n int) {
	if len(values) > 0 {
		fetch(unsafe.Pointer(&values[0]), (len(values)-1)/n+1, 8*n)
	}
}
