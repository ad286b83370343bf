package xpp

import (
	"strings"

	"linger/internal/diag"
)

type kind uint8

const (
	parameter kind = iota
	constant       // a number
	derived        // from parameters
	wiener
	variable
	formula
	function
	auxiliary
)

// A symbol is something that a file declares.
type symbol struct {
	kind      kind
	name      string // as it is first spelt
	pos       diag.Pos
	order     int      // among all symbols
	comments  []string // from above it
	remark    string   // for the end of its line
	value     float64  // of a parameter or a number
	arguments []string
	body      *node
	initial   *node // of a variable, and of a parameter that a flag sets
	history   *node // of a variable, before 0

	accidental bool // declared by a word of a comment
	bound      bool
	read       bool
	delayed    bool
	assigned   bool // by a flag
	counts     bool // in the bounds of a sum, or in a shift
}

// A flag makes assignments when its condition crosses 0.
type flag struct {
	pos         diag.Pos
	comments    []string
	direction   int
	condition   *node
	assignments []assignment
	// A flag fires only from strictly the other side of 0. Where that takes more than
	// a condition can say, a variable remembers it, which starts as ready.
	remembers, ready bool
}

type assignment struct {
	pos     diag.Pos
	name    string
	target  *symbol
	value   *node
	history *node // of an initial value
	remark  string
	ofArray bool
}

// A model is all that a file says.
type model struct {
	pos      diag.Pos
	symbols  []*symbol
	names    map[string]*symbol // in lower case, without the auxiliaries
	flags    []*flag
	initials []assignment
	only     []assignment
	options  options
	heading  []string // the comments above the first statement
	pending  []string // those that no symbol has taken
	columns  []*symbol
	nodes    int // that binding has made
}

func (m *model) find(name string) *symbol { return m.names[strings.ToLower(name)] }

func (m *model) all(k kind) []*symbol {
	var some []*symbol
	for _, s := range m.symbols {
		if s.kind == k {
			some = append(some, s)
		}
	}
	return some
}

// A reach follows a formula into the bodies of the symbols that it reads.
type reach struct {
	found   func(*node) bool
	through func(*symbol) bool
	known   map[*symbol]*node
}

// reaching looks for a node in formulas, and in all definitions that they read.
func reaching(found func(*node) bool) reach {
	defines := func(s *symbol) bool { return s.kind == function || s.kind == formula || s.kind == derived }
	return reach{found, defines, map[*symbol]*node{}}
}

// within looks for a node in formulas, and in the functions that they call.
func within(found func(*node) bool) reach {
	return reach{found, func(s *symbol) bool { return s.kind == function }, map[*symbol]*node{}}
}

// from returns the first node that is found, or nil.
func (r reach) from(n *node) *node {
	if r.found(n) {
		return n
	}
	for _, operand := range n.operands {
		if hit := r.from(operand); hit != nil {
			return hit
		}
	}
	if n.symbol == nil || !r.through(n.symbol) {
		return nil
	}
	if _, seen := r.known[n.symbol]; !seen {
		r.known[n.symbol] = nil
		r.known[n.symbol] = r.from(n.symbol.body)
	}
	return r.known[n.symbol]
}

func (n *node) is(k kind) bool { return n.symbol != nil && n.symbol.kind == k }

func draws(n *node) bool { return n.calls("ran", "normal") }

// changes reports whether a node's own value can change during a run.
func changes(n *node) bool {
	return n.form == clock || draws(n) || n.is(variable) || n.is(wiener) || n.symbol != nil && n.symbol.assigned
}
