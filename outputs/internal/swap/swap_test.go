package swap

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

type files = map[string]string

var owner = Owner{
	Index: "manifest",
	Files: func(folder fs.FS) []string {
		isAbsent := func(name string) bool {
			_, err := fs.Stat(folder, name)
			return err != nil
		}
		if isAbsent("manifest") {
			return nil
		}
		return slices.DeleteFunc([]string{"table", "manifest"}, isAbsent)
	},
	MayFill: func(fs.FS) bool { return true },
}

const old, stage = ".linger/x.old/", ".linger/x.new/"

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, dir string, all files) {
	for path, text := range all {
		path = filepath.Join(dir, path)
		must(t, os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666))
	}
}

func read(t *testing.T, dir string) files {
	got := files{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Ext(path) == ".lock" {
			return err
		}
		text, err := os.ReadFile(filepath.Join(dir, path))
		got[path] = string(text)
		return err
	}))
	return got
}

func begin(t *testing.T, dir string) *Swap {
	s, err := Begin(t.Context(), filepath.Join(dir, "x"), owner)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

// planned returns a swap that is about to replace a folder with a user's files in it.
func planned(t *testing.T) (dir string, s *Swap, moves []move) {
	dir = t.TempDir()
	write(t, dir, before)
	s = begin(t, dir)
	write(t, dir, files{stage + "table": "2", stage + "manifest": "2", stage + "taken": "2", stage + "data/new": "2", stage + "more/new": "2"})
	moves, err := s.plan("x", owner.Files(s.view("x")))
	must(t, err, s.parent.Mkdir(s.trash, 0o777), s.Stage.Close())
	return dir, s, moves
}

var (
	before = files{"x/table": "1", "x/manifest": "1", "x/taken": "mine", "x/data/notes": "mine"}
	after  = files{"x/table": "2", "x/manifest": "2", "x/taken": "2", "x/taken.kept": "mine", "x/data/notes": "mine", "x/data/new": "2", "x/more/new": "2"}
)

func TestACrashAfterAnyMoveIsRepaired(t *testing.T) {
	_, _, all := planned(t)
	for made := range len(all) + 1 {
		dir, s, moves := planned(t)
		must(t, s.apply(moves[:made]), s.leave())
		s.closed = true
		begin(t, dir)
		want := after
		if made == 0 {
			want = before
		}
		if got := read(t, dir); !maps.Equal(got, want) {
			t.Errorf("after %d moves: got %v", made, got)
		}
	}
}

func TestAFailedMoveUndoesTheOthers(t *testing.T) {
	_, _, all := planned(t)
	for failing := range all {
		dir, s, moves := planned(t)
		moves[failing].from = "absent"
		if s.apply(moves) == nil {
			t.Fatal("a move cannot fail")
		}
		must(t, s.Close())
		if got := read(t, dir); !maps.Equal(got, before) {
			t.Errorf("when move %d fails: got %v", failing, got)
		}
	}
}

func TestOtherRemainsAreRepaired(t *testing.T) {
	after := files{"x/table": "2", "x/manifest": "2", "x/notes": "mine"}
	for name, c := range map[string]struct{ left, want files }{
		"the folder was remade": {
			files{old + "table": "1", old + "manifest": "1", "x/notes": "mine", stage + "table": "2", stage + "manifest": "2"},
			files{"x/table": "2", "x/manifest": "2", "x.kept/notes": "mine"},
		},
		"an earlier release, after its renames": {files{old + "table": "1", old + "manifest": "1", old + "notes": "mine", "x/table": "2", "x/manifest": "2"}, after},
		"an earlier release, while deleting":    {files{old + "manifest": "1", old + "notes": "mine", "x/table": "2", "x/manifest": "2"}, after},
		"an earlier release, while carrying":    {files{old + "notes": "mine", "x/table": "2", "x/manifest": "2"}, after},
	} {
		dir := t.TempDir()
		write(t, dir, c.left)
		begin(t, dir)
		if got := read(t, dir); !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestSecondRunWaits(t *testing.T) {
	dir := t.TempDir()
	first := begin(t, dir)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Begin(ctx, filepath.Join(dir, "x"), owner); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v while the lock was held", err)
	}
	must(t, first.Commit(), first.Close())
	second := begin(t, dir)
	if err := first.Close(); err != nil || !second.holdsStage() {
		t.Errorf("closing twice harmed the next run: %v", err)
	}
}

func TestWithoutLocksTheLaterRunWins(t *testing.T) {
	dir := t.TempDir()
	first := begin(t, dir)
	must(t, first.lock.Release())
	first.lock = nil
	second := begin(t, dir)
	write(t, dir, files{stage + "manifest": "2"})
	if first.Commit() == nil {
		t.Error("the first run published the second's unfinished stage")
	}
	must(t, first.Close(), second.Commit())
	if got := read(t, dir); !maps.Equal(got, files{"x/manifest": "2"}) {
		t.Errorf("got %v", got)
	}
}
