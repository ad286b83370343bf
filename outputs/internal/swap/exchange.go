package swap

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"linger/internal/disk"
)

// A move is a rename within the parent.
type move struct {
	from, to string
	keeps    bool // it takes a user's file out of the way
}

// exchange replaces the owner's files in the target, which now has this name.
// All is planned first, so that the target is away only for a few renames.
func (s *Swap) exchange(target string) error {
	owned := s.owner.Files(s.view(target))
	moves, err := s.plan(target, owned)
	if err != nil {
		return err
	}
	for _, name := range owned {
		s.copyMode(filepath.Join(target, name), filepath.Join(s.stage, name))
	}
	if err := s.parent.MkdirAll(s.trash, 0o700); err != nil {
		return err
	}
	if err := s.apply(moves); err != nil {
		return fmt.Errorf("cannot replace the results in %s: %w", s.path(s.name), err)
	}
	for _, m := range moves {
		if m.keeps {
			s.noteKept(s.published(m.from), s.published(m.to), notOurs)
		}
	}
	for _, name := range owned {
		for dir := filepath.Dir(name); dir != "."; dir = filepath.Dir(dir) {
			_ = s.parent.Remove(filepath.Join(s.name, dir)) // stays unless it is empty
			s.sync(filepath.Join(s.name, dir))
		}
	}
	s.sync(s.name)
	s.sync(".")
	return s.discard()
}

// published returns the name that a file of the old folder has once that is back.
func (s *Swap) published(name string) string { return s.name + name[len(s.old):] }

func (s *Swap) plan(target string, owned []string) ([]move, error) {
	var moves []move
	if target != s.old {
		moves = append(moves, move{from: target, to: s.old})
	}
	for k, name := range owned {
		moves = append(moves, move{from: filepath.Join(s.old, name), to: filepath.Join(s.trash, strconv.Itoa(k))})
	}
	var index []move
	err := fs.WalkDir(s.view(s.stage), ".", func(path string, entry fs.DirEntry, err error) error {
		name := filepath.FromSlash(path)
		place := filepath.Join(target, name)
		if err != nil || entry.IsDir() && s.isFolder(place) {
			return err
		}
		if s.exists(place) && !s.isOwned(target, name, owned) {
			kept := filepath.Join(s.old, filepath.Dir(name), filepath.Base(s.keptName(place)))
			moves = append(moves, move{from: filepath.Join(s.old, name), to: kept, keeps: true})
		}
		arrival := move{from: filepath.Join(s.stage, name), to: filepath.Join(s.old, name)}
		if name == s.owner.Index {
			index = append(index, arrival)
		} else {
			moves = append(moves, arrival)
		}
		if entry.IsDir() {
			return fs.SkipDir
		}
		return nil
	})
	return slices.Concat(moves, index, []move{{from: s.old, to: s.name}}), err
}

// isOwned reports whether a name in the target leads to one of the owner's
// files. Where the disk ignores case, it may do so in another spelling.
func (s *Swap) isOwned(target, name string, owned []string) bool {
	if slices.Contains(owned, name) {
		return true
	}
	sameLetters := func(other string) bool { return strings.EqualFold(other, name) }
	if !slices.ContainsFunc(owned, sameLetters) {
		return false
	}
	entries, err := fs.ReadDir(s.view(target), filepath.ToSlash(filepath.Dir(name)))
	spelledSo := func(entry fs.DirEntry) bool { return entry.Name() == filepath.Base(name) }
	return err == nil && !slices.ContainsFunc(entries, spelledSo)
}

// apply makes all the moves, or none.
func (s *Swap) apply(moves []move) error {
	for k, m := range moves {
		err := disk.Rename(s.parent, m.from, m.to)
		if err == nil {
			continue
		}
		for _, made := range slices.Backward(moves[:k]) {
			if undoing := disk.Rename(s.parent, made.to, made.from); undoing != nil {
				return errors.Join(err, undoing) // the next run repairs it
			}
		}
		return err
	}
	return nil
}
