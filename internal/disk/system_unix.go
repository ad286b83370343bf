//go:build unix

package disk

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

func systemLock(file *os.File, access Access) error {
	how := unix.LOCK_SH
	if access == Exclusive {
		how = unix.LOCK_EX
	}
	return unix.Flock(int(file.Fd()), how|unix.LOCK_NB)
}

func systemUnlock(file *os.File) error { return unix.Flock(int(file.Fd()), unix.LOCK_UN) }

func isLocked(err error) bool { return errors.Is(err, unix.EWOULDBLOCK) || errors.Is(err, unix.EINTR) }

func lacksLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, unix.ENOLCK)
}

// isInUse is false, since an open file never stops a rename here.
func isInUse(error) bool { return false }
