package execute

import (
	"fmt"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// Memory returns the bytes that this process may use: the machine's, its
// control group's, or what ulimit leaves it.
func Memory() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return math.MaxInt64 / 2
	}
	return min(int64(info.Totalram)*int64(info.Unit), groupMemory(), limitedMemory())
}

// limitedMemory returns what the heap may grow to under ulimit -v and ulimit -d.
// They count the addresses that Go and the program hold beside it, used or not.
func limitedMemory() int64 {
	const arena = 64 << 20 // Go takes addresses in steps of this size

	var size, resident, shared, text, libraries, data int64 // in pages
	pages, _ := os.ReadFile("/proc/self/statm")             // without it, they stay 0
	_, _ = fmt.Sscan(string(pages), &size, &resident, &shared, &text, &libraries, &data)
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)

	bytes := int64(math.MaxInt64)
	for resource, held := range map[int]int64{unix.RLIMIT_AS: size, unix.RLIMIT_DATA: data} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			beside := held*int64(os.Getpagesize()) - int64(heap.HeapSys)
			bytes = min(bytes, max(arena, int64(limit.Cur)-beside-arena))
		}
	}
	return bytes
}

func groupMemory() int64 {
	bytes := int64(math.MaxInt64)
	groups, _ := os.ReadFile("/proc/self/cgroup") // without it, there is no limit to find
	for line := range strings.Lines(string(groups)) {
		parts := strings.SplitN(strings.TrimSpace(line), ":", 3)
		root, file := "/sys/fs/cgroup", "memory.max"
		if len(parts) < 3 || !path.IsAbs(parts[2]) {
			continue
		}
		switch controller := parts[1]; controller {
		case "": // version 2
		case "memory":
			root = "/sys/fs/cgroup/memory"
			file = "memory.limit_in_bytes"
		default:
			continue
		}
		for group, last := parts[2], ""; group != last; group, last = path.Dir(group), group {
			text, _ := os.ReadFile(path.Join(root, group, file))
			if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
				bytes = min(bytes, limit)
			}
		}
	}
	return bytes
}
