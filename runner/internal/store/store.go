// Package store keeps finished trials on disk: the cache.
//
// A chunk is a file of the trials that one task computed. It is written under
// another name and renamed, and is checked against its checksum before a later
// run relies on it. So it needs no sync: whatever a crash leaves is either
// whole or ignored. Chunks of one design share a folder, named by its key.
package store

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"time"

	"linger/internal/disk"
)

// A Key is a hash that names a design, or a point of one.
type Key = [16]byte

// Cap is the size past which the least recently used chunks are removed when a command ends.
const Cap = 10 << 30

// A Store is a cache folder. Several processes may use it at once. It may be a
// folder of the user's: the store follows no link out of it, and removes only
// files that have its own kind of name.
type Store struct {
	dir     string
	retired sync.Map // the names of the chunks that have served their purpose

	mu   sync.Mutex
	open bool
	lock *disk.Lock // nil if none could be had
}

const lockFile = "lock"

// At returns the store in a folder, which need not exist. It touches nothing.
func At(dir string) *Store { return &Store{dir: dir} }

// Open creates the folder, and keeps other processes from removing chunks until Close.
func (s *Store) Open(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.open {
		return ctx.Err()
	}
	root, err := disk.Make(s.dir)
	if err != nil {
		return fmt.Errorf("cannot create the cache: %w", err)
	}
	s.lock, err = disk.AwaitLock(ctx, root, lockFile, disk.Shared)
	if err := cmp.Or(root.Close(), ctx.Err()); err != nil {
		return err
	}
	if err != nil {
		disk.Notes(ctx)(fmt.Sprintf("the cache cannot be locked (%v), so only linger clean frees it", err))
	}
	s.open = true
	return nil
}

// Close lets go of the store, and trims it to a size unless another process may be using it.
func (s *Store) Close(size int64) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	lock := s.lock
	s.lock = nil
	s.open = false
	if lock == nil {
		return nil
	}
	if err := lock.Release(); err != nil {
		return err
	}
	return disk.Within(s.dir, func(root *os.Root) error {
		lock, err := disk.TryLock(root, lockFile, disk.Exclusive)
		if err != nil {
			return nil // it is left to the last user who can lock it
		}
		_, err = s.trim(root, size)
		return errors.Join(err, lock.Release())
	})
}

var errBusy = errors.New("the cache is in use by a run")

// Empty removes all chunks, and calls also while no run can start. It returns
// the bytes that the two have freed. A folder that no store has opened is left alone.
func (s *Store) Empty(also func(cache *os.Root) (int64, error)) (freed int64, err error) {
	if _, err := os.Lstat(filepath.Join(s.dir, lockFile)); errors.Is(err, fs.ErrNotExist) && len(s.list(s.folders()...)) == 0 {
		return 0, nil
	}
	err = disk.Within(s.dir, func(root *os.Root) error {
		lock, err := disk.TryLock(root, lockFile, disk.Exclusive)
		if errors.Is(err, disk.ErrBusy) {
			return errBusy
		}
		if err != nil && !errors.Is(err, disk.ErrNoLocks) {
			return fmt.Errorf("cannot lock the cache: %w", err)
		}
		chunks, trimming := s.trim(root, 0)
		others, err := also(root)
		freed = chunks + others
		return errors.Join(trimming, err, lock.Release())
	})
	return freed, err
}

var (
	folderName = regexp.MustCompile(`^[0-9a-f]{32}$`)
	fileName   = regexp.MustCompile(`^[0-9a-f]{32}\.(chunk|part)$`)
)

type file struct {
	name string // within the store
	size int64
	used time.Time
}

func (f file) isFinished() bool { return filepath.Ext(f.name) == chunkEnding }

func folderOf(design Key) string { return hex.EncodeToString(design[:]) }

// folders lists the folders of all designs.
func (s *Store) folders() (names []string) {
	entries, _ := os.ReadDir(s.dir) // what cannot be listed is not cached
	for _, e := range entries {
		if e.IsDir() && folderName.MatchString(e.Name()) {
			names = append(names, e.Name())
		}
	}
	return names
}

// list returns the store's own files in some folders, the most recently used first.
func (s *Store) list(folders ...string) []file {
	var files []file
	for _, folder := range folders {
		entries, _ := os.ReadDir(filepath.Join(s.dir, folder)) // what cannot be listed is not cached
		for _, e := range entries {
			if info, err := e.Info(); err == nil && info.Mode().IsRegular() && fileName.MatchString(e.Name()) {
				files = append(files, file{filepath.Join(folder, e.Name()), info.Size(), info.ModTime()})
			}
		}
	}
	slices.SortStableFunc(files, func(a, b file) int { return b.used.Compare(a.used) })
	return files
}

// trim removes unfinished and retired chunks, and the least recently used ones past a size.
func (s *Store) trim(root *os.Root, size int64) (freed int64, err error) {
	thinned := map[string]bool{}
	for _, f := range s.list(s.folders()...) {
		if _, retired := s.retired.Load(f.name); f.isFinished() && !retired {
			size -= f.size
			if size >= 0 {
				continue
			}
		}
		if err := root.Remove(f.name); err != nil {
			return freed, err
		}
		freed += f.size
		thinned[filepath.Dir(f.name)] = true
	}
	for folder := range thinned {
		_ = root.Remove(folder) // fails unless it is empty
	}
	return freed, nil
}

// Find returns the segments of a design's points, those of the newest chunks first.
// It reads only each chunk's index: see Chunk.Verify.
func (s *Store) Find(design Key, wanted func(point Key) bool) map[Key][]*Segment {
	found := map[Key][]*Segment{}
	for _, f := range s.list(folderOf(design)) {
		if !f.isFinished() {
			continue
		}
		c, err := s.readIndex(f)
		if err != nil {
			continue // it is damaged, so its trials count as missing
		}
		for k := range c.Segments {
			if segment := &c.Segments[k]; wanted(segment.Point) {
				found[segment.Point] = append(found[segment.Point], segment)
			}
		}
	}
	return found
}
