//go:build !amd64 || race

package network

// The race detector cannot see into assembly.
var (
	scatterNarrow = scatter[uint16]
	scatterWide   = scatter[uint32]
)

// Fetch would ask for the memory of some values ahead of their use.
func Fetch[T any]([]T) {}

// FetchEvery would ask for every nth of some values.
func FetchEvery([]float64, int) {}
