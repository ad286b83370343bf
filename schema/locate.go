package schema

import (
	"fmt"
	"strings"

	"linger/internal/diag"
)

// KeyPath returns the keys that lead to a place in a file, as in stimuli[0].start,
// and the line of the value that the place is in. Both are empty where the file is no YAML.
func KeyPath(pos diag.Pos) (path, line string) {
	if pos.File == nil {
		return "", ""
	}
	reached := func(start diag.Pos) bool {
		return start.Line < pos.Line || start.Line == pos.Line && start.Col <= pos.Col
	}
	n := parse("", []byte(pos.File.Text), folder{}, &diag.List{})
	for n != nil && n.kind != scalarNode {
		var inner *node
		step := ""
		for _, e := range n.entries {
			if reached(e.key.Pos) {
				inner = e.value
				step = "." + e.key.Text
			}
		}
		for k, item := range n.items {
			if reached(item.pos) {
				inner = item
				step = fmt.Sprintf("[%d]", k)
			}
		}
		path += step
		n = inner
		if n != nil && !reached(n.pos) {
			n = nil
		}
	}
	if n != nil {
		for _, statement := range statements(n) {
			if reached(statement.Pos) || line == "" {
				line = strings.TrimSpace(statement.Text)
			}
		}
	}
	return strings.TrimPrefix(path, "."), line
}
