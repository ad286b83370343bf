package cli_test

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"linger/experiments"
	"linger/models"
	"linger/runner/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"linger": func() { os.Exit(cli.Main(models.Registry(), experiments.Files())) }})
}

// TestScripts runs the scripts in testdata, which hold a run to what it may do to a user's files and machine.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:       "testdata",
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"mode": mode, "repeat": repeat},
		Condition: func(name string) (bool, error) { return name == "race" && racing, nil },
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
