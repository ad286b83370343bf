// Package layout_test holds the project to docs/architecture.md.
package layout_test

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const root = "../.."

type goPackage struct {
	path, dir      string
	files, imports []string
	tested         bool
}

func packages(t *testing.T) []goPackage {
	t.Helper()
	const format = `{{.ImportPath}}|{{.Dir}}|{{join .GoFiles " "}}|{{join .Imports " "}}|{{join .TestGoFiles ""}}{{join .XTestGoFiles ""}}`
	list := exec.Command("go", "list", "-f", format, "./...")
	list.Dir = root
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	var all []goPackage
	for line := range strings.Lines(string(out)) {
		parts := strings.Split(strings.TrimSpace(line), "|")
		// A package that serves tests alone may import what tests may.
		if !strings.HasSuffix(parts[0], "test") {
			all = append(all, goPackage{parts[0], parts[1], strings.Fields(parts[2]), strings.Fields(parts[3]), parts[4] != ""})
		}
	}
	return all
}

// layerOf returns the top-level folder of one of our packages, or the name of a library that only some may import.
func layerOf(importPath string) string {
	for _, library := range []string{"gopkg.in/yaml", "github.com/apache/arrow", "gonum.org/v1/plot"} {
		if strings.HasPrefix(importPath, library) {
			return library
		}
	}
	if rest, ours := strings.CutPrefix(importPath, "linger/"); ours {
		return strings.Split(rest, "/")[0]
	}
	return ""
}

func TestImportsGoOneWay(t *testing.T) {
	may := map[string][]string{
		"schema":   {"internal", "gopkg.in/yaml"},
		"registry": {"internal"},
		"models":   {"internal", "registry"},
		"outputs":  {"internal", "github.com/apache/arrow", "gonum.org/v1/plot"},
		"runner":   {"internal", "schema", "registry", "outputs"},
	}
	for _, p := range packages(t) {
		for _, imported := range p.imports {
			from, to := layerOf(p.path), layerOf(imported)
			crosses := from != "" && to != "" && from != to
			if imported == "C" || crosses && !slices.Contains(may[from], to) {
				t.Errorf("%s may not import %s", p.path, imported)
			}
		}
	}
}

// phases lists the packages that a model goes through, in order.
var phases = []string{
	"linger/internal/spec", "linger/models/internal/check", "linger/models/internal/ir",
	"linger/models/internal/setup", "linger/models/internal/step", "linger/models/internal/observe",
}

func TestPhasesKeepApart(t *testing.T) {
	may := map[string][]string{
		"check":   {"spec", "ir"},
		"setup":   {"ir"},
		"step":    {"ir", "setup"},
		"observe": {"ir", "setup", "step"},
	}
	found := 0
	for _, p := range packages(t) {
		if !slices.Contains(phases, p.path) {
			continue
		}
		found++
		for _, imported := range p.imports {
			if slices.Contains(phases, imported) && !slices.Contains(may[path.Base(p.path)], path.Base(imported)) {
				t.Errorf("%s may not import %s", p.path, imported)
			}
		}
	}
	if found != len(phases) {
		t.Errorf("found %d of the %d phases", found, len(phases))
	}
}

// embedded lists the packages whose types a file's structs embed.
func embedded(t *testing.T, file string) (names []string) {
	t.Helper()
	syntax, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	for node := range ast.Preorder(syntax) {
		structure, ok := node.(*ast.StructType)
		if !ok {
			continue
		}
		for _, field := range structure.Fields.List {
			typ := field.Type
			if pointer, ok := typ.(*ast.StarExpr); ok {
				typ = pointer.X
			}
			if selector, ok := typ.(*ast.SelectorExpr); ok && field.Names == nil {
				names = append(names, selector.X.(*ast.Ident).Name)
			}
		}
	}
	return names
}

func TestNoTypeOfTheEngineEmbedsOneOfAnotherPhase(t *testing.T) {
	for _, p := range packages(t) {
		if !strings.HasPrefix(p.path, "linger/models/") {
			continue
		}
		for _, file := range p.files {
			for _, name := range embedded(t, filepath.Join(p.dir, file)) {
				if slices.ContainsFunc(phases, func(phase string) bool { return path.Base(phase) == name }) {
					t.Errorf("a type in %s/%s embeds one of package %s", p.path, file, name)
				}
			}
		}
	}
}

func TestPackagesAreSmallAndTested(t *testing.T) {
	const (
		mostLines     = 3500 // beyond them a package is likely to do several jobs
		untestedLines = 100
	)
	// The first two are declarations, and the last only times other programs.
	untested := []string{"linger/internal/sim", "linger/internal/spec", "linger/runner/bench"}
	for _, p := range packages(t) {
		lines := 0
		for _, file := range p.files {
			text, err := os.ReadFile(filepath.Join(p.dir, file))
			if err != nil {
				t.Fatal(err)
			}
			lines += bytes.Count(text, []byte("\n"))
		}
		if lines > mostLines {
			t.Errorf("%s has %d lines", p.path, lines)
		}
		if lines > untestedLines && !p.tested && !slices.Contains(untested, p.path) {
			t.Errorf("%s has no test", p.path)
		}
	}
}
