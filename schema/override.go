package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
)

// settable are the keys that an override sets, where any other name is a parameter's.
var settable = []string{"duration", "dt", "method", "tolerance", "trials", "seed", "network_seed"}

// An assignment is NAME=VALUE, or RUN.NAME=VALUE.
type assignment struct {
	run, name string
	flag      string // as messages call it
	value     *node
}

// assignAll applies those for all runs, and then those for one.
func (l *loader) assignAll(root *node) *node {
	var ofRuns []assignment
	for _, written := range l.Set {
		switch s := l.assignment(root, written); {
		case s.value == nil:
		case s.run == "":
			root = l.set(root, s)
		default:
			ofRuns = append(ofRuns, s)
		}
	}
	for _, s := range ofRuns {
		root = l.setInRun(root, s)
	}
	return root
}

// assignment reads one. After an error it has no value.
func (l *loader) assignment(root *node, written string) assignment {
	name, text, _ := strings.Cut(written, "=")
	name = strings.TrimSpace(name)
	s := assignment{name: name, flag: "--set " + name}
	if owner, member, ok := strings.Cut(name, "."); ok && expr.IsName(owner) && expr.IsName(member) {
		if root.get("runs").get(owner) == nil {
			l.Add(noSuchRun(root, written, owner, member))
			return s
		}
		s.run = owner
		s.name = member
	}
	if !expr.IsName(s.name) || strings.TrimSpace(text) == "" {
		l.fail(diag.Pos{}, "write --set NAME=VALUE, such as --set tau=20ms", "cannot read --set %s", written)
		return s
	}
	if name == "trials" || name == "seed" {
		s.flag = "--" + name
	}
	s.value = parse(s.flag, []byte(text), folder{}, &l.List)
	return s
}

func noSuchRun(root *node, written, owner, member string) error {
	err := diag.Errorf(diag.Pos{}, "cannot read --set %s: %s.%s is not the name of a parameter, and %[2]s is no run", written, owner, member)
	var runs []string
	for _, run := range entriesOf(root.get("runs")) {
		runs = append(runs, run.key.Text)
	}
	return err.Suggest(owner, runs).
		Hint("to choose where a state variable starts, write initial: {%s.%s: %[2]s_0}, give %[2]s_0 a value under parameters, and set that", owner, member).
		Hint("for any other key, give it a parameter as its value")
}

// setInRun applies an assignment to what a run would be on its own, and writes the change into the run.
func (l *loader) setInRun(root *node, s assignment) *node {
	return root.edit([]string{"runs", s.run}, func(run *node) *node {
		if run.kind == emptyNode {
			run = &node{kind: mapNode, pos: run.pos}
		}
		if run.kind != mapNode {
			return run
		}
		top := root.without("runs")
		before := merge(top, run)
		return amend(run, top, before, l.set(before, s))
	})
}

// amend changes a map of overrides, so that over base it gives after in place of before.
func amend(over, base, before, after *node) *node {
	if over == nil || over.kind != mapNode {
		removed := over != nil
		over = &node{kind: mapNode, pos: after.pos}
		for _, e := range entriesOf(base) {
			if removed {
				over.entries = append(over.entries, entry{e.key, &node{kind: nullNode, pos: e.key.Pos}})
			}
		}
	}
	for _, e := range entriesOf(before) {
		if after.find(e.key.Text) < 0 {
			over = over.with(e.key.Text, &node{kind: nullNode, pos: e.key.Pos})
		}
	}
	for _, e := range after.entries {
		key := e.key.Text
		switch {
		case same(before.get(key), after.get(key)):
		case e.value.kind == mapNode:
			var own *node
			if k := over.find(key); k >= 0 {
				own = over.entries[k].value
			}
			over = over.with(key, amend(own, base.get(key), before.get(key), e.value))
		default:
			over = over.with(key, e.value)
		}
	}
	return over
}

// same reports whether two trees have the very same leaves.
func same(a, b *node) bool {
	return a == b || a.is(mapNode) && b.is(mapNode) &&
		slices.EqualFunc(a.entries, b.entries, func(x, y entry) bool { return x.key.Text == y.key.Text && same(x.value, y.value) })
}

// set gives a name a value wherever the experiment has one for it. A list or a range sweeps it.
func (l *loader) set(root *node, s assignment) *node {
	name, value, where := s.name, s.value, s.flag
	pinned := 0
	root = root.edit([]string{"runs", "*"}, func(run *node) *node {
		if run.get("sweep").get(name) != nil {
			pinned++
		}
		return l.pin(run, name, value)
	})
	runs := root.get("runs")
	swept := root.get("sweep").get(name) != nil
	root = l.pin(root, name, value)
	l.noteOverridden(root, name, value, where)
	becomesParameter := value.kind == scalarNode && !swept && !l.choseCase
	// What runs and cases say of the name gives way.
	for _, path := range protocolPaths {
		root = root.edit(path, func(n *node) *node {
			if slices.Contains(settable, name) {
				return n.without(name)
			}
			n = n.edit([]string{"draws"}, func(draws *node) *node { return draws.without(name) })
			if len(path) == 0 {
				return n
			}
			return n.edit([]string{"parameters"}, func(p *node) *node {
				if p.kind == nullNode && becomesParameter {
					l.fail(p.pos, "remove them one by one, with name: null", "this removes all parameters, also that of %s", where)
				}
				return p.without(name)
			})
		})
	}
	everyRunSweeps := pinned > 0 && pinned == len(runs.entries)
	switch {
	case swept || everyRunSweeps || l.choseCase:
		l.choseCase = false
		return root
	case value.kind != scalarNode:
		return root.with("sweep", root.get("sweep").with(name, value))
	case slices.Contains(settable, name):
		return root.with(name, value)
	}
	over := &node{kind: mapNode, pos: value.pos, entries: []entry{{spec.Name{Text: name, Pos: value.pos}, value}}}
	return root.with("parameters", merge(root.get("parameters"), over, "parameters"))
}

// noteOverridden tells of the runs and cases that give a name a value of their
// own, since what set them apart is lost.
func (l *loader) noteOverridden(root *node, name string, value *node, flag string) {
	var lost []string
	look := func(over *node, what string) {
		own := ownValue(over, name)
		if own.is(scalarNode) && own.text != value.text {
			lost = append(lost, fmt.Sprintf("%s (%s: %s)", what, name, strings.TrimSpace(own.text)))
		}
	}
	lookInCases := func(run *node) {
		for _, axis := range entriesOf(run.get("sweep")) {
			for _, c := range entriesOf(axis.value.get("cases")) {
				look(c.value, "case "+c.key.Text)
			}
		}
	}
	lookInCases(root)
	for _, run := range entriesOf(root.get("runs")) {
		look(run.value, "run "+run.key.Text)
		lookInCases(run.value)
	}
	const maxListed = 5
	if len(lost) > maxListed {
		lost = append(lost[:maxListed], fmt.Sprintf("and %d more", len(lost)-maxListed))
	}
	if len(lost) > 0 {
		l.notes = append(l.notes, fmt.Sprintf("%s also overrides the value in %s", flag, strings.Join(lost, ", ")))
	}
}

// ownValue returns what a run or a case says of a name that --set can set, or nil.
func ownValue(over *node, name string) *node {
	places := []*node{over.get("parameters"), over.get("draws")}
	if slices.Contains(settable, name) {
		places = []*node{over}
	}
	// A model that comes by its name brings defaults, which nobody pinned.
	if model := over.get("model"); model != nil && model.model.Text == "" {
		places = append(places, model.get("parameters"), model.filter(func(key string) bool { return slices.Contains(settable, key) }))
	}
	for _, place := range places {
		if own := place.get(name); own != nil {
			return cmp.Or(own.get("value"), own)
		}
	}
	return nil
}

func entriesOf(n *node) []entry {
	if n == nil {
		return nil
	}
	return n.entries
}

// pin narrows the axis of that name, if the run has one.
func (l *loader) pin(run *node, name string, value *node) *node {
	return run.edit([]string{"sweep", name}, func(axis *node) *node {
		cases := axis.get("cases")
		if cases == nil {
			return value
		}
		var all, chosen []string
		for _, e := range cases.entries {
			all = append(all, e.key.Text)
		}
		for _, item := range each(value) {
			chosen = append(chosen, item.text)
			if !slices.Contains(all, item.text) {
				l.Add(diag.Errorf(item.pos, "%s has no case %s", name, item.text).Suggest(item.text, all))
				return axis
			}
		}
		l.choseCase = true
		return axis.with("cases", cases.filter(func(key string) bool { return slices.Contains(chosen, key) }))
	})
}
