package store

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"linger/internal/disk"
)

// SetAside is Finish for a chunk that is no result: it goes to the folder of another key.
// The segments that Start was given are left empty, for the next Start.
func (w *Writer) SetAside(folder Key) (*Chunk, error) {
	given := w.chunk.Segments
	w.chunk.Segments = slices.Clone(given)
	for k := range given {
		given[k].blocks = nil
	}
	return w.finish(folderOf(folder))
}

// Sum returns the checksum of a finished chunk, by which Store.Chunk finds it again.
func (c *Chunk) Sum() (sum Key) {
	_, _ = hex.Decode(sum[:], []byte(strings.TrimSuffix(filepath.Base(c.name), chunkEnding))) // it is named by it
	return sum
}

// Chunk returns the chunk that has a checksum, or nil if it is lost or damaged.
func (s *Store) Chunk(folder, sum Key) *Chunk {
	name := filepath.Join(folderOf(folder), hex.EncodeToString(sum[:])+chunkEnding)
	info, err := os.Lstat(filepath.Join(s.dir, name))
	if err != nil {
		return nil
	}
	c, err := s.readIndex(file{name: name, size: info.Size()})
	if err != nil || !c.Verify() {
		return nil
	}
	return c
}

// Remove deletes a chunk at once, so no other process may be relying on it. What it cannot delete is trimmed in its turn.
func (c *Chunk) Remove() {
	_ = disk.Within(c.store.dir, func(root *os.Root) error { return root.Remove(c.name) })
}

// Retire marks the chunks of a folder whose segments are all spent. Close removes them, unless another process may be using them.
func (s *Store) Retire(folder Key, spent func(*Segment) bool) {
	for _, f := range s.list(folderOf(folder)) {
		c, err := s.readIndex(f)
		if err != nil || slices.ContainsFunc(c.Segments, func(segment Segment) bool { return !spent(&segment) }) {
			continue
		}
		s.retired.Store(f.name, true)
	}
}

// Rows counts a record's rows in a segment.
func (s *Segment) Rows(record int) (rows int) {
	for _, b := range s.blocks {
		if int(b.record) == record {
			rows += int(b.rows)
		}
	}
	return rows
}
