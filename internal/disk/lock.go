package disk

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// Access is the kind of a lock.
type Access uint8

// The kinds of lock.
const (
	Shared Access = iota
	Exclusive
)

var (
	// ErrBusy says that another process holds the lock.
	ErrBusy = errors.New("it is locked by another process")
	// ErrNoLocks says that the file system cannot lock, as some mounts of Lustre and NFS cannot.
	ErrNoLocks = errors.New("the file system has no locks")
)

// SystemLock asks the system for a lock, without waiting. Tests replace it to stand in for other file systems.
var SystemLock = systemLock

// A Lock is held until Release, or until the process ends.
type Lock struct{ file *os.File }

// TryLock locks a file, which it creates if need be.
func TryLock(root *os.Root, name string, access Access) (*Lock, error) {
	file, err := openLock(root, name)
	if err != nil {
		return nil, err
	}
	err = SystemLock(file, access)
	if err == nil {
		return &Lock{file}, nil
	}
	_ = file.Close() // nothing was written
	switch {
	case isLocked(err):
		return nil, ErrBusy
	case lacksLocks(err):
		return nil, ErrNoLocks
	}
	return nil, err
}

// AwaitLock is TryLock, but waits while the lock is busy.
func AwaitLock(ctx context.Context, root *os.Root, name string, access Access) (*Lock, error) {
	for ctx.Err() == nil {
		lock, err := TryLock(root, name, access)
		if !errors.Is(err, ErrBusy) {
			return lock, err
		}
		select {
		case <-ctx.Done():
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil, ctx.Err()
}

// openLock opens a file for writing where it may, since NFS gives no exclusive lock otherwise.
func openLock(root *os.Root, name string) (*os.File, error) {
	file, err := root.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		// Whoever may use the folder must be able to lock it, whatever the umask.
		if folder, err := root.Stat(filepath.Dir(name)); err == nil {
			_ = file.Chmod(folder.Mode() & 0o666) // some mounts have no modes
		}
		return file, nil
	}
	if !errors.Is(err, fs.ErrExist) {
		return nil, err
	}
	file, err = root.OpenFile(name, os.O_RDWR, 0)
	if err != nil {
		return root.Open(name)
	}
	return file, nil
}

// Release gives up the lock. It does nothing to one that is nil or released.
func (l *Lock) Release() error {
	if l == nil || l.file == nil {
		return nil
	}
	file := l.file
	l.file = nil
	// Closing alone may be late: on Windows, and while a child process starts.
	_ = systemUnlock(file)
	return file.Close()
}
