// Package swap replaces what a program wrote in a folder as a whole, so that a
// crash at any moment loses neither its last contents nor anything that a user
// put there.
//
// The new contents are built in PARENT/.linger/NAME.new. Commit renames the
// target to NAME.old, exchanges the program's files there, and renames it back.
// So nobody sees a mixture, and yet the folder stays the same one: it keeps its
// mode, its owner, the user's files, and any shell that stands in it.
//
// NAME.old appears only when NAME.new is complete, and the index is the last file
// to leave either. So whoever next holds the lock can tell which steps remain.
package swap

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"linger/internal/diag"
	"linger/internal/disk"
)

// An Owner is a program that writes folders.
type Owner struct {
	// Index is the file that lists the others.
	Index string
	// Files lists what the program wrote in a folder and may delete, with the
	// index last. No link may lie on the way to any of them.
	Files func(folder fs.FS) []string
	// MayFill reports whether the program may write to a folder that is there already.
	MayFill func(folder fs.FS) bool
}

// A Swap is the exclusive right to replace one folder.
type Swap struct {
	// Stage is the folder to fill. Commit and Close close it.
	Stage *os.Root

	*area
	owner Owner
	// Names within the parent. trash takes the replaced files, as a rename is quick and can be undone.
	stage, old, trash string
	closed            bool
}

const notOurs = "is not as linger wrote it, and its name is needed"

// Begin locks the target, finishes any swap that was cut short, and makes an empty stage.
func Begin(ctx context.Context, target string, owner Owner) (*Swap, error) {
	a, err := enter(ctx, target)
	if err != nil {
		return nil, err
	}
	s := &Swap{area: a, owner: owner, stage: a.work(".new"), old: a.work(".old"), trash: a.work(".gone")}
	if err := s.prepare(); err != nil {
		return nil, errors.Join(err, a.leave())
	}
	return s, nil
}

func (s *Swap) prepare() (err error) {
	for _, name := range []string{s.name, s.old, s.stage, s.trash} {
		if err := s.requireFolder(name); err != nil {
			return err
		}
	}
	if s.exists(s.old) {
		if err := s.repair(); err != nil {
			return fmt.Errorf("cannot restore %s from %s, where a killed run left it: %w", s.path(s.name), s.path(s.old), err)
		}
	}
	if s.exists(s.name) && !s.owner.MayFill(s.view(s.name)) {
		return diag.Errorf(diag.Pos{}, "cannot write results to %s: it is a folder that linger did not make", s.path(s.name)).
			Hint("move it, rename the experiment, or choose another folder with --out")
	}
	if err := s.discard(); err != nil {
		return err
	}
	mode := fs.FileMode(0o777)
	if target, err := s.parent.Lstat(s.name); err == nil {
		mode = target.Mode().Perm() | 0o700 // private results are built in private
	}
	if err := s.parent.Mkdir(s.stage, mode); err != nil {
		return err
	}
	s.Stage, err = s.parent.OpenRoot(s.stage)
	return err
}

// view returns a folder for reading.
func (s *Swap) view(folder string) fs.FS { return os.DirFS(s.path(folder)) }

func (s *Swap) hasIndex(folder string) bool { return s.exists(filepath.Join(folder, s.owner.Index)) }

// repair finishes a swap that was cut short.
func (s *Swap) repair() error {
	switch {
	case s.hasIndex(s.name) && !s.exists(s.stage):
		// Earlier releases put the stage in place first, and emptied the old folder after.
		if err := disk.Rename(s.parent, s.name, s.stage); err != nil {
			return err
		}
	case s.exists(s.name):
		if err := s.keep("was made while a killed run had the results set aside"); err != nil {
			return err
		}
	}
	if !s.hasIndex(s.stage) {
		return disk.Rename(s.parent, s.old, s.name)
	}
	return s.exchange(s.old)
}

// Commit puts the staged files, which the caller has synced, in place of the owner's earlier ones.
func (s *Swap) Commit() error {
	if err := s.seal(); err != nil {
		return err
	}
	if err := s.requireFolder(s.name); err != nil {
		return err
	}
	if s.exists(s.name) {
		return s.exchange(s.name)
	}
	return s.install()
}

// CommitApart is Commit for contents that do not succeed the target's, which is
// moved aside whole. why says what is the matter with it.
func (s *Swap) CommitApart(why string) error {
	if err := s.seal(); err != nil {
		return err
	}
	if err := s.keep(why); err != nil {
		return err
	}
	return s.install()
}

// seal closes the stage, and makes its names durable.
func (s *Swap) seal() error {
	if !s.holdsStage() {
		return fmt.Errorf("another run has begun to write %s\n  hint: run again when it has ended", s.path(s.name))
	}
	err := fs.WalkDir(s.Stage.FS(), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			s.sync(filepath.Join(s.stage, path))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.Stage.Close()
}

// holdsStage reports whether the stage is still this swap's. Without locks, a second run takes its name.
func (s *Swap) holdsStage() bool {
	held, err := s.Stage.Stat(".")
	if err != nil {
		return false
	}
	named, err := s.parent.Lstat(s.stage)
	return err == nil && os.SameFile(held, named)
}

func (s *Swap) install() error {
	err := disk.Rename(s.parent, s.stage, s.name)
	s.sync(".")
	return err
}

func (s *Swap) discard() error {
	return errors.Join(s.parent.RemoveAll(s.stage), s.parent.RemoveAll(s.trash))
}

// Close discards whatever was not committed, and releases the lock. It may be called more than once.
func (s *Swap) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	ours := s.lock != nil || s.holdsStage()
	err := s.Stage.Close()
	if ours && !s.exists(s.old) {
		err = errors.Join(err, s.discard())
	}
	return errors.Join(err, s.leave())
}
