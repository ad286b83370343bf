package slurm

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"linger/internal/disk"
)

// jobsFolder, within the cache, holds what the tasks read: copies of the
// program and of each experiment, which no edit or new build can change.
const (
	jobsFolder   = "jobs"
	orderFile    = "order.json"
	clustersFile = "clusters"
)

// inCache calls change with a handle that cannot leave the cache.
func (x *Executor) inCache(change func(cache *os.Root) error) error {
	x.files.Lock()
	defer x.files.Unlock()
	return disk.Within(x.Cache, change)
}

// freeze writes the experiment and an order into a new folder, and returns its name within the cache.
func (j *job) freeze(o order) (folder string, err error) {
	files := maps.Clone(j.run.Files)
	files[orderFile], err = json.Marshal(o)
	if err != nil {
		return "", err
	}
	folder = filepath.Join(j.home, "round-"+rand.Text()[:8])
	return folder, j.inCache(func(cache *os.Root) error {
		if err := errors.Join(cache.MkdirAll(j.home, 0o777), cache.Mkdir(folder, 0o700)); err != nil {
			return err
		}
		for name, content := range files {
			name = filepath.Join(folder, filepath.FromSlash(name))
			if err := cache.MkdirAll(filepath.Dir(name), 0o777); err != nil {
				return err
			}
			if err := writeNew(cache, name, 0o666, bytes.NewReader(content)); err != nil {
				return err
			}
		}
		return j.writeClusters(cache)
	})
}

// writeNew fails if the name is taken, as it may be by another spelling where the disk ignores case.
func writeNew(root *os.Root, name string, mode fs.FileMode, content io.Reader) error {
	file, err := root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Close())
}

// writeWhole gives a file its name only once all of it is written.
func writeWhole(root *os.Root, name string, mode fs.FileMode, content io.Reader) error {
	part := name + "." + rand.Text()[:8] + ".part"
	if err := writeNew(root, part, mode, content); err != nil {
		_ = root.Remove(part) // or else linger clean does
		return err
	}
	return disk.Rename(root, part, name)
}

// freezeProgram returns the path of a copy of the running program.
func (x *Executor) freezeProgram() (string, error) {
	running, err := os.Executable()
	if err != nil {
		return "", err
	}
	name := filepath.Join(jobsFolder, fmt.Sprintf("program-%.8x", x.Build), filepath.Base(running))
	return filepath.Join(x.Cache, name), x.inCache(func(cache *os.Root) error {
		if _, err := cache.Stat(name); err == nil {
			return nil
		}
		if err := cache.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			return err
		}
		program, err := os.Open(running)
		if err != nil {
			return err
		}
		return errors.Join(writeWhole(cache, name, 0o777, program), program.Close())
	})
}

// remember adds a cluster that sbatch has named, also for a later command.
func (j *job) remember(cluster string) {
	if slices.Contains(j.clusters, cluster) {
		return
	}
	j.clusters = slices.Concat(j.clusters, []string{cluster})
	_ = j.inCache(j.writeClusters) // without it, a later command may repeat some work
}

func (j *job) writeClusters(cache *os.Root) error {
	return writeWhole(cache, filepath.Join(j.home, clustersFile), 0o666, strings.NewReader(strings.Join(j.clusters, ",")))
}

// recall reports whether an earlier command has left this job, and adds the clusters that it used.
func (j *job) recall() bool {
	_ = j.inCache(func(cache *os.Root) error {
		_, err := cache.Stat(j.home)
		j.mayBeQueued = err == nil
		earlier, err := cache.ReadFile(filepath.Join(j.home, clustersFile))
		if err == nil {
			all := slices.Concat(j.clusters, strings.Split(string(earlier), ","))
			j.clusters = slices.Compact(slices.Sorted(slices.Values(all)))
		}
		return nil
	})
	return j.mayBeQueued
}

func (j *job) removeHome() {
	if !j.mayBeQueued {
		return
	}
	err := j.inCache(func(cache *os.Root) error { return cache.RemoveAll(j.home) })
	if err != nil {
		j.Note(fmt.Sprintf("linger clean frees what could not be removed: %v", err))
	}
}

// refresh makes this machine see the folders that tasks have made, and their receipts.
func (r *round) refresh() {
	_ = r.inCache(func(cache *os.Root) error {
		disk.Refresh(cache, ".")
		disk.Refresh(cache, r.folder)
		return nil
	})
}

// lastWords returns the end of a log in a folder, for a message.
func lastWords(folder string) string {
	entries, _ := os.ReadDir(folder) // the message does without
	for _, e := range entries {
		if filepath.Ext(e.Name()) != ".log" {
			continue
		}
		if log, _ := os.ReadFile(filepath.Join(folder, e.Name())); len(log) > 0 {
			return fmt.Sprintf("\n  %s ends: %s", e.Name(), bytes.TrimSpace(log[max(0, len(log)-600):]))
		}
	}
	return ""
}

var frozenName = regexp.MustCompile(`^(linger|program)-[0-9a-f]{16}$`)

// Clean removes what commands on a cluster left in a cache, and returns its size.
func Clean(cache *os.Root) (freed int64, err error) {
	entries, _ := fs.ReadDir(cache.FS(), jobsFolder) // there may be none
	for _, e := range entries {
		if !e.IsDir() || !frozenName.MatchString(e.Name()) {
			continue
		}
		folder := path.Join(jobsFolder, e.Name())
		freed += sizeOf(cache.FS(), folder)
		err = errors.Join(err, cache.RemoveAll(folder))
	}
	return freed, err
}

func sizeOf(files fs.FS, folder string) (size int64) {
	_ = fs.WalkDir(files, folder, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return nil // what cannot be read is not counted
		}
		if info, err := entry.Info(); err == nil {
			size += info.Size()
		}
		return nil
	})
	return size
}
