package schema

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// emit writes a resolved tree as a file that needs no other.
func emit(root *node) ([]byte, error) {
	// Below the top level, a whole model must say that it does not merge.
	for _, path := range protocolPaths[1:] {
		root = root.edit(append(slices.Clip(path), "model"), func(n *node) *node {
			if n.whole {
				return n.with("extends", &node{kind: nullNode})
			}
			return n
		})
	}
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	y, _ := toYAML(root, "")
	y.Style = 0
	err := errors.Join(encoder.Encode(y), encoder.Close())
	return out.Bytes(), err
}

// toYAML converts the value of a key, and reports whether it fits on a line.
func toYAML(n *node, key string) (y *yaml.Node, short bool) {
	y = &yaml.Node{Kind: yaml.ScalarNode}
	short = true
	add := func(child *node, key string) {
		inner, fits := toYAML(child, key)
		y.Content = append(y.Content, inner)
		short = short && fits
	}
	switch {
	case n.kind == nullNode:
		y.Value = "null"
	case n.kind == mapNode || n.kind == emptyNode:
		y.Kind = yaml.MappingNode
		for _, e := range n.entries {
			add(scalar(e.key.Text, e.key.Pos), "")
			add(e.value, e.key.Text)
		}
	case slices.Contains(statementKeys, key) && (n.kind == listNode && len(n.items) > 0 && !n.flow || strings.Contains(n.raw, "\n")):
		for _, line := range statements(n) {
			y.Value += strings.Join(strings.Fields(line.Text), " ") + "\n"
		}
		y.Style = yaml.LiteralStyle
		short = false
	case n.kind == listNode:
		y.Kind = yaml.SequenceNode
		for _, item := range n.items {
			add(item, "")
		}
	default:
		y.Value = strings.TrimSpace(n.text)
		short = !strings.Contains(y.Value, "\n")
		if y.ShortTag() == "!!null" || y.Value == "<<" {
			y.Style = yaml.DoubleQuotedStyle
		}
	}
	if n.flow && short {
		y.Style = yaml.FlowStyle
	}
	return y, short
}
