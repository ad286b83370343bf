// Package swap replaces a folder as a whole, so that a crash at any moment
// loses neither its last contents nor anything that a user put there.
//
// The new contents are built in PARENT/.linger/NAME.new. Commit renames the
// target to NAME.old, renames NAME.new to the target, and empties NAME.old:
// what the program wrote is deleted, and the rest moves to the target. NAME.old
// appears only when NAME.new is complete, so whoever next holds the lock can
// tell from the names alone which steps remain.
package swap

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

// workFolder holds the locks and the unfinished folders.
const workFolder = ".linger"

// Owned lists the files in a folder that the program wrote and may delete, as
// paths within it. They are deleted in this order, so the one that lists the
// others comes last.
type Owned func(dir string) []string

// A Swap is the exclusive right to replace one folder.
type Swap struct {
	// Target is the folder to replace, and Stage the one to fill.
	Target, Stage string
	old           string
	owned         Owned
	lock          *flock.Flock
}

// Lock waits for the exclusive right to a path. The system takes it back when
// the process ends. Lock also returns a stem for the names of temporary files
// that only the holder uses.
func Lock(ctx context.Context, path string) (lock *flock.Flock, stem string, err error) {
	stem = filepath.Join(filepath.Dir(path), workFolder, filepath.Base(path))
	if err := os.MkdirAll(filepath.Dir(stem), 0o777); err != nil {
		return nil, "", err
	}
	lock = flock.New(stem+".lock", flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return nil, "", fmt.Errorf("cannot lock %s: %w", path, err)
	}
	return lock, stem, nil
}

// Begin locks the target, finishes any swap that was cut short, and makes an empty stage.
func Begin(ctx context.Context, target string, owned Owned) (*Swap, error) {
	if info, err := os.Lstat(target); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("cannot write results to %s: a file or link is in the way", target)
	}
	lock, stem, err := Lock(ctx, target)
	if err != nil {
		return nil, err
	}
	s := &Swap{Target: target, Stage: stem + ".new", old: stem + ".old", owned: owned, lock: lock}
	if err = s.finish(); err == nil {
		err = errors.Join(os.RemoveAll(s.Stage), os.Mkdir(s.Stage, 0o777))
	}
	if err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return s, nil
}

// Commit puts the stage, whose files the caller has synced, in the target's place.
func (s *Swap) Commit() error {
	err := filepath.WalkDir(s.Stage, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			syncFolder(path)
		}
		return err
	})
	if err != nil {
		return err
	}
	if !exists(s.Target) {
		return s.install()
	}
	if err := os.Rename(s.Target, s.old); err != nil {
		return err
	}
	return s.finish()
}

// Close discards a stage that was not committed, and releases the lock.
func (s *Swap) Close() error {
	var err error
	if s.lock.Locked() && !exists(s.old) {
		err = os.RemoveAll(s.Stage)
	}
	return errors.Join(err, s.lock.Unlock())
}

func (s *Swap) install() error {
	err := os.Rename(s.Stage, s.Target)
	syncFolder(filepath.Dir(s.Target))
	return err
}

// finish takes the steps that remain once the target has been set aside.
func (s *Swap) finish() error {
	switch {
	case !exists(s.old):
		return nil
	case exists(s.Stage):
		if exists(s.Target) { // made by someone else since the crash
			if err := carry(s.Target, s.Stage); err != nil {
				return err
			}
		}
		if err := s.install(); err != nil {
			return err
		}
	case !exists(s.Target):
		return os.Rename(s.old, s.Target)
	}
	for _, name := range s.owned(s.old) {
		if err := os.Remove(filepath.Join(s.old, name)); err != nil {
			return err
		}
		for dir := filepath.Dir(name); dir != "."; dir = filepath.Dir(dir) {
			_ = os.Remove(filepath.Join(s.old, dir)) // stays unless it is empty
		}
	}
	return carry(s.old, s.Target)
}

// carry moves everything in one folder to another, and removes the first.
func carry(from, to string) error {
	entries, err := os.ReadDir(from)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		source, place := filepath.Join(from, entry.Name()), filepath.Join(to, entry.Name())
		if info, err := os.Lstat(place); err == nil && info.IsDir() && entry.IsDir() {
			if err := carry(source, place); err != nil {
				return err
			}
			continue
		}
		if err := Keep(source, place); err != nil {
			return err
		}
	}
	return os.Remove(from)
}

// Keep moves a file to a place, or beside it with ".kept" added if it is taken.
func Keep(source, place string) error {
	free := place
	for n := 1; exists(free); n++ {
		if free = place + ".kept"; n > 1 {
			free += fmt.Sprint(n)
		}
	}
	return os.Rename(source, free)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// syncFolder makes a folder's names durable where the file system can: Windows
// and some network file systems refuse, which is no reason to fail a run.
func syncFolder(path string) {
	if runtime.GOOS == "windows" {
		return
	}
	if dir, err := os.Open(path); err == nil {
		_ = errors.Join(dir.Sync(), dir.Close())
	}
}
