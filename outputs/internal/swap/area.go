package swap

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"linger/internal/diag"
	"linger/internal/disk"
)

// An area is the exclusive right to one name in a folder, and to the names in
// the work folder that start with it.
type area struct {
	parent *os.Root
	name   string
	lock   *disk.Lock // nil where there are no locks
	note   func(string)
}

// enter waits for the right to a path. Links that lead to its folder are the
// user's choice of a place, and are followed; none is followed from there on.
func enter(ctx context.Context, path string) (*area, error) {
	parent, err := disk.Make(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	a := &area{parent: parent, name: filepath.Base(path), note: disk.Notes(ctx)}
	if err := a.acquire(ctx); err != nil {
		return nil, errors.Join(err, parent.Close())
	}
	return a, nil
}

func (a *area) acquire(ctx context.Context) error {
	err := a.parent.Mkdir(disk.WorkFolder, 0o777)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("cannot write to %s: %w", a.parent.Name(), err)
	}
	if err := a.requireFolder(disk.WorkFolder); err != nil {
		return err
	}
	a.lock, err = disk.AwaitLock(ctx, a.parent, a.work(".lock"), disk.Exclusive)
	if errors.Is(err, disk.ErrNoLocks) {
		a.note("the file system of the results has no locks, so do not run one experiment twice at the same time")
		return nil
	}
	if err != nil {
		return fmt.Errorf("cannot lock %s: %w", a.path(a.name), err)
	}
	return nil
}

func (a *area) leave() error { return errors.Join(a.lock.Release(), a.parent.Close()) }

// work returns one of the area's names in the work folder.
func (a *area) work(suffix string) string { return filepath.Join(disk.WorkFolder, a.name+suffix) }

// path returns a name as the user knows it.
func (a *area) path(name string) string { return filepath.Join(a.parent.Name(), name) }

func (a *area) exists(name string) bool {
	_, err := a.parent.Lstat(name)
	return err == nil
}

// isFolder is false for a link to one.
func (a *area) isFolder(name string) bool {
	info, err := a.parent.Lstat(name)
	return err == nil && info.IsDir()
}

func (a *area) requireFolder(name string) error {
	if !a.exists(name) || a.isFolder(name) {
		return nil
	}
	return diag.Errorf(diag.Pos{}, "cannot write results to %s: a file or link is in the way", a.path(name)).
		Hint("move it, or choose another folder with --out")
}

// keptName returns a free name beside one that is taken.
func (a *area) keptName(name string) string {
	free := name + ".kept"
	for n := 2; a.exists(free); n++ {
		free = fmt.Sprint(name, ".kept", n)
	}
	return free
}

// keep moves what stands under the area's name out of the way, and says why.
func (a *area) keep(why string) error {
	kept := a.keptName(a.name)
	if err := disk.Rename(a.parent, a.name, kept); err != nil {
		return err
	}
	a.noteKept(a.name, kept, why)
	return nil
}

func (a *area) noteKept(name, kept, why string) {
	a.note(fmt.Sprintf("%s %s, so it is now %s", a.path(name), why, a.path(kept)))
}

// copyMode gives a new file or folder the mode of the one that it replaces, if there is one.
func (a *area) copyMode(from, to string) {
	if info, err := a.parent.Lstat(from); err == nil {
		_ = a.parent.Chmod(to, info.Mode()) // some mounts have no modes
	}
}

// sync makes a folder's names durable where the file system can: Windows
// and some network file systems refuse, which is no reason to fail a run.
func (a *area) sync(folder string) {
	if runtime.GOOS == "windows" {
		return
	}
	if dir, err := a.parent.Open(folder); err == nil {
		_ = errors.Join(dir.Sync(), dir.Close())
	}
}
