package runner

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/disk"
	"linger/outputs"
	"linger/schema"
)

// anchored returns a path that names the same folder while the working directory
// moves, as it does for a moment if it lies in results that are being replaced.
func anchored(path string) string {
	path = filepath.Clean(path)
	if !strings.HasPrefix(path, "..") {
		return path
	}
	return resolved(path)
}

// resolved returns an absolute path without links, as far as it exists.
func resolved(path string) string {
	if here, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		path = filepath.Join(resolved(here), path)
	}
	if physical, err := filepath.EvalSymlinks(path); err == nil {
		return physical
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(resolved(parent), filepath.Base(path))
	}
	return path
}

// folderOf returns the results folder of a name.
func (c *command) folderOf(name string) string { return filepath.Join(c.out, filepath.FromSlash(name)) }

// origin returns a target's Manifest.Origin, which stays the same when a project is moved with its results.
func (c *command) origin(t target) string {
	if t == standardInput {
		return "standard input"
	}
	if !schema.IsPath(t.reference) {
		return "built-in " + t.reference
	}
	file := filepath.Join(resolved(filepath.Dir(t.reference)), filepath.Base(t.reference))
	if relative, err := filepath.Rel(resolved(c.folderOf(t.name)), file); err == nil {
		return filepath.ToSlash(relative)
	}
	return file // it is on another drive
}

// fileNames lists the files that the tables and the data of an experiment become.
func (e *experiment) fileNames() []string {
	names := append(slices.Sorted(maps.Keys(e.doc.Files)), "checks."+string(outputs.Parquet))
	for _, r := range e.plan.Runs {
		for _, record := range r.Records {
			if !record.Discard {
				names = append(names, record.Name.Text+"."+string(e.Format))
			}
		}
	}
	for _, a := range e.plan.Spec.Analyses {
		if !a.Discard {
			names = append(names, a.Name.Text+"."+string(e.Format))
		}
	}
	return names
}

// checkNames refuses, before any trial runs, two files that the disk of the results would take for one.
func (e *experiment) checkNames() error {
	seen := map[string]string{}
	for _, name := range e.fileNames() {
		other, collides := seen[strings.ToLower(name)]
		if collides && other != name && ignoresCase(filepath.Dir(e.folder.Path())) {
			return diag.Errorf(diag.Pos{}, "%s and %s would be one file in %s, since its disk ignores case", other, name, e.folder.Path()).
				Hint("name the tables under record so that they differ in more than case")
		}
		seen[strings.ToLower(name)] = name
	}
	return nil
}

// ignoresCase asks a folder that results have been begun in.
func ignoresCase(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, strings.ToUpper(disk.WorkFolder)))
	return err == nil
}

// noteReplacedData tells of data that lay among the results that have just been replaced.
func (e *experiment) noteReplacedData() {
	e.moving.Lock()
	defer e.moving.Unlock()
	folder := resolved(e.folder.Path()) + string(filepath.Separator)
	for _, t := range e.doc.Experiment.Tables {
		if t.File.Text == "" || t.File.Pos.File == nil {
			continue
		}
		path := filepath.FromSlash(t.File.Text)
		if !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(t.File.Pos.File.Name), path)
		}
		if !strings.HasPrefix(resolved(path), folder) {
			continue
		}
		if now, err := os.ReadFile(path); err != nil || !bytes.Equal(now, t.Content) {
			e.note("the table %s was read from %s, which this run has replaced; a copy of what was read is in %s",
				t.Name.Text, path, filepath.Join(e.folder.Path(), "data"))
		}
	}
}
