package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestImportsGoOneWay(t *testing.T) {
	may := map[string][]string{
		"internal":    {},
		"experiments": {},
		"schema":      {"internal", "gopkg.in/yaml"},
		"registry":    {"internal"},
		"models":      {"internal", "registry"},
		"outputs":     {"internal", "github.com/apache/arrow", "gonum.org/v1/plot"},
		"runner":      {"internal", "schema", "registry", "outputs"},
	}
	layer := func(path string) string {
		for _, library := range []string{"gopkg.in/yaml", "github.com/apache/arrow", "gonum.org/v1/plot"} {
			if strings.HasPrefix(path, library) {
				return library
			}
		}
		if rest, ours := strings.CutPrefix(path, "linger/"); ours {
			return strings.Split(rest, "/")[0]
		}
		return ""
	}
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		for _, path := range paths[1:] {
			if from, to := layer(paths[0]), layer(path); from != "" && to != "" && from != to && !slices.Contains(may[from], to) || path == "C" {
				t.Errorf("%s may not import %s", paths[0], path)
			}
		}
	}
}
