package schema

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"gopkg.in/yaml.v3"

	"linger/internal/diag"
	"linger/internal/spec"
)

type nodeKind uint8

const (
	scalarNode nodeKind = iota
	listNode
	mapNode
	nullNode  // the word null, which removes
	emptyNode // a key with nothing after it
)

// A node is a YAML value with its aliases and merge keys applied. Trees share
// nodes, so a node is never changed once it is built.
type node struct {
	kind    nodeKind
	pos     diag.Pos
	items   []*node
	entries []entry
	flow    bool // written in { } or [ ]

	// text is a scalar as YAML reads it. raw is the same as it stands in the
	// file, with its line breaks and indentation, so positions in it are exact.
	text, raw string
	escaped   bool   // its line breaks are written as \n
	folder    folder // where a path in it starts

	// A model that is whole replaces the one that it overrides. model is the
	// name or path that it came by.
	whole bool
	model spec.Name
}

type entry struct {
	key   spec.Name
	value *node
}

func (n *node) find(key string) int {
	if n == nil {
		return -1
	}
	return slices.IndexFunc(n.entries, func(e entry) bool { return e.key.Text == key })
}

// get returns the value of a key, or nil if it is absent or null.
func (n *node) get(key string) *node {
	if k := n.find(key); k >= 0 && n.entries[k].value.kind != nullNode {
		return n.entries[k].value
	}
	return nil
}

func (n *node) is(kind nodeKind) bool { return n != nil && n.kind == kind }

// with returns a map like n in which key has a value.
func (n *node) with(key string, value *node) *node {
	out := node{kind: mapNode, pos: value.pos}
	if n.is(mapNode) {
		out = *n
		out.entries = slices.Clone(n.entries)
	}
	if k := out.find(key); k >= 0 {
		out.entries[k].value = value
	} else {
		out.entries = append(out.entries, entry{spec.Name{Text: key, Pos: value.pos}, value})
	}
	return &out
}

// filter returns a map like n with only the keys that keep accepts.
func (n *node) filter(keep func(key string) bool) *node {
	out := *n
	out.entries = slices.DeleteFunc(slices.Clone(n.entries), func(e entry) bool { return !keep(e.key.Text) })
	return &out
}

func (n *node) without(keys ...string) *node {
	return n.filter(func(key string) bool { return !slices.Contains(keys, key) })
}

// edit returns n with each value at the end of a path replaced by what change
// makes of it. In a path, * is every key.
func (n *node) edit(path []string, change func(*node) *node) *node {
	if len(path) == 0 {
		return change(n)
	}
	if n.kind != mapNode {
		return n
	}
	out := *n
	out.entries = slices.Clone(n.entries)
	for k, e := range out.entries {
		if path[0] == "*" || path[0] == e.key.Text {
			out.entries[k].value = e.value.edit(path[1:], change)
		}
	}
	return &out
}

func scalar(text string, pos diag.Pos) *node { return &node{text: text, raw: text, pos: pos} }

// Limits on a file's tree. The deepest key of the format is a dozen levels
// down, and a file of the largest size holds half a million values.
const (
	maxDepth = 50
	maxNodes = 600_000
)

// A builder makes the tree of one file.
type builder struct {
	file   *diag.File
	folder folder
	lines  [][]rune
	errs   *diag.List

	anchors map[*yaml.Node]anchored
	count   int // of values, with aliases expanded
	broken  bool
}

type anchored struct {
	node  *node
	count int
}

// parse returns the tree of a file, or nil after an error that leaves none.
func parse(name string, content []byte, at folder, errs *diag.List) *node {
	file, err := decodeText(name, content)
	if errs.Add(err) {
		return nil
	}
	found, err := documents(file.Text)
	if err != nil {
		errs.Add(syntaxError(file, err))
		return nil
	}
	b := builder{file: file, folder: at, errs: errs, anchors: map[*yaml.Node]anchored{}}
	switch {
	case len(found) == 0:
		errs.Addf(diag.Pos{File: file, Line: 1}, "this file is empty")
		return nil
	case len(found) > 1:
		errs.Add(diag.Errorf(b.pos(found[1]), "a second YAML document starts here").Hint("remove the line ---, or give each experiment a file"))
		return nil
	}
	for line := range strings.Lines(file.Text) {
		b.lines = append(b.lines, []rune(line))
	}
	if root := b.build(found[0], 0); !b.broken {
		return root
	}
	return nil
}

func (b *builder) pos(y *yaml.Node) diag.Pos {
	return diag.Pos{File: b.file, Line: y.Line, Col: y.Column}
}

func (b *builder) giveUp(y *yaml.Node, format string, args ...any) *node {
	if !b.broken {
		b.errs.Addf(b.pos(y), format, args...)
	}
	b.broken = true
	return &node{kind: nullNode}
}

// hasEscapedBreak reports whether a quoted text writes a line break as \n.
func (b *builder) hasEscapedBreak(y *yaml.Node) bool {
	if y.Style&yaml.DoubleQuotedStyle == 0 || y.Line > len(b.lines) {
		return false
	}
	return strings.Contains(y.Value, "\n") && strings.Contains(string(b.lines[y.Line-1]), `\n`)
}

func (b *builder) build(y *yaml.Node, depth int) *node {
	before := b.count
	b.count += 1 + len(y.Value)/16 // a long text costs more to read
	n := &node{pos: b.pos(y), flow: y.Style&yaml.FlowStyle != 0}
	n.escaped = b.hasEscapedBreak(y)
	switch {
	case depth > maxDepth:
		return b.giveUp(y, "this is nested more than %d deep", maxDepth)
	case y.Kind == yaml.AliasNode:
		target, ok := b.anchors[y.Alias]
		if !ok {
			return b.giveUp(y, "the alias *%s must come after the end of the value that it stands for", y.Value)
		}
		b.count += target.count
		if b.count > maxNodes {
			return b.giveUp(y, "aliases expand this file past the limit of %d values", maxNodes)
		}
		return target.node
	case y.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(y.Tag, "!!"):
		return b.giveUp(y, "YAML reads %s as a tag, which has no meaning here; for negation write not", y.Tag)
	case y.Kind == yaml.MappingNode:
		b.mapping(y, n, depth)
	case y.Kind == yaml.SequenceNode:
		b.list(y, n, depth)
	case isEmpty(y):
		n.kind = emptyNode
	case y.ShortTag() == "!!null":
		n.kind = nullNode
	default:
		n.text = y.Value
		n.folder = b.folder
		n.raw, n.pos = b.locate(y)
	}
	if y.Anchor != "" {
		b.anchors[y] = anchored{n, b.count - before}
	}
	return n
}

func isEmpty(y *yaml.Node) bool { return isPlain(y) && y.Value == "" }
func isPlain(y *yaml.Node) bool { return y.Kind == yaml.ScalarNode && y.Style == 0 }

// locate finds a scalar's text in the file. Where escapes make the two differ,
// it returns the text as YAML reads it.
func (b *builder) locate(y *yaml.Node) (string, diag.Pos) {
	pos := b.pos(y)
	switch {
	case y.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0:
		pos.Line++
		pos.Col = 1
	case y.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0:
		pos.Col++
	}
	if y.Anchor != "" && pos.Line == y.Line {
		pos.Col += len(y.Anchor) + 2
	}
	var raw []rune
	start, line, col := pos, pos.Line-1, pos.Col-1
	for _, want := range y.Value {
		for !unicode.IsSpace(want) {
			for line < len(b.lines) && col >= len(b.lines[line]) {
				line, col = line+1, 0
			}
			if line >= len(b.lines) || b.lines[line][col] != want && !unicode.IsSpace(b.lines[line][col]) {
				return strings.TrimSpace(y.Value), start
			}
			r := b.lines[line][col]
			col++
			if raw == nil && r == want {
				start.Line = line + 1
				start.Col = col
			}
			if raw != nil || r == want {
				raw = append(raw, r)
			}
			if r == want {
				break
			}
		}
	}
	return string(raw), start
}

func unclosed(text string) bool { return strings.Count(text, "(") > strings.Count(text, ")") }

// rejoin undoes YAML's splitting of f(x, y) inside { } or [ ]. rest follows
// first; in a map each piece is a key with no value, so stride is 2. It returns
// the whole value and how much of rest that took.
func rejoin(first *yaml.Node, rest []*yaml.Node, stride int) (*yaml.Node, int) {
	const maxPieces = 200
	if !isPlain(first) || !unclosed(first.Value) {
		return first, 0
	}
	whole := *first
	for k := 0; k < min(len(rest), maxPieces); k += stride {
		isBare := rest[k].Kind == yaml.ScalarNode && rest[k].Style == 0
		hasValue := stride == 2 && !isEmpty(rest[k+1])
		if !isBare || hasValue {
			break
		}
		whole.Value += ", " + rest[k].Value
		if !unclosed(whole.Value) {
			return &whole, k + stride
		}
	}
	return first, 0
}

// around returns the first character of a plain scalar, and the two before it on its line.
func (b *builder) around(y *yaml.Node) string {
	if !isPlain(y) || y.Column < 3 {
		return ""
	}
	if y.Line > len(b.lines) || y.Column > len(b.lines[y.Line-1]) {
		return ""
	}
	return string(b.lines[y.Line-1][y.Column-3 : y.Column])
}

var digitsAroundComma = regexp.MustCompile(`^\d,\d$`)

// splitNumber reports whether y follows a comma that has a digit on each side.
func (b *builder) splitNumber(y *yaml.Node) bool { return digitsAroundComma.MatchString(b.around(y)) }

func (b *builder) commaError(y *yaml.Node) {
	pos := b.pos(y)
	pos.Col--
	b.errs.Add(diag.Errorf(pos, "this comma splits a number in two").
		Hint("write decimals with a point (0.5), thousands as 10000 or 10_000, and a space after a comma between values"))
}

func (b *builder) list(y *yaml.Node, n *node, depth int) {
	n.kind = listNode
	var tight []*yaml.Node
	spaced := false
	for k := 0; k < len(y.Content); k++ {
		item, taken := y.Content[k], 0
		if n.flow {
			item, taken = rejoin(item, y.Content[k+1:], 1)
		}
		k += taken
		if n.flow && b.splitNumber(item) {
			tight = append(tight, item)
		}
		spaced = spaced || strings.HasPrefix(b.around(item), ", ")
		n.items = append(n.items, b.build(item, depth+1))
	}
	// [1,2,3] is three values, but [0,5, 1,5] mixes two kinds of comma, and no one writes 000.
	for _, item := range tight {
		leadingZero := len(item.Value) > 1 && item.Value[0] == '0' && unicode.IsDigit(rune(item.Value[1]))
		if spaced || leadingZero {
			b.commaError(item)
			return
		}
	}
}

func (b *builder) mapping(y *yaml.Node, n *node, depth int) {
	n.kind = mapNode
	own := map[string]diag.Pos{}
	var all []entry
	for k := 0; k+1 < len(y.Content); k += 2 {
		key, value, taken := y.Content[k], y.Content[k+1], 0
		if n.flow {
			value, taken = rejoin(value, y.Content[k+2:], 2)
		}
		k += taken
		name := spec.Name{Text: key.Value, Pos: b.pos(key)}
		if key.Anchor != "" {
			b.build(key, depth+1)
		}
		if key.Kind == yaml.AliasNode {
			key = key.Alias
			name.Text = key.Value
		}
		built := b.build(value, depth+1)
		switch first, repeated := own[name.Text]; {
		case key.Kind != yaml.ScalarNode:
			b.errs.Addf(name.Pos, "a key must be a plain name")
		case n.flow && isEmpty(value) && b.splitNumber(key):
			b.commaError(key)
		case n.flow && isEmpty(value) && strings.Contains(name.Text, ":"):
			b.errs.Addf(name.Pos, "the colon in %s needs a space after it", name.Text)
		case key.ShortTag() == "!!merge":
			all = append(all, b.merged(built, name.Pos)...)
		case repeated:
			b.errs.Add(diag.Errorf(name.Pos, "the key %s is repeated", name.Text).Note("it first stands at %s", first))
		default:
			own[name.Text] = name.Pos
			all = append(all, entry{name, built})
		}
	}
	// A map's own keys win over merged ones, and an earlier merge over a later one.
	seen := map[string]bool{}
	for _, e := range all {
		if pos, isOwn := own[e.key.Text]; !seen[e.key.Text] && (!isOwn || pos == e.key.Pos) {
			seen[e.key.Text] = true
			n.entries = append(n.entries, e)
		}
	}
}

// merged returns the entries that << brings in.
func (b *builder) merged(from *node, pos diag.Pos) (entries []entry) {
	for _, source := range each(from) {
		if source.kind != mapNode && !b.broken {
			b.errs.Addf(pos, "<< merges a map, or a list of maps")
		}
		entries = append(entries, source.entries...)
	}
	return entries
}

// each returns the items of a list, or else the one value.
func each(n *node) []*node {
	if n.kind == listNode {
		return n.items
	}
	return []*node{n}
}
