package store

import (
	"errors"
	"os"
	"slices"
	"testing"
	"time"

	"linger/internal/table"
)

var fields = [][]table.Field{{{Name: "x"}, {Name: "target", Kind: table.Text}}, {{Name: "y"}}}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// write stores trials 3 and 4 of a point. The first record of trial 4 has some rows.
func write(t *testing.T, s *Store, point byte, rows int) (*Chunk, table.Batch) {
	t.Helper()
	batch := make(table.Batch, 2)
	for row := range rows {
		batch[0] = append(batch[0], float64(row))
		batch[1] = append(batch[1], table.Intern([]string{"E", "I"}[row%2]))
	}
	var w Writer
	must(t, w.Start(s, Key{1}, fields, []Segment{{Point: Key{point}, From: 3, To: 5}}))
	must(t, w.Add(1, 0, 3, table.Batch{{7}}))
	must(t, w.Add(0, 0, 4, batch))
	c, err := w.Finish()
	must(t, err)
	return c, batch
}

func find(s *Store, point byte) []*Segment {
	return s.Find(Key{1}, func(Key) bool { return true })[Key{point}]
}

func TestRowsComeBackAcrossBlocks(t *testing.T) {
	s := At(t.TempDir())
	_, want := write(t, s, 9, 2*blockFloats+1)
	found := find(s, 9)
	if len(found) != 1 || found[0].From != 3 || found[0].To != 5 || !found[0].Chunk.Verify() {
		t.Fatalf("found %v", found)
	}
	var r Reader
	defer r.Close()
	got := table.New(fields[0])
	must(t, r.Read(found[0], 0, fields[0], func(trial int, rows table.Batch) error {
		if trial == 4 {
			got.Append(rows)
		}
		return nil
	}))
	if !slices.EqualFunc(got.Columns, want, slices.Equal) {
		t.Error("the rows differ")
	}
}

func TestNoDamageGoesUnseen(t *testing.T) {
	s := At(t.TempDir())
	c, _ := write(t, s, 9, 3)
	sound, err := os.ReadFile(c.path())
	must(t, err)
	for k := range sound {
		flipped := slices.Clone(sound)
		flipped[k] ^= 0x80
		for _, content := range [][]byte{flipped, sound[:k]} {
			must(t, os.WriteFile(c.path(), content, 0o666))
			if found := find(s, 9); len(found) > 0 && found[0].Chunk.Verify() {
				t.Fatalf("damage at byte %d passes", k)
			}
		}
	}
}

func TestTrimRemovesTheLeastRecentlyUsed(t *testing.T) {
	s := At(t.TempDir())
	for point := range byte(3) {
		c, _ := write(t, s, point, 1000)
		must(t, os.Chtimes(c.path(), time.Time{}, time.Unix(1e9+int64(point), 0)))
	}
	find(s, 0)[0].Chunk.Verify()

	other := At(s.dir)
	must(t, other.Open(t.Context()))
	if _, err := s.Empty(nil); !errors.Is(err, errBusy) {
		t.Fatalf("trimming a store that is in use gives %v", err)
	}
	must(t, other.Close(40_000))
	if got := []int{len(find(s, 0)), len(find(s, 1)), len(find(s, 2))}; !slices.Equal(got, []int{1, 0, 1}) {
		t.Errorf("chunks left: %v", got)
	}
}
