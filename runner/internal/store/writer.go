package store

import (
	"bufio"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/zeebo/xxh3"

	"linger/internal/disk"
	"linger/internal/table"
)

// blockFloats is about the size of a full block: large enough to hide a system
// call, and small enough for the second-level cache.
const blockFloats = 1 << 15

// A Writer writes chunks, one after another, and reuses its buffers.
type Writer struct {
	chunk   *Chunk
	file    *os.File
	out     *bufio.Writer
	hash    *xxh3.Hasher
	offset  int64
	fields  [][]table.Field
	pending []pending // by record
}

// pending is the rows of a block that is not full yet.
type pending struct {
	segment int
	trials  []float64 // pairs of a trial's number and its count of rows
	columns table.Batch
}

// Start begins a chunk of a design, for records with these columns. Finish or Abandon must follow.
func (w *Writer) Start(s *Store, design Key, fields [][]table.Field, segments []Segment) error {
	var random Key
	_, _ = rand.Read(random[:]) // it cannot fail
	name := filepath.Join(folderOf(design), hex.EncodeToString(random[:])+".part")
	file, err := s.create(name)
	if err != nil {
		return explain(err)
	}
	if w.out == nil {
		w.out = bufio.NewWriterSize(nil, 16*blockFloats)
		w.hash = xxh3.New()
	}
	w.out.Reset(file)
	w.hash.Reset()
	w.chunk = &Chunk{Segments: segments, store: s, name: name}
	w.file = file
	w.offset = 0
	w.fields = fields
	w.pending = slices.Grow(w.pending[:0], len(fields))[:len(fields)]
	for k := range w.pending {
		p := &w.pending[k]
		p.columns = slices.Grow(p.columns[:0], len(fields[k]))[:len(fields[k])]
		p.clear()
	}
	return nil
}

func (s *Store) create(name string) (*os.File, error) {
	root, err := disk.Make(s.dir)
	if err != nil {
		return nil, err
	}
	defer func() { _ = root.Close() }() // it holds nothing to flush
	if err := root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return nil, err
	}
	return root.Create(name)
}

func explain(err error) error { return fmt.Errorf("cannot write to the cache: %w", err) }

func (p *pending) clear() {
	p.trials = p.trials[:0]
	for c := range p.columns {
		p.columns[c] = p.columns[c][:0]
	}
}

// Add adds rows of one trial. For each record, calls come in the order of segments, trials and rows.
func (w *Writer) Add(record, segment, trial int, rows table.Batch) error {
	p := &w.pending[record]
	full := max(1, blockFloats/max(1, len(rows)))
	for done := 0; done < rows.Rows(); {
		if p.segment != segment || p.columns.Rows() >= full {
			if err := w.flush(record); err != nil {
				return explain(err)
			}
			p.segment = segment
		}
		count := min(rows.Rows()-done, full-p.columns.Rows())
		if n := len(p.trials); n == 0 || p.trials[n-2] != float64(trial) {
			p.trials = append(p.trials, float64(trial), 0)
		}
		p.trials[len(p.trials)-1] += float64(count)
		for c := range p.columns {
			p.columns[c] = append(p.columns[c], rows[c][done:done+count]...)
		}
		done += count
	}
	return nil
}

func (w *Writer) write(content []byte) error {
	_, _ = w.hash.Write(content) // it cannot fail
	_, err := w.out.Write(content)
	w.offset += int64(len(content))
	return err
}

func (w *Writer) flush(record int) error {
	p := &w.pending[record]
	if len(p.trials) == 0 {
		return nil
	}
	s := &w.chunk.Segments[p.segment]
	s.blocks = append(s.blocks, block{w.offset, int32(record), int32(len(p.trials) / 2), int32(p.columns.Rows()), int32(len(p.columns))})
	err := w.write(asBytes(p.trials))
	for c, column := range p.columns {
		if w.fields[record][c].Kind == table.Text {
			w.number(column)
		}
		err = w.write(asBytes(column)) // after an error, out only repeats it
	}
	p.clear()
	return err
}

// number replaces texts by their places in the chunk's list.
func (w *Writer) number(column []float64) {
	for row, code := range column {
		if math.IsNaN(code) {
			continue
		}
		k := slices.Index(w.chunk.texts, code)
		if k < 0 {
			k = len(w.chunk.texts)
			w.chunk.texts = append(w.chunk.texts, code)
		}
		column[row] = float64(k)
	}
}

// Finish puts the chunk in its place. Its segments are those that Start was given.
func (w *Writer) Finish() (*Chunk, error) { return w.finish(filepath.Dir(w.chunk.name)) }

func (w *Writer) finish(folder string) (*Chunk, error) {
	c := w.chunk
	for record := range w.pending {
		_ = w.flush(record) // out keeps the error
	}
	_ = w.write(c.appendIndex(nil))
	finished := filepath.Join(folder, chunkName(w.hash.Sum128()))
	err := errors.Join(w.out.Flush(), w.file.Close())
	if err == nil {
		err = disk.Within(c.store.dir, func(root *os.Root) error {
			if folder == filepath.Dir(c.name) {
				return disk.Rename(root, c.name, finished)
			}
			return errors.Join(root.MkdirAll(folder, 0o777), disk.Rename(root, c.name, finished))
		})
	}
	if err != nil {
		w.Abandon()
		return nil, explain(err)
	}
	c.name = finished
	c.verify.Do(func() { c.sound = true })
	for k := range c.Segments {
		c.Segments[k].Chunk = c
	}
	return c, nil
}

// Abandon removes the unfinished chunk. What it cannot remove, the next trim does.
func (w *Writer) Abandon() {
	if w.chunk.sound { // it was finished, and no other could be started
		return
	}
	_ = w.file.Close()
	_ = disk.Within(w.chunk.store.dir, func(root *os.Root) error { return root.Remove(w.chunk.name) })
}
