//go:build !amd64 || race

package lane

import "unsafe"

// The race detector cannot see into assembly.
const assembled = false

func pickGroups(_, _, _ unsafe.Pointer, _ int, _, _ uintptr) int { return 0 }
func put(_, _ *float64, _ unsafe.Pointer, _ int) int             { return 0 }
func addAt(_, _ *float64, _ *int32, _ int) int                   { return 0 }
func widen(*int32, unsafe.Pointer, int32, int) int               { return 0 }
func above(_, _, _, _ *int32, _ int32, _ int) int                { return 0 }
