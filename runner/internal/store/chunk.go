package store

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"
	"unsafe"

	"github.com/zeebo/xxh3"

	"linger/internal/disk"
	"linger/internal/table"
)

// A chunk's file is blocks, an index, the index's length, and the index's
// checksum. Its name is the checksum of the whole.
//
// A block is rows of one record and one segment, as floats: each trial's number
// and count of rows, and then the columns. Text is a place in the index's list
// of texts. The floats are in the machine's order, which magic tells.
const (
	magic       = 0x6c696e676572_0001
	trailerSize = 16
	chunkEnding = ".chunk"
)

// A Chunk is a finished file.
type Chunk struct {
	Segments []Segment

	store *Store
	name  string    // within the store
	texts []float64 // interned

	verify sync.Once
	sound  bool
}

// A Segment is the trials of one point from From up to, not including, To.
type Segment struct {
	Point    Key
	From, To int

	Chunk  *Chunk
	blocks []block
}

type block struct {
	offset                       int64
	record, trials, rows, fields int32
}

func (b block) floats() int { return 2*int(b.trials) + int(b.rows)*int(b.fields) }

func asBytes(x []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x))
}

func (c *Chunk) appendIndex(to []byte) []byte {
	start := len(to)
	put := func(numbers ...int) {
		for _, n := range numbers {
			to = binary.AppendUvarint(to, uint64(n))
		}
	}
	to = binary.NativeEndian.AppendUint64(to, magic)
	put(len(c.texts))
	for _, code := range c.texts {
		text := table.TextOf(code)
		put(len(text))
		to = append(to, text...)
	}
	put(len(c.Segments))
	for _, s := range c.Segments {
		to = append(to, s.Point[:]...)
		put(s.From, s.To, len(s.blocks))
		for _, b := range s.blocks {
			put(int(b.offset), int(b.record), int(b.trials), int(b.rows), int(b.fields))
		}
	}
	length, sum := len(to)-start, xxh3.Hash(to[start:])
	return binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(to, uint64(length)), sum)
}

var errDamaged = errors.New("it is damaged")

func (c *Chunk) path() string { return filepath.Join(c.store.dir, c.name) }

func (s *Store) readIndex(listed file) (_ *Chunk, err error) {
	c := &Chunk{store: s, name: listed.name}
	size := listed.size
	f, err := os.Open(c.path())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	var trailer [trailerSize]byte
	if _, err := f.ReadAt(trailer[:], size-trailerSize); err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint64(trailer[:])
	if length < 8 || length > uint64(min(size-trailerSize, 1<<28)) {
		return nil, errDamaged
	}
	index := make([]byte, length)
	if _, err := f.ReadAt(index, size-trailerSize-int64(length)); err != nil {
		return nil, err
	}
	if xxh3.Hash(index) != binary.LittleEndian.Uint64(trailer[8:]) || binary.NativeEndian.Uint64(index) != magic {
		return nil, errDamaged
	}
	// The checksum holds, so this is what appendIndex wrote.
	in := bytes.NewBuffer(index[8:])
	next := func() int {
		n, _ := binary.ReadUvarint(in)
		return int(n)
	}
	for range next() {
		c.texts = append(c.texts, table.Intern(string(in.Next(next()))))
	}
	c.Segments = make([]Segment, next())
	for k := range c.Segments {
		segment := &c.Segments[k]
		segment.Chunk = c
		copy(segment.Point[:], in.Next(len(segment.Point)))
		segment.From = next()
		segment.To = next()
		for range next() {
			segment.blocks = append(segment.blocks, block{int64(next()), int32(next()), int32(next()), int32(next()), int32(next())})
		}
	}
	return c, nil
}

func chunkName(sum xxh3.Uint128) string {
	name := sum.Bytes()
	return hex.EncodeToString(name[:]) + chunkEnding
}

// Verify reports whether the whole file is as it was written. It marks a sound
// chunk as used, and removes a damaged one.
func (c *Chunk) Verify() bool {
	c.verify.Do(func() {
		f, err := os.Open(c.path())
		if err != nil {
			return
		}
		hash := xxh3.New()
		_, err = io.Copy(hash, f)
		if errors.Join(err, f.Close()) != nil {
			return
		}
		c.sound = chunkName(hash.Sum128()) == filepath.Base(c.name)
		// Neither step is needed for a right result, so a cache may be read-only.
		_ = disk.Within(c.store.dir, func(root *os.Root) error {
			if c.sound {
				return root.Chtimes(c.name, time.Time{}, time.Now())
			}
			return root.Remove(c.name)
		})
	})
	return c.sound
}

// A Reader reads segments, for one goroutine. It keeps one file open until Close.
type Reader struct {
	chunk  *Chunk
	file   *os.File
	buffer []float64
	rows   table.Batch
}

// Read passes on a record's rows for each of a segment's trials that has any.
// One trial may take several calls.
func (r *Reader) Read(s *Segment, record int, fields []table.Field, yield func(trial int, rows table.Batch) error) error {
	r.rows = append(r.rows[:0], make(table.Batch, len(fields))...)
	for _, b := range s.blocks {
		if int(b.record) != record {
			continue
		}
		if err := r.load(s.Chunk, b, fields); err != nil {
			return fmt.Errorf("cannot read the cache: %w", err)
		}
		columns, row := r.buffer[2*b.trials:], 0
		for k := range int(b.trials) {
			count := int(r.buffer[2*k+1])
			for c := range r.rows {
				r.rows[c] = columns[c*int(b.rows)+row:][:count]
			}
			if err := yield(int(r.buffer[2*k]), r.rows); err != nil {
				return err
			}
			row += count
		}
	}
	return nil
}

func (r *Reader) load(c *Chunk, b block, fields []table.Field) (err error) {
	if int(b.fields) != len(fields) {
		return errors.New("it has other columns than the model now makes; run again with --force")
	}
	if r.chunk != c {
		if err := r.Close(); err != nil {
			return err
		}
		r.file, err = os.Open(c.path())
		if err != nil {
			return err
		}
		r.chunk = c
	}
	if cap(r.buffer) < b.floats() {
		r.buffer = make([]float64, b.floats())
	}
	r.buffer = r.buffer[:b.floats()]
	if _, err := r.file.ReadAt(asBytes(r.buffer), b.offset); err != nil {
		return err
	}
	for k, f := range fields {
		column := r.buffer[2*int(b.trials)+k*int(b.rows):][:b.rows]
		for row := 0; f.Kind == table.Text && row < len(column); row++ {
			if !math.IsNaN(column[row]) {
				column[row] = c.texts[int(column[row])]
			}
		}
	}
	return nil
}

// Close closes the open file, if any.
func (r *Reader) Close() error {
	if r.chunk == nil {
		return nil
	}
	r.chunk = nil
	return r.file.Close()
}
