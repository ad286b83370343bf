package outputs

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"linger/internal/disk"
	"linger/outputs/internal/swap"
)

// owner tells what linger wrote from what is the user's.
var owner = swap.Owner{Index: manifestFile, Files: ownFiles, MayFill: mayFill}

// mayFill is true for a folder of results, and for one that holds nothing or only such folders.
func mayFill(folder fs.FS) bool {
	if holdsResults(folder) {
		return true
	}
	entries, err := fs.ReadDir(folder, ".")
	isForeign := func(entry fs.DirEntry) bool {
		inner, err := fs.Sub(folder, entry.Name())
		return err != nil || entry.Name() != disk.WorkFolder && !holdsResults(inner)
	}
	return err == nil && !slices.ContainsFunc(entries, isForeign)
}

// holdsResults knows linger's folder even if its manifest is lost or damaged.
func holdsResults(folder fs.FS) bool {
	if _, err := readManifest(folder); err == nil {
		return true
	}
	return plainFile(folder, ExperimentFile) != nil && plainFile(folder, "checks.parquet") != nil
}

// ownFiles lists what linger may delete from a folder. A file that was edited
// since linger wrote it belongs to the user.
func ownFiles(folder fs.FS) []string {
	m, err := readManifest(folder)
	if err != nil || plainFile(folder, manifestFile) == nil {
		return nil
	}
	var names []string
	for _, name := range m.unchanged(folder) {
		names = append(names, filepath.FromSlash(name))
	}
	return append(names, manifestFile)
}

// unchanged lists the files that still are what linger wrote.
func (m *Manifest) unchanged(folder fs.FS) (names []string) {
	for _, t := range m.Tables {
		if t.isLargeAndUntouched(folder) || t.hasSameSum(folder) {
			names = append(names, t.Path)
		}
	}
	for _, f := range m.Files {
		if f.hasSameSum(folder) {
			names = append(names, f.Path)
		}
	}
	return names
}

// isLargeAndUntouched spares reading a table of the right size that is older than the manifest.
func (t Table) isLargeAndUntouched(folder fs.FS) bool {
	const large = 1 << 20
	info := plainFile(folder, t.Path)
	manifest := plainFile(folder, manifestFile)
	if info == nil || manifest == nil {
		return false
	}
	return t.Bytes > large && info.Size() == t.Bytes && info.ModTime().Before(manifest.ModTime())
}

func (f File) hasSameSum(folder fs.FS) bool {
	if info := plainFile(folder, f.Path); info == nil || info.Size() != f.Bytes {
		return false
	}
	file, err := folder.Open(f.Path)
	if err != nil {
		return false
	}
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return errors.Join(err, file.Close()) == nil && hex.EncodeToString(sum.Sum(nil)) == f.SHA256
}

// plainFile describes a regular file that no link leads to, and is nil for
// all else. linger makes no links, so what lies behind one is the user's.
func plainFile(folder fs.FS, name string) fs.FileInfo {
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := fs.Lstat(folder, dir); err != nil || !info.IsDir() {
			return nil
		}
	}
	info, err := fs.Lstat(folder, name)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

// succeeds reports whether these results take the place of earlier ones. They
// do not if those are another experiment's, whose file has the same name.
func (m *Manifest) succeeds(earlier *Manifest) bool {
	if m.Fingerprint == earlier.Fingerprint || !m.isFromElsewhere() || !earlier.isFromElsewhere() {
		return true
	}
	return m.Origin == earlier.Origin
}

// mayBeStrangerTo reports whether earlier results, of a release that kept no origin, have another experiment.
func (m *Manifest) mayBeStrangerTo(earlier *Manifest) bool {
	isNewExperiment := func(f File) bool { return f.Path == ExperimentFile && !slices.Contains(earlier.Files, f) }
	return earlier.Origin == "" && strings.HasPrefix(m.Origin, "../") && slices.ContainsFunc(m.Files, isNewExperiment)
}

// isFromElsewhere reports whether the experiment is known to lie outside its results folder.
func (m *Manifest) isFromElsewhere() bool {
	return strings.HasPrefix(m.Origin, "../") || strings.HasPrefix(m.Origin, "built-in ") || filepath.IsAbs(m.Origin)
}
