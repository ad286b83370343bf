//go:build !linux && !darwin && !windows

package execute

import "math"

// Memory returns no limit, since this system is not asked.
func Memory() int64 { return math.MaxInt64 / 2 }

// FreeDisk returns nothing, since this system is not asked.
func FreeDisk(string) (bytes float64, known bool) { return 0, false }

// OpenFiles returns a common limit, since this system is not asked.
func OpenFiles() int { return 1024 }
