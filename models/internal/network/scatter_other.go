//go:build !amd64 || race

package network

// The race detector cannot see into assembly.
var (
	scatterNarrow = scatter[uint16]
	scatterWide   = scatter[uint32]
)
