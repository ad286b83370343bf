package swap

import (
	"bytes"
	"context"
	"errors"
	"os"

	"linger/internal/disk"
)

// File replaces a file as a whole. It calls content while no other process may
// do the same. A file that lacks mark is a user's, and is moved aside.
func File(ctx context.Context, path string, mark []byte, content func() ([]byte, error)) (err error) {
	a, err := enter(ctx, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, a.leave()) }()
	text, err := content()
	if err != nil {
		return err
	}
	staged := a.work(".new")
	if err := a.writeSynced(staged, text); err != nil {
		return err
	}
	if a.exists(a.name) && !a.hasMark(mark) {
		if err := a.keep(notOurs); err != nil {
			return err
		}
	}
	a.copyMode(a.name, staged)
	return disk.Rename(a.parent, staged, a.name)
}

func (a *area) writeSynced(name string, content []byte) error {
	_ = a.parent.Remove(name) // a killed process may have left it
	file, err := a.parent.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(err, a.parent.Remove(name))
	}
	return nil
}

func (a *area) hasMark(mark []byte) bool {
	info, err := a.parent.Lstat(a.name)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	content, err := a.parent.ReadFile(a.name)
	return err == nil && bytes.Contains(content, mark)
}
