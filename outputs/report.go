package outputs

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"linger/internal/diag"
	"linger/internal/disk"
	"linger/outputs/internal/report"
	"linger/outputs/internal/swap"
)

const reportFile = "index.html"

// WriteReport writes out/index.html from the manifests of all results under
// out, and returns its path. The page needs no network and runs no script.
func WriteReport(ctx context.Context, out string) (page string, err error) {
	page = filepath.Join(out, reportFile)
	err = swap.File(ctx, page, []byte(report.Mark), func() ([]byte, error) {
		return report.Render(experimentsUnder(filepath.Dir(page), false))
	})
	if err != nil {
		return "", err
	}
	return page, nil
}

// ExportReport writes the report as one file that holds its figures, and links to no other.
// out is a folder of results, or one experiment's. Of the files that may be at to, it replaces only a report.
func ExportReport(out, to string) error {
	experiments := experimentsUnder(filepath.Clean(out), true)
	if len(experiments) == 0 {
		return diag.Errorf(diag.Pos{}, "there are no results in %s", out).Hint("name the folder that linger run wrote to")
	}
	page, err := report.Render(experiments)
	if err != nil {
		return err
	}
	folder, err := disk.Make(filepath.Dir(to))
	if err != nil {
		return err
	}
	return errors.Join(replaceReport(folder, filepath.Base(to), page), folder.Close())
}

func replaceReport(folder *os.Root, name string, page []byte) error {
	if info, err := folder.Lstat(name); err == nil {
		isEmpty := info.Mode().IsRegular() && info.Size() == 0
		if !isEmpty && !bytes.Contains(readPlain(folder.FS(), name), []byte(report.Mark)) {
			return diag.Errorf(diag.Pos{}, "%s is there already, and is no report of linger's", filepath.Join(folder.Name(), name)).Hint("move it, or choose another name")
		}
	}
	staged := "." + rand.Text()
	err := folder.WriteFile(staged, page, 0o666)
	if err == nil {
		err = disk.Rename(folder, staged, name)
	}
	if err != nil {
		_ = folder.Remove(staged) // it may not have been made
	}
	return err
}

// experimentsUnder describes all results under a folder, and the runs that failed there.
func experimentsUnder(out string, alone bool) (experiments []*report.Experiment) {
	const deepest = 3 // out may be a home folder
	failures := readFailures(out)
	_ = fs.WalkDir(os.DirFS(out), ".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || dir == "." && !alone {
			return nil // what cannot be read holds no results
		}
		if dir != "." && entry.Name()[0] == '.' || strings.Count(dir, "/") >= deepest {
			return fs.SkipDir
		}
		folder := os.DirFS(filepath.Join(out, dir))
		m, err := readManifest(folder)
		if err != nil {
			return nil
		}
		e := m.describe(folder, alone)
		e.Name = dir
		if dir == "." {
			e.Name = m.Name
		}
		e.Failure = failureAfter(m, filepath.Join(out, dir))
		experiments = append(experiments, e)
		return nil
	})
	for name, f := range failures.Runs {
		if _, err := ReadManifest(filepath.Join(out, name)); err != nil && f.Earlier.IsZero() {
			experiments = append(experiments, &report.Experiment{Name: name, Failure: f.describe(), Alone: alone})
		}
	}
	return experiments
}
