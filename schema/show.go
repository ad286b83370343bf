package schema

import (
	"io/fs"
	"slices"
	"strings"

	"linger/internal/diag"
)

// Show returns a built-in experiment or model in a form that works from any
// folder. That is its file, unless it names files that lie beside it.
func Show(name string, options Options) ([]byte, error) {
	files := options.Models
	isExperiment := slices.Contains(Names(options.Experiments), name)
	if isExperiment {
		files = options.Experiments
	}
	content, err := fs.ReadFile(files, name+".yaml")
	root := parse(name, content, folder{}, &diag.List{})
	switch {
	case err != nil || root == nil || !refersToFile("", root):
		return content, err
	case !isExperiment:
		l := newLoader(options)
		model := l.model(scalar(name, diag.Pos{}))
		if err := l.Err(); err != nil {
			return nil, err
		}
		return emit(model)
	}
	doc, err := Load(name, options)
	if err != nil {
		return nil, err
	}
	if len(doc.Files) == 0 {
		return doc.YAML, nil
	}
	// Data cannot be printed, so the copy inherits its tables.
	if root.get("extends") != nil || refersToFile("", root.without("tables")) {
		root = parse(name, doc.YAML, folder{}, &diag.List{})
	}
	lines := strings.SplitAfter(root.pos.File.Text, "\n")
	if k := root.find("tables"); k >= 0 {
		end := len(lines)
		if k+1 < len(root.entries) {
			end = root.entries[k+1].key.Pos.Line - 1
		}
		for line := root.entries[k].key.Pos.Line - 1; line < end; line++ {
			if !strings.HasPrefix(lines[line], "#") && strings.TrimSpace(lines[line]) != "" {
				lines[line] = "# " + lines[line]
			}
		}
	}
	return []byte("extends: " + name + " # for its tables, whose files are built in\n" + strings.Join(lines, "")), nil
}

// refersToFile reports whether the value of a key holds a relative path.
func refersToFile(key string, n *node) bool {
	if n.kind == scalarNode {
		mayBeBuiltIn := key == "model" || key == "extends"
		return key == "file" || mayBeBuiltIn && IsPath(n.text)
	}
	return slices.ContainsFunc(n.entries, func(e entry) bool {
		return key == "tables" && e.value.kind == scalarNode || refersToFile(e.key.Text, e.value)
	})
}
