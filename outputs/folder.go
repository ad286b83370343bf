// Package outputs writes results: tables, figures, the manifest and the report.
// It also reads the data files that an experiment names.
//
// A run fills a Folder and publishes it in one step, so what stands under a
// results name is always a whole run:
//
//	folder, err := outputs.Begin(ctx, "results", "lab/sweep")
//	defer folder.Close()
//	if m := folder.Existing(); m != nil && m.Fingerprint == fingerprint {
//		return // up to date
//	}
//	rates, err := folder.Table("rates", fields, outputs.Parquet)
//	err = rates.Write(batch) // any number of times
//	err = rates.Close()
//	err = folder.WriteFile(outputs.ExperimentFile, yaml)
//	err = folder.Figure(figure, layers)
//	err = folder.Publish(&manifest)
//	page, err := outputs.WriteReport(ctx, "results")
package outputs

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"unicode"

	"linger/internal/diag"
	"linger/internal/disk"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/outputs/internal/figure"
	"linger/outputs/internal/swap"
)

// A Folder is a results folder under construction. Several goroutines may add
// tables and files to it at once.
type Folder struct {
	name, path string
	swap       *swap.Swap
	note       func(text string)

	mu          sync.Mutex
	open        map[*stagedFile]bool
	tables      []Table
	files       []File
	figureNotes []string
}

// Begin starts the folder out/name, where name has forward slashes. It waits
// for any other run on that folder, and repairs what a killed one left. It
// refuses a folder that holds a user's files and no results. The caller must
// Close the folder.
func Begin(ctx context.Context, out, name string) (*Folder, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	if strings.EqualFold(name, reportFile) {
		return nil, diag.Errorf(diag.Pos{}, "results cannot be named %s, which is the report", name)
	}
	path := filepath.Join(out, filepath.FromSlash(name))
	s, err := swap.Begin(ctx, path, owner)
	if err != nil {
		return nil, err
	}
	return &Folder{name: name, path: path, swap: s, note: disk.Notes(ctx), open: map[*stagedFile]bool{}}, nil
}

// checkName refuses a path that could leave its folder on any system, or
// collide with the hidden folders of the cache and the locks.
func checkName(name string) error {
	bad := !filepath.IsLocal(name) || strings.ContainsFunc(name, func(r rune) bool { return r == '\\' || unicode.IsControl(r) })
	for part := range strings.SplitSeq(name, "/") {
		bad = bad || part == "" || part[0] == '.'
	}
	if bad {
		return diag.Errorf(diag.Pos{}, "%q cannot be a name in the results folder", name).
			Hint("use a plain name that does not start with a dot or a slash")
	}
	return nil
}

// Path returns where the folder stands once it is published.
func (f *Folder) Path() string { return f.path }

// Existing returns the manifest of the results that are already published
// under this name, or nil unless all their files are there and unchanged. It
// does not read large tables unless they were touched.
func (f *Folder) Existing() *Manifest {
	m, err := ReadManifest(f.path)
	if err != nil || len(m.unchanged(os.DirFS(f.path))) < len(m.written()) {
		return nil
	}
	return m
}

// WriteFile adds a file. Its name may have folders in it, as in "data/cue.csv".
func (f *Folder) WriteFile(name string, content []byte) error {
	file, err := f.writeFile(name, content)
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.files = append(f.files, file)
	return nil
}

func (f *Folder) writeFile(name string, content []byte) (File, error) {
	staged, err := f.create(name)
	if err != nil {
		return File{}, err
	}
	if _, err := staged.Write(content); err != nil {
		return File{}, err
	}
	return f.seal(staged)
}

// Figure adds figure.svg, figure.png and figure.pdf. layers[p][l] holds the
// rows of fig.Panels[p].Layers[l], in SI, with columns named by their role.
// Of each Scale it reads Limits and Marks, not Range and Lines. What the figure
// cannot show goes into the manifest's notes.
func (f *Folder) Figure(fig spec.Figure, layers [][]*table.Table) error {
	drawing, err := figure.Draw(fig, layers)
	if err != nil {
		return err
	}
	f.mu.Lock()
	f.figureNotes = drawing.Notes
	f.mu.Unlock()
	return errors.Join(f.WriteFile("figure.svg", drawing.SVG), f.WriteFile("figure.png", drawing.PNG), f.WriteFile("figure.pdf", drawing.PDF))
}

// Publish adds checks.parquet and manifest.json, and puts the folder in place
// of any earlier results. Files that a user added to those or edited stay,
// with ".kept" after a name that is needed. So does the whole folder, if it holds
// the results of another Origin. Every table must be closed.
func (f *Folder) Publish(m *Manifest) error {
	for staged := range f.open {
		return fmt.Errorf("cannot publish %s: %s is unfinished", f.name, staged.name)
	}
	if err := f.writeChecks(m.Checks); err != nil {
		return err
	}
	m.FormatVersion = manifestVersion
	m.Name = f.name
	m.Notes = append(m.Notes, f.figureNotes...)
	m.Tables = slices.SortedFunc(slices.Values(f.tables), func(a, b Table) int { return cmp.Compare(a.Path, b.Path) })
	m.Files = slices.SortedFunc(slices.Values(f.files), func(a, b File) int { return cmp.Compare(a.Path, b.Path) })
	if m.Checks == nil {
		m.Checks = []Check{} // scripts loop over it
	}
	earlier, _ := ReadManifest(f.path) // there may be none
	if earlier != nil && earlier.Origin != "" && !m.isFromElsewhere() {
		m.Origin = earlier.Origin // a file within the folder is a copy of that one
	}
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	if _, err := f.writeFile(manifestFile, append(text, '\n')); err != nil {
		return err
	}
	return f.commit(m, earlier)
}

func (f *Folder) commit(m, earlier *Manifest) error {
	if earlier != nil && !m.succeeds(earlier) {
		return f.swap.CommitApart(fmt.Sprintf("held the results of another experiment (%s)", f.describe(earlier.Origin)))
	}
	if err := f.swap.Commit(); err != nil {
		return err
	}
	if earlier != nil && m.mayBeStrangerTo(earlier) {
		f.note(fmt.Sprintf("%s held results of other settings, from a file that was not recorded; they have been replaced", f.path))
	}
	return nil
}

// describe returns an origin as the user would write it.
func (f *Folder) describe(origin string) string {
	if strings.HasPrefix(origin, "../") {
		return filepath.Join(f.path, filepath.FromSlash(origin))
	}
	return origin
}

// Close discards whatever was not published, and lets other runs at the
// folder. It may be called more than once.
func (f *Folder) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	for staged := range f.open {
		_ = staged.file.Close() // about to be deleted
	}
	clear(f.open)
	return f.swap.Close()
}

func (f *Folder) create(name string) (*stagedFile, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	path := filepath.FromSlash(name)
	if err := f.swap.Stage.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	file, err := f.swap.Stage.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, os.ErrExist) {
		return nil, diag.Errorf(diag.Pos{}, "two files in the results of %s would be named %s", f.name, name)
	}
	if err != nil {
		return nil, err
	}
	staged := newStagedFile(name, file)
	f.mu.Lock()
	defer f.mu.Unlock()
	f.open[staged] = true
	return staged, nil
}

// seal finishes a file. One that fails stays open, so the folder cannot be published.
func (f *Folder) seal(staged *stagedFile) (File, error) {
	file, err := staged.finish()
	if err == nil {
		f.mu.Lock()
		defer f.mu.Unlock()
		delete(f.open, staged)
	}
	return file, err
}
