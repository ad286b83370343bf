// Package store keeps finished trials on disk: the cache.
//
// A chunk is a file of the trials that one task computed. It is written under
// another name and renamed, and is checked against its checksum before a later
// run relies on it. So it needs no sync: whatever a crash leaves is either
// whole or ignored. Chunks of one design share a folder, named by its key.
package store

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/gofrs/flock"
)

// A Key is a hash that names a design, or a point of one.
type Key = [16]byte

// Cap is the size past which the least recently used chunks are removed when a command ends.
const Cap = 10 << 30

// A Store is a cache folder. Several processes may use it at once.
type Store struct {
	dir  string
	lock *flock.Flock
}

// At returns the store in a folder, which need not exist. It touches nothing.
func At(dir string) *Store { return &Store{dir, flock.New(filepath.Join(dir, "lock"))} }

// Open creates the folder, and keeps other processes from removing chunks until Close.
func (s *Store) Open(ctx context.Context) error {
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return fmt.Errorf("cannot create the cache: %w", err)
	}
	// Some network file systems have no locks. There, nothing is ever trimmed either.
	_, _ = s.lock.TryRLockContext(ctx, 20*time.Millisecond)
	return ctx.Err()
}

// Close lets go of the store, and trims it to a size unless another process is using it.
func (s *Store) Close(size int64) error {
	if !s.lock.RLocked() {
		return nil
	}
	if err := s.lock.Unlock(); err != nil {
		return err
	}
	if _, err := s.Trim(size); !errors.Is(err, errBusy) {
		return err
	}
	return nil
}

// errBusy says that another process is using the store.
var errBusy = errors.New("the cache is in use by a run")

var (
	folderName = regexp.MustCompile(`^[0-9a-f]{32}$`)
	fileName   = regexp.MustCompile(`^(?:[0-9a-f]{32}\.chunk|[0-9a-f]{32}\.part)$`)
)

type file struct {
	path string
	size int64
	used time.Time
}

// list returns the store's own files in a folder, the most recently used first.
func list(folders ...string) []file {
	var files []file
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder) // what cannot be listed is not cached
		for _, e := range entries {
			if info, err := e.Info(); err == nil && info.Mode().IsRegular() && fileName.MatchString(e.Name()) {
				files = append(files, file{filepath.Join(folder, e.Name()), info.Size(), info.ModTime()})
			}
		}
	}
	slices.SortStableFunc(files, func(a, b file) int { return b.used.Compare(a.used) })
	return files
}

func (s *Store) folder(design Key) string { return filepath.Join(s.dir, hex.EncodeToString(design[:])) }

// Trim removes unfinished chunks, and the least recently used ones past a size.
// It returns the bytes that it freed, and removes nothing that a store did not write.
func (s *Store) Trim(size int64) (freed int64, err error) {
	entries, err := os.ReadDir(s.dir)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	} else if err != nil {
		return 0, err
	}
	var folders []string
	for _, e := range entries {
		if e.IsDir() && folderName.MatchString(e.Name()) {
			folders = append(folders, filepath.Join(s.dir, e.Name()))
		}
	}
	if _, err := os.Stat(s.lock.Path()); len(folders) == 0 && err != nil {
		return 0, nil
	}
	if locked, err := s.lock.TryLock(); err != nil {
		return 0, fmt.Errorf("cannot lock the cache: %w", err)
	} else if !locked {
		return 0, errBusy
	}
	defer func() { err = errors.Join(err, s.lock.Unlock()) }()
	for _, f := range list(folders...) {
		if filepath.Ext(f.path) == ".chunk" {
			if size -= f.size; size >= 0 {
				continue
			}
		}
		if err := os.Remove(f.path); err != nil {
			return freed, err
		}
		freed += f.size
	}
	for _, folder := range folders {
		_ = os.Remove(folder) // fails unless it is empty
	}
	return freed, nil
}

// Find returns the segments of a design's points, those of the newest chunks first.
// It reads only each chunk's index: see Chunk.Verify.
func (s *Store) Find(design Key, wanted func(point Key) bool) map[Key][]*Segment {
	found := map[Key][]*Segment{}
	for _, f := range list(s.folder(design)) {
		if filepath.Ext(f.path) != ".chunk" {
			continue
		}
		c, err := readIndex(f.path, f.size)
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
