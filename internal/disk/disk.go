// Package disk is what the results and the cache both need of a file system:
// locks and renames that work on network mounts and on Windows. Whatever it
// changes, it reaches through an os.Root.
package disk

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// WorkFolder lies beside results folders, and holds their locks and unfinished contents.
const WorkFolder = ".linger"

type notesKey struct{}

// WithNotes returns a context whose work tells note what a user should know:
// that a file was moved aside, or that there are no locks.
func WithNotes(ctx context.Context, note func(text string)) context.Context {
	return context.WithValue(ctx, notesKey{}, note)
}

// Notes returns the function that WithNotes was given, or one that does nothing.
func Notes(ctx context.Context) func(text string) {
	if note, ok := ctx.Value(notesKey{}).(func(string)); ok {
		return note
	}
	return func(string) {}
}

// Make opens a folder, which it creates if need be.
func Make(folder string) (*os.Root, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	return os.OpenRoot(folder)
}

// Within calls change with a handle that cannot leave a folder.
func Within(folder string, change func(*os.Root) error) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	return errors.Join(change(root), root.Close())
}

// Rename is root.Rename, but waits a while for another program to let go of a
// file, as Windows asks while a virus scanner or a viewer has it open.
func Rename(root *os.Root, from, to string) error {
	return whileInUse(isInUse, func() error { return root.Rename(from, to) })
}

func whileInUse(inUse func(error) bool, try func() error) error {
	const patience = 2 * time.Second
	started := time.Now()
	for pause := time.Millisecond; ; pause = min(2*pause, 200*time.Millisecond) {
		err := try()
		if !inUse(err) {
			return err
		}
		if time.Since(started) >= patience {
			return fmt.Errorf("%w\n  hint: close any viewer, table or terminal that has it open, and run again; finished trials are kept", err)
		}
		time.Sleep(pause)
	}
}

// Refresh makes this machine see what others have added to a folder. An NFS
// client remembers that a name is absent until it learns that the folder has
// changed, which a change of its own tells it at once. It is only a hint.
func Refresh(root *os.Root, folder string) {
	name := filepath.Join(folder, ".refresh-"+rand.Text())
	if root.Mkdir(name, 0o700) == nil {
		_ = root.Remove(name)
	}
}
