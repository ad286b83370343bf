//go:build linux || darwin

package execute

import "golang.org/x/sys/unix"

// FreeDisk returns the bytes that are free in a folder, if the system says.
func FreeDisk(folder string) (bytes float64, known bool) {
	var info unix.Statfs_t
	if unix.Statfs(folder, &info) != nil || info.Blocks == 0 {
		return 0, false
	}
	return float64(info.Bavail) * float64(info.Bsize), true
}

// OpenFiles returns how many files this process may have open.
func OpenFiles() int {
	const plenty = 1 << 20
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil {
		return plenty
	}
	return int(min(limit.Cur, plenty))
}
