//go:build unix

package runner_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"linger/internal/disk"
	"linger/runner"
)

// runAndClean runs twice and cleans, with a stand-in for the system's locks, and returns the notes of the second run.
func runAndClean(t *testing.T, lock func(*os.File, disk.Access) error) (notes []string) {
	system := disk.SystemLock
	disk.SystemLock = lock
	defer func() { disk.SystemLock = system }()
	o := options(t)
	o.Force = true
	o.Note = func(text string) { notes = append(notes, text) }
	experiment := file(t, leak)
	for range 2 {
		notes = nil
		results, err := runner.Run(t.Context(), o, experiment)
		if err != nil || !results[0].Holds() {
			t.Fatalf("%v, %+v", err, results)
		}
	}
	if freed, err := runner.Clean(o); freed == 0 || err != nil {
		t.Errorf("cleaning freed %d bytes: %v", freed, err)
	}
	return slices.DeleteFunc(notes, func(text string) bool { return !strings.Contains(text, "lock") })
}

// On NFS, an exclusive lock needs a descriptor that can write, and a shared one a descriptor that can read.
func TestLocksOnNFS(t *testing.T) {
	defer unix.Umask(unix.Umask(0o022))
	system := disk.SystemLock
	var locked []string
	notes := runAndClean(t, func(file *os.File, access disk.Access) error {
		flags, err := unix.FcntlInt(file.Fd(), unix.F_GETFL, 0)
		unfit := map[disk.Access]int{disk.Exclusive: unix.O_RDONLY, disk.Shared: unix.O_WRONLY}
		if err != nil || flags&unix.O_ACCMODE == unfit[access] {
			return unix.EBADF
		}
		if access == disk.Exclusive {
			locked = append(locked, filepath.Base(file.Name()))
		}
		return system(file, access)
	})
	slices.Sort(locked)
	if got := slices.Compact(locked); len(notes) > 0 || !slices.Equal(got, []string{"f.lock", "index.html.lock", "lock"}) {
		t.Errorf("locked %v, with the notes %q", got, notes)
	}
}

func TestMountsWithoutLocks(t *testing.T) {
	for _, refusal := range []error{unix.ENOSYS, unix.ENOLCK, unix.EOPNOTSUPP} {
		notes := runAndClean(t, func(*os.File, disk.Access) error { return refusal })
		if len(notes) != 2 || !strings.Contains(notes[0], "results") || !strings.Contains(notes[1], "cache") {
			t.Errorf("%v: the notes are %q", refusal, notes)
		}
	}
}

func TestAllWhoMayUseACacheMayLockIt(t *testing.T) {
	defer unix.Umask(unix.Umask(0o077))
	o := options(t)
	o.Cache = t.TempDir()
	if err := os.Chmod(o.Cache, 0o770); err != nil {
		t.Fatal(err)
	}
	if _, err := runner.Run(t.Context(), o, file(t, leak)); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(filepath.Join(o.Cache, "lock")); err != nil || info.Mode().Perm() != 0o660 {
		t.Errorf("the lock is %v: %v", info, err)
	}
}
