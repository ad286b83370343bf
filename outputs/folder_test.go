package outputs

import (
	"bufio"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"linger/internal/diag"
	"linger/internal/disk"
	"linger/internal/table"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func begin(t testing.TB, out, name string) *Folder {
	t.Helper()
	f, err := Begin(t.Context(), out, name)
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	return f
}

func addTable(t testing.TB, f *Folder, name string, rows *table.Table, format Format) {
	t.Helper()
	w, err := f.Table(name, rows.Fields, format)
	must(t, err)
	must(t, w.Write(rows.Columns), w.Close())
}

func publish(t testing.TB, out string, version int, names ...string) {
	t.Helper()
	f := begin(t, out, "paper/fig")
	for _, name := range names {
		must(t, f.WriteFile(name, fmt.Append(nil, version)))
	}
	must(t, f.Publish(&Manifest{Fingerprint: fmt.Sprint(version)}), f.Close())
}

func content(parts ...string) string {
	text, _ := os.ReadFile(filepath.Join(parts...))
	return string(text)
}

func TestOnlyOwnFilesAreDeleted(t *testing.T) {
	out := t.TempDir()
	dir := filepath.Join(out, "paper", "fig")
	publish(t, out, 1, "dropped", "data/dropped", "same", "edited")
	for _, name := range []string{"notes", "data/notes", "edited", "taken"} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte("u"), 0o666))
	}
	publish(t, out, 2, "same", "edited", "taken", "data/new")
	for name, want := range map[string]string{
		"dropped": "", "data/dropped": "", "same.kept": "", "manifest.json.kept": "", "same": "2", "edited": "2", "taken": "2", "data/new": "2",
		"notes": "u", "data/notes": "u", "edited.kept": "u", "taken.kept": "u",
	} {
		if got := content(dir, name); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestResultsWithoutAnOriginAreReplacedWithANoteIfTheyDiffer(t *testing.T) {
	for experiment, want := range map[string]int{"1": 0, "2": 1} {
		out := t.TempDir()
		publish(t, out, 1, ExperimentFile)
		var notes []string
		f, err := Begin(disk.WithNotes(t.Context(), func(text string) { notes = append(notes, text) }), out, "paper/fig")
		must(t, err)
		must(t, f.WriteFile(ExperimentFile, []byte(experiment)), f.Publish(&Manifest{Origin: "../../fig.yaml"}), f.Close())
		if len(notes) != want || content(out, "paper/fig", ExperimentFile) != experiment || content(out, "paper/fig.kept", ExperimentFile) != "" {
			t.Errorf("the experiment %s gives the notes %q", experiment, notes)
		}
	}
}

func TestManifestDescribesTheFolder(t *testing.T) {
	f := begin(t, t.TempDir(), "x")
	addTable(t, f, "rates", rates(), Parquet)
	check := Check{Claim: "c", Value: Number(math.NaN()), Low: 1, High: Number(math.Inf(1))}
	must(t, f.Publish(&Manifest{Fingerprint: "abc", Checks: []Check{check}}))
	m := f.Existing()
	if m == nil || m.Fingerprint != "abc" || fmt.Sprint(m.Checks[0]) != fmt.Sprint(check) {
		t.Fatalf("read back %+v", m)
	}
	entry, text := m.Tables[1], content(f.Path(), "rates.parquet")
	if entry.Rows != 4 || entry.Columns[2] != (Column{"tau", "float64", "ms"}) || entry.SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(text))) {
		t.Errorf("%+v", entry)
	}
	must(t, os.WriteFile(filepath.Join(f.Path(), "rates.parquet"), []byte("Q"+text[1:]), 0o666))
	if f.Existing() != nil {
		t.Error("a damaged folder passes for whole")
	}
}

func TestUnfinishedRunLeavesTheLastResults(t *testing.T) {
	out := t.TempDir()
	publish(t, out, 1, "a")
	f := begin(t, out, "paper/fig")
	_, err := f.Table("rates", rates().Fields, Parquet)
	must(t, err)
	if f.Publish(&Manifest{}) == nil {
		t.Error("an open table was published")
	}
	must(t, f.Close())
	if m := f.Existing(); m == nil || m.Fingerprint != "1" {
		t.Errorf("got %+v", m)
	}
}

func TestNamesStayInside(t *testing.T) {
	out := filepath.Join(t.TempDir(), "a", "b")
	f := begin(t, out, "x")
	for _, name := range []string{"", ".", "..", "../y", "a/../../y", filepath.Join(out, "y"), `a\..\y`, ".cache", "a//b", "a\x00"} {
		_, err := Begin(t.Context(), out, name)
		_, tableErr := f.Table(name, rates().Fields, Parquet)
		if !diag.Is(err) || !diag.Is(tableErr) || !diag.Is(f.WriteFile(name, nil)) {
			t.Errorf("%q was accepted", name)
		}
	}
}

func TestKilledAtAnyMoment(t *testing.T) {
	const variable = "LINGER_TEST_PUBLISH_TO"
	if out := os.Getenv(variable); out != "" {
		fmt.Println("started")
		for version := range 10_000 {
			publish(t, out, version, "a", "b", "data/c")
		}
		return
	}
	out, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	publish(t, out, 0, "a", "b", "data/c")
	must(t, os.WriteFile(filepath.Join(out, "paper/fig/data/notes"), []byte("mine"), 0o666))
	for range 30 {
		child := exec.Command(os.Args[0], "-test.run=^TestKilledAtAnyMoment$")
		child.Env = append(os.Environ(), variable+"="+out)
		stdout, err := child.StdoutPipe()
		must(t, err, child.Start())
		_, err = bufio.NewReader(stdout).ReadString('\n')
		time.Sleep(time.Duration(random.IntN(30_000)) * time.Microsecond)
		must(t, err, child.Process.Kill())
		if child.Wait() == nil {
			t.Fatal("the child had ended before it was killed")
		}

		f := begin(t, out, "paper/fig")
		m := f.Existing()
		if m == nil || content(f.Path(), "data/c") != m.Fingerprint || content(f.Path(), "data/notes") != "mine" {
			t.Fatalf("the folder is not whole: %+v", m)
		}
		entries, err := os.ReadDir(f.Path())
		must(t, err, f.Close())
		if strings.Contains(fmt.Sprint(entries), ".kept") {
			t.Fatalf("old files stayed: %v", entries)
		}
	}
}
