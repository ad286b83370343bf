//go:build (amd64 || arm64) && (linux || darwin || windows)

package kernel

// enter runs generated code over the bytes lo to hi of the columns. The code
// uses no stack, and none of the registers that Go or the system reserves.
//
//go:noescape
func enter(code uintptr, slots *float64, columns **float64, flags *byte, lo, hi int)
