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

func owned(dir string) []string {
	return slices.DeleteFunc([]string{"table", "manifest"}, func(name string) bool { return !exists(filepath.Join(dir, name)) })
}

func TestEveryBrokenSwapIsRepaired(t *testing.T) {
	const old, stage = ".linger/x.old/", ".linger/x.new/"
	before := files{"x/table": "1", "x/manifest": "1", "x/notes": "mine"}
	after := files{"x/table": "2", "x/manifest": "2", "x/notes": "mine"}
	for name, c := range map[string]struct{ left, want files }{
		"while building":  {files{"x/table": "1", "x/manifest": "1", "x/notes": "mine", stage + "table": "half"}, before},
		"between renames": {files{old + "table": "1", old + "manifest": "1", old + "notes": "mine", stage + "table": "2", stage + "manifest": "2"}, after},
		"folder remade":   {files{old + "table": "1", old + "manifest": "1", "x/notes": "mine", stage + "table": "2", stage + "manifest": "2"}, after},
		"after renames":   {files{old + "table": "1", old + "manifest": "1", old + "notes": "mine", "x/table": "2", "x/manifest": "2"}, after},
		"while deleting":  {files{old + "manifest": "1", old + "notes": "mine", "x/table": "2", "x/manifest": "2"}, after},
		"while carrying":  {files{old + "notes": "mine", "x/table": "2", "x/manifest": "2"}, after},
		"only the old":    {files{old + "table": "1", old + "manifest": "1", old + "notes": "mine"}, before},
	} {
		dir := t.TempDir()
		for path, text := range c.left {
			path = filepath.Join(dir, path)
			if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
				t.Fatal(err)
			}
		}
		s, err := Begin(t.Context(), filepath.Join(dir, "x"), owned)
		if err != nil {
			t.Fatal(err)
		}
		got := files{}
		err = fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && filepath.Ext(path) != ".lock" {
				text, _ := os.ReadFile(filepath.Join(dir, path))
				got[path] = string(text)
			}
			return err
		})
		if err := errors.Join(err, s.Close()); err != nil || !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestSecondRunWaits(t *testing.T) {
	target := filepath.Join(t.TempDir(), "x")
	first, err := Begin(t.Context(), target, owned)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Begin(ctx, target, owned); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v while the lock was held", err)
	}
	if err := errors.Join(first.Commit(), first.Close()); err != nil {
		t.Fatal(err)
	}
	second, err := Begin(t.Context(), target, owned)
	if err != nil {
		t.Fatal(err)
	}
	defer second.Close()
	if err := first.Close(); err != nil || !exists(second.Stage) {
		t.Errorf("closing twice harmed the next run: %v", err)
	}
}
