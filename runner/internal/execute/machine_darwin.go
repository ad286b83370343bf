package execute

import (
	"math"

	"golang.org/x/sys/unix"
)

// Memory returns the bytes of the machine's memory.
func Memory() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.MaxInt64 / 2
	}
	return int64(bytes)
}
