package network

import (
	"unsafe"

	"linger/internal/kernel"
)

// hugeFrom is the size from which an array asks for huge pages. With small ones,
// every spike would miss the cache of addresses as well as that of data.
const hugeFrom = 4 << 20

func withHugePages[T uint16 | uint32 | int32 | int | float64](array []T) []T {
	var element T
	if bytes := len(array) * int(unsafe.Sizeof(element)); bytes >= hugeFrom {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&array[0])), bytes))
	}
	return array
}

// Enlarge asks for huge pages for a column of synapses that has not been written yet.
func Enlarge(column []float64) { withHugePages(column) }

// NewWeights returns a zero for each of some synapses, with room for a vector to read past the last.
func NewWeights(count int) []float64 {
	return withHugePages(kernel.Column(count + kernel.Block))[:count]
}
