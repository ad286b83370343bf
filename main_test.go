package main

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"linger/internal/kernel"
	"linger/internal/table"
	"linger/outputs"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"linger": main}) }

// TestScripts runs the scripts in testdata, each of which holds the command line to one promise.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "dump": dump, "damage": damage,
		},
		Condition: func(backend string) (bool, error) {
			return slices.Contains(kernel.Available(), kernel.Backend(backend)), nil
		},
	})
}

// status N ARGUMENT... runs linger and requires an exit status.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec("linger", args[1:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// dump FILE [COLUMN=TEXT | COLUMN<NUMBER | -COLUMN]... prints a Parquet table, with some rows or without some columns.
func dump(ts *testscript.TestScript, _ bool, args []string) {
	t, err := outputs.ReadData(args[0], []byte(ts.ReadFile(args[0])))
	ts.Check(err)
	var out strings.Builder
	for row := -1; row < t.Columns.Rows(); row++ {
		var cells []string
		wanted := true
		for k, f := range t.Fields {
			cell := f.Name
			if row >= 0 {
				x := t.Columns[k][row]
				cell = strconv.FormatFloat(x, 'g', -1, 64)
				if table.IsNull(x) {
					cell = "null"
				} else if f.Kind == table.Text {
					cell = table.TextOf(x)
				}
				for _, condition := range args[1:] {
					if want, ok := strings.CutPrefix(condition, f.Name+"="); ok {
						wanted = wanted && cell == want
					} else if text, ok := strings.CutPrefix(condition, f.Name+"<"); ok {
						limit, err := strconv.ParseFloat(text, 64)
						ts.Check(err)
						wanted = wanted && x < limit
					}
				}
			}
			if !slices.Contains(args[1:], "-"+f.Name) {
				cells = append(cells, cell)
			}
		}
		if wanted {
			fmt.Fprintln(&out, strings.Join(cells, " "))
		}
	}
	fmt.Fprint(ts.Stdout(), out.String())
}

// damage flip|cut PATTERN spoils the first file that matches.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	files, err := filepath.Glob(ts.MkAbs(args[1]))
	if err != nil || len(files) == 0 {
		ts.Fatalf("nothing matches %s", args[1])
	}
	content := []byte(ts.ReadFile(files[0]))
	if args[0] == "cut" {
		content = content[:len(content)/2]
	} else {
		content[len(content)/2] ^= 1
	}
	ts.Check(os.WriteFile(files[0], content, 0o666))
}

const walk = `
model: polk2012/linear
sweep: {c: [0, 0.5]}
trials: 3000
duration: 1 s
record:
  rates: {values: [r_A, r_B], every: 20 ms}
`

func TestKilledRunResumesToTheSameBytes(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "walk.yaml"), []byte(walk), 0o666); err != nil {
		t.Fatal(err)
	}
	command := func(out string) *exec.Cmd {
		c := exec.Command("linger", "run", "walk.yaml", "--no-figure", "--out", out)
		c.Dir = dir
		return c
	}
	finish := func(out string) []byte {
		if text, err := command(out).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		content, err := os.ReadFile(filepath.Join(dir, out, "walk", "rates.parquet"))
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	started := time.Now()
	want := finish("whole")
	whole := time.Since(started)
	random := rand.New(rand.NewPCG(1, 2))
	hasBegunTrials := func() bool {
		chunks, _ := filepath.Glob(filepath.Join(dir, "killed", ".cache", "*", "*.*"))
		return len(chunks) > 0
	}
	midRun := 0
	for k := range 20 {
		c := command("killed")
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		if k > 0 {
			time.Sleep(time.Duration(random.Float64() * float64(whole) / 3))
		}
		for launched := time.Now(); !hasBegunTrials() && time.Since(launched) < time.Minute; {
			time.Sleep(time.Millisecond)
		}
		_ = c.Process.Kill() // it may have ended already
		killed := c.Wait() != nil
		got, err := os.ReadFile(filepath.Join(dir, "killed", "walk", "rates.parquet"))
		if err == nil && !bytes.Equal(got, want) {
			t.Fatal("a killed run left a table that is not the whole")
		}
		if killed && hasBegunTrials() && err != nil {
			midRun++
		}
	}
	if midRun == 0 {
		t.Error("no kill landed between the first trial and the results")
	}
	if !bytes.Equal(finish("killed"), want) {
		t.Error("the resumed run has other bytes")
	}
}
