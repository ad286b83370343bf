// Package docs_test runs the manual's examples and follows its links.
package docs_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"linger/experiments"
	"linger/internal/needs"
	"linger/models"
	"linger/runner/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"linger": func() { os.Exit(cli.Main(models.Registry(), experiments.Files())) }})
}

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	fileName  = regexp.MustCompile(`^# (\w+\.yaml)\n`)
	link      = regexp.MustCompile(`\]\(([^)#]*)(?:#([^)]*))?\)`)
	argument  = regexp.MustCompile(`"[^"]*"|\S+`)
	notAnchor = regexp.MustCompile(`[^\w -]`)
)

func pages(t *testing.T) map[string]string {
	top, _ := filepath.Glob("*.md")
	deeper, _ := filepath.Glob("*/*.md")
	texts := map[string]string{}
	for _, page := range append(append(top, deeper...), "../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		texts[page] = string(text)
	}
	return texts
}

// TestManual runs each page's examples in order, in one folder. A YAML block that names its file is left to the commands that follow.
func TestManual(t *testing.T) {
	for page, text := range pages(t) {
		t.Run(page, func(t *testing.T) {
			dir := t.TempDir()
			for k, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				t.Run(fmt.Sprint(block[1], k), func(t *testing.T) { runBlock(t, dir, block[1], block[2]) })
			}
		})
	}
}

func runBlock(t *testing.T, dir, language, code string) {
	pythonPackage, err := filepath.Abs("../runner/python")
	if err != nil {
		t.Fatal(err)
	}
	run := func(name string, args ...string) {
		command := exec.Command(name, args...)
		command.Dir = dir
		command.Env = append(os.Environ(), "MPLBACKEND=agg", "PYTHONPATH="+pythonPackage, "LINGER_BINARY=linger")
		if out, err := command.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", command, err, out)
		}
	}
	script := func(program, flag, probe string) {
		if exec.Command(needs.Program(t, program), flag, probe).Run() != nil {
			needs.Missing(t, program+" that can "+probe)
		}
		run(program, flag, code)
	}
	switch language {
	case "yaml":
		name := "example.yaml"
		if named := fileName.FindStringSubmatch(code); named != nil {
			name = named[1]
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(code), 0o666); err != nil {
			t.Fatal(err)
		}
		if name == "example.yaml" {
			run("linger", "run", name)
		}
	case "sh":
		for line := range strings.Lines(code) {
			line, _, _ = strings.Cut(strings.Replace(line, "go run .", "linger", 1), "#")
			if words := argument.FindAllString(line, -1); len(words) > 0 && words[0] == "linger" {
				for k := range words {
					words[k] = strings.Trim(words[k], `"`)
				}
				run("linger", words[1:]...)
			}
		}
	case "python":
		script("python3", "-c", "import duckdb, matplotlib, pandas, pyarrow")
	case "r":
		script("Rscript", "-e", "library(arrow)")
	case "text", "console": // output, and commands that need a cluster or many minutes
	default:
		t.Errorf("no test runs a block of %q", language)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	texts := pages(t)
	for page, text := range texts {
		for _, match := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
			target := page
			if match[1] != "" {
				target = strings.TrimPrefix(filepath.Join(filepath.Dir(page), match[1]), "../docs/")
			}
			_, err := os.Stat(target)
			found := match[2] == ""
			for line := range strings.Lines(texts[target]) {
				anchor := strings.ReplaceAll(strings.TrimSpace(notAnchor.ReplaceAllString(strings.ToLower(line), "")), " ", "-")
				found = found || strings.HasPrefix(line, "#") && anchor == match[2]
			}
			if err != nil || !found {
				t.Errorf("%s: the link %s leads nowhere", page, match[0])
			}
		}
	}
}
