package execute

import "golang.org/x/sys/windows"

// FreeDisk returns the bytes that are free in a folder, if the system says.
func FreeDisk(folder string) (bytes float64, known bool) {
	name, err := windows.UTF16PtrFromString(folder + `\`) // a share's name needs the backslash
	if err != nil {
		return 0, false
	}
	var free uint64
	if windows.GetDiskFreeSpaceEx(name, &free, nil, nil) != nil {
		return 0, false
	}
	return float64(free), true
}

// OpenFiles returns how many files this process may have open, which is plenty.
func OpenFiles() int { return 1 << 20 }
