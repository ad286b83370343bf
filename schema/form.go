package schema

import (
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
)

// A decoder turns trees into specs, and collects the mistakes in them.
type decoder struct {
	diag.List
	key spec.Name // the innermost key, for messages
}

func (d *decoder) fail(pos diag.Pos, hint, format string, args ...any) {
	if e := d.Addf(pos, format, args...); hint != "" {
		_ = e.Hint("%s", hint)
	}
}

// expect reports whether n is of a kind, and says what is wanted if it is not.
func (d *decoder) expect(n *node, kind nodeKind, want string) bool {
	switch {
	case n.kind == kind:
		return true
	case n.kind == emptyNode || n.kind == nullNode:
		d.fail(d.key.Pos, "give it "+want, "%s has no value", d.key.Text)
	case n.kind == mapNode && kind == scalarNode && !n.flow:
		d.fail(n.pos, "put quotes around a text that holds a colon", "%s must be %s, not a map", d.key.Text, want)
	default:
		d.fail(n.pos, "", "%s must be %s, not %s", d.key.Text, want, [...]string{"a single value", "a list", "a map"}[n.kind])
	}
	return false
}

// needs reports the keys that a map lacks.
func (d *decoder) needs(n *node, what string, keys ...string) {
	for _, key := range keys {
		if n.get(key) != nil {
			continue
		}
		// A misspelt key has its own message.
		misspelt := slices.ContainsFunc(n.entries, func(e entry) bool {
			_, near := diag.Nearest(e.key.Text, []string{key})
			return near && slices.ContainsFunc(d.Errors, func(err *diag.Error) bool { return err.Pos == e.key.Pos })
		})
		if !misspelt {
			d.Addf(n.pos, "%s needs the key %s", what, key)
		}
	}
}

// oneOf returns which of some rival keys a map has, or "".
func (d *decoder) oneOf(n *node, what string, keys ...string) string {
	found := ""
	for _, e := range n.entries {
		switch {
		case !slices.Contains(keys, e.key.Text) || e.value.kind == nullNode:
		case found == "":
			found = e.key.Text
		default:
			d.Addf(e.key.Pos, "%s cannot have both %s and %s", what, found, e.key.Text)
		}
	}
	return found
}

// refuse reports those of some keys that a map has.
func (d *decoder) refuse(n *node, what string, keys ...string) {
	for _, key := range keys {
		if n.get(key) != nil {
			d.Addf(n.entries[n.find(key)].key.Pos, "%s has no use for %s", what, key)
		}
	}
}

// A shape is a piece of JSON Schema.
type shape map[string]any

// A form is one way to write a T: how to read it, and how to describe it to an editor.
type form[T any] struct {
	read  func(*decoder, *node) T
	shape shape
}

// A key is one key of the map that stands for a T.
type key[T any] struct {
	name, doc string
	shape     shape
	read      func(*decoder, *node, *T)
}

// field is a key whose value goes to one place in a T.
func field[T, V any](name string, f form[V], place func(*T) *V, doc string) key[T] {
	return key[T]{name, doc, f.shape, func(d *decoder, n *node, t *T) { *place(t) = f.read(d, n) }}
}

// elsewhere is a key that is allowed here, and read by other code.
func elsewhere[T any](name string, s shape, doc string) key[T] {
	return key[T]{name, doc, s, func(*decoder, *node, *T) {}}
}

// within makes the keys of a part the keys of the whole.
func within[T, P any](keys []key[P], part func(*T) *P) []key[T] {
	out := make([]key[T], len(keys))
	for k, inner := range keys {
		out[k] = key[T]{inner.name, inner.doc, inner.shape, func(d *decoder, n *node, t *T) { inner.read(d, n, part(t)) }}
	}
	return out
}

func keyNames[T any](keys []key[T]) []string {
	names := make([]string, len(keys))
	for k, key := range keys {
		names[k] = key.name
	}
	return names
}

func orNull(s shape) shape { return shape{"anyOf": []shape{s, {"type": "null"}}} }

// object is a map with fixed keys. finish checks how they go together.
func object[T any](keys []key[T], finish func(*decoder, *node, *T)) form[T] {
	names := keyNames(keys)
	properties := shape{}
	for _, k := range keys {
		s := orNull(k.shape)
		s["description"] = k.doc
		properties[k.name] = s
	}
	read := func(d *decoder, n *node) (t T) {
		if !d.expect(n, mapNode, "a map with keys such as "+strings.Join(names[:min(3, len(names))], ", ")) {
			return t
		}
		outer := d.key
		for _, e := range n.entries {
			switch k := slices.Index(names, e.key.Text); {
			case k < 0:
				d.Add(advise(diag.Errorf(e.key.Pos, "unknown key %s", e.key.Text), e.key.Text, names))
			case e.value.kind != nullNode:
				d.key = e.key
				keys[k].read(d, e.value, &t)
			}
		}
		d.key = outer
		if finish != nil {
			finish(d, n, &t)
		}
		return t
	}
	return form[T]{read, shape{"type": "object", "properties": properties, "additionalProperties": false}}
}

// listOf is a list, or one item alone.
func listOf[T any](item form[T]) form[[]T] {
	return form[[]T]{func(d *decoder, n *node) (all []T) {
		for _, one := range each(n) {
			all = append(all, item.read(d, one))
		}
		return all
	}, shape{"anyOf": []shape{item.shape, {"type": "array", "items": item.shape}}}}
}

// named is a map from names, which check tests, to values of one form.
func named[T any](check func(*decoder, spec.Name), value form[T], name func(*T) *spec.Name) form[[]T] {
	return form[[]T]{func(d *decoder, n *node) (all []T) {
		if !d.expect(n, mapNode, "a map of the form name: value") {
			return nil
		}
		outer := d.key
		for _, e := range n.entries {
			d.key = e.key
			if e.value.kind == nullNode {
				d.fail(e.key.Pos, "null removes what a file, run or case inherits", "there is no %s here to remove", e.key.Text)
				continue
			}
			check(d, e.key)
			t := value.read(d, e.value)
			*name(&t) = e.key
			all = append(all, t)
		}
		d.key = outer
		return all
	}, shape{"type": "object", "additionalProperties": orNull(value.shape)}}
}

// either reads a map in one way, and anything else in another.
func either[T any](asMap, otherwise form[T]) form[T] {
	return form[T]{func(d *decoder, n *node) T {
		if n.kind == mapNode {
			return asMap.read(d, n)
		}
		return otherwise.read(d, n)
	}, shape{"anyOf": []shape{otherwise.shape, asMap.shape}}}
}

// convert reads one form and makes something else of it.
func convert[A, B any](f form[A], to func(A) B) form[B] {
	return form[B]{func(d *decoder, n *node) B { return to(f.read(d, n)) }, f.shape}
}

// maxName bounds a name, which may become the name of a file.
const maxName = 100

func checkName(d *decoder, name spec.Name) {
	if !expr.IsName(name.Text) || len(name.Text) > maxName {
		d.fail(name.Pos, "a name is up to 100 letters, digits and _, starts with no digit, and is not and, or or not", "%q cannot be a name", name.Text)
	}
}

// checkVariable allows x and E.x.
func checkVariable(d *decoder, name spec.Name) {
	if owner, variable, ok := strings.Cut(name.Text, "."); !ok || !expr.IsName(owner) || !expr.IsName(variable) {
		checkName(d, name)
	}
}

var scalarShape = shape{"type": []string{"string", "number", "boolean"}}

var expression = form[spec.Expr]{func(d *decoder, n *node) (whole spec.Expr) {
	if !d.expect(n, scalarNode, "a value or an expression") {
		return whole
	}
	for _, line := range physical(n) {
		whole = join(whole, line)
	}
	if !whole.Given() {
		d.Addf(n.pos, "%s has no value", d.key.Text)
	}
	return whole
}, scalarShape}

var prose = form[string]{func(d *decoder, n *node) string {
	d.expect(n, scalarNode, "a text")
	return strings.TrimSpace(n.text)
}, scalarShape}

var word = form[spec.Name]{func(d *decoder, n *node) spec.Name {
	if d.expect(n, scalarNode, "a name") && n.raw == "" {
		d.Addf(n.pos, "%s has no value", d.key.Text)
	}
	return spec.Name{Text: strings.TrimSpace(n.text), Pos: n.pos}
}, scalarShape}

var identifier = form[spec.Name]{func(d *decoder, n *node) spec.Name {
	name := word.read(d, n)
	if name.Text != "" {
		checkName(d, name)
	}
	return name
}, scalarShape}

func choice(options ...string) form[spec.Name] {
	return form[spec.Name]{func(d *decoder, n *node) spec.Name {
		name := word.read(d, n)
		if name.Text != "" && !slices.Contains(options, name.Text) {
			d.Add(advise(diag.Errorf(n.pos, "%s cannot be %s", d.key.Text, name.Text), name.Text, options))
		}
		return name
	}, shape{"enum": options}}
}

func option(options ...string) form[string] {
	return convert(choice(options...), func(n spec.Name) string { return n.Text })
}

var boolean = form[bool]{func(d *decoder, n *node) bool {
	text := strings.ToLower(n.text)
	yes := text == "true" || text == "yes" || text == "on"
	no := text == "false" || text == "no" || text == "off"
	if d.expect(n, scalarNode, "true or false") && !yes && !no {
		d.Addf(n.pos, "%s must be true or false, not %s", d.key.Text, n.text)
	}
	return yes
}, shape{"type": "boolean"}}

var negated = convert(boolean, func(b bool) bool { return !b })

func count(most int) form[int] {
	return form[int]{func(d *decoder, n *node) int {
		value, err := strconv.Atoi(strings.ReplaceAll(n.text, "_", ""))
		inRange := err == nil && 1 <= value && value <= most
		if d.expect(n, scalarNode, "a whole number") && !inRange {
			d.Addf(n.pos, "%s must be a whole number from 1 to %d, not %s", d.key.Text, most, n.text)
		}
		return value
	}, shape{"type": "integer", "minimum": 1, "maximum": most}}
}

// pair is [low, high].
var pair = form[[]spec.Expr]{func(d *decoder, n *node) []spec.Expr {
	if d.expect(n, listNode, "a list [low, high]") && len(n.items) != 2 {
		d.Addf(n.pos, "%s must have two values, [low, high], not %d", d.key.Text, len(n.items))
	}
	if len(n.items) != 2 {
		return make([]spec.Expr, 2)
	}
	return expressions.read(d, n)
}, shape{"type": "array", "items": scalarShape, "minItems": 2, "maxItems": 2}}

var lines = form[[]spec.Expr]{func(d *decoder, n *node) []spec.Expr {
	for _, item := range each(n) {
		if item.kind == mapNode {
			d.fail(item.pos, "write "+d.key.Text+": | and then one a line, with no colons", "%s must be lines of text, not a map", d.key.Text)
		} else {
			d.expect(item, scalarNode, "lines of text")
		}
	}
	return statements(n)
}, expressions.shape}

func bindingsOf(check func(*decoder, spec.Name)) form[[]spec.Binding] {
	value := convert(expression, func(e spec.Expr) spec.Binding { return spec.Binding{Value: e} })
	return named(check, value, func(b *spec.Binding) *spec.Name { return &b.Name })
}

var (
	expressions = listOf(expression)
	identifiers = listOf(identifier)
	bindings    = bindingsOf(checkName)
	variables   = bindingsOf(checkVariable)
)
