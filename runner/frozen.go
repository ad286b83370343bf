package runner

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"

	"linger/outputs"
	"linger/runner/internal/plan"
	"linger/schema"
)

// jobsFolder, within the cache, holds what the tasks of a cluster read: copies
// of the program and of each experiment, which no edit or new build can change.
const (
	jobsFolder = "jobs"
	orderFile  = "order.json"
)

// An order tells the tasks of an array what to compute.
type order struct {
	Run, Cache, Backend string
	Force               bool
	Shares              [][]plan.Span // by task
}

// freeze writes an experiment and an order into a new folder within home.
func freeze(home string, doc *schema.Document, o order) (folder string, err error) {
	if err := os.MkdirAll(home, 0o777); err != nil {
		return "", err
	}
	if folder, err = os.MkdirTemp(home, "round"); err != nil {
		return "", err
	}
	files := map[string][]byte{outputs.ExperimentFile: doc.YAML}
	maps.Copy(files, doc.Files)
	if files[orderFile], err = json.Marshal(o); err != nil {
		return "", err
	}
	for name, content := range files {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, content, 0o666)); err != nil {
			return "", err
		}
	}
	return folder, nil
}

// freezeProgram returns the path of a copy of the running program in a folder.
func (c *command) freezeProgram(folder string) (string, error) {
	c.freezing.Lock()
	defer c.freezing.Unlock()
	running, err := os.Executable()
	if err != nil {
		return "", err
	}
	folder = filepath.Join(folder, fmt.Sprintf("program-%.8x", build()))
	path := filepath.Join(folder, filepath.Base(running))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	content, err := os.ReadFile(running)
	if err != nil {
		return "", err
	}
	part := fmt.Sprintf("%s.%d", path, os.Getpid())
	if err := errors.Join(os.MkdirAll(folder, 0o777), os.WriteFile(part, content, 0o777)); err != nil {
		return "", err
	}
	return path, os.Rename(part, path)
}

var frozenName = regexp.MustCompile(`^(linger|program)-[0-9a-f]{16}$`)

// removeFrozen removes what commands on a cluster left in a cache, and returns its size.
func removeFrozen(cache string) (freed int64, err error) {
	jobs := filepath.Join(cache, jobsFolder)
	entries, _ := os.ReadDir(jobs) // there may be none
	for _, e := range entries {
		if !frozenName.MatchString(e.Name()) {
			continue
		}
		_ = filepath.WalkDir(filepath.Join(jobs, e.Name()), func(_ string, d fs.DirEntry, err error) error {
			if err == nil && !d.IsDir() {
				if info, err := d.Info(); err == nil {
					freed += info.Size()
				}
			}
			return nil
		})
		err = errors.Join(err, os.RemoveAll(filepath.Join(jobs, e.Name())))
	}
	return freed, err
}
