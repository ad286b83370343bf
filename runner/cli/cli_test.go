package cli_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"linger/experiments"
	"linger/internal/kernel"
	"linger/internal/table"
	"linger/models"
	"linger/outputs"
	"linger/runner/cli"
	"linger/runner/internal/execute"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"linger": func() {
		if leg, err := time.ParseDuration(os.Getenv("LEG_TIME")); err == nil {
			execute.LegTime = leg
		}
		os.Exit(cli.Main(models.Registry(), experiments.Files()))
	}})
}

// TestScripts runs the scripts in testdata, each of which holds the command line to one promise.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "dump": dump, "damage": damage, "mode": mode, "repeat": repeat,
		},
		// A condition is race, or a back end.
		Condition: func(name string) (bool, error) {
			return name == "race" && racing || slices.Contains(kernel.Available(), kernel.Backend(name)), nil
		},
	})
}

// mode OCTAL FILE requires a file's permissions.
func mode(ts *testscript.TestScript, _ bool, args []string) {
	info, err := os.Stat(ts.MkAbs(args[1]))
	ts.Check(err)
	if got := fmt.Sprintf("%o", info.Mode().Perm()); got != args[0] {
		ts.Fatalf("%s has the mode %s", args[1], got)
	}
}

// repeat N FILE LINE adds a line to a file N times, with the count in place of each @ in either.
func repeat(ts *testscript.TestScript, _ bool, args []string) {
	times, err := strconv.Atoi(args[0])
	ts.Check(err)
	for k := range times {
		numbered := strings.NewReplacer("@", strconv.Itoa(k))
		file, err := os.OpenFile(ts.MkAbs(numbered.Replace(args[1])), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
		ts.Check(err)
		_, err = fmt.Fprintln(file, numbered.Replace(args[2]))
		ts.Check(err)
		ts.Check(file.Close())
	}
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
