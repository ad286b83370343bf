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

// set applies NAME=VALUE wherever the experiment gives NAME a value. A VALUE
// that is a list or a range sweeps NAME.
func (l *loader) set(root *node, assignment string) *node {
	name, text, _ := strings.Cut(assignment, "=")
	name = strings.TrimSpace(name)
	where := "--set " + name
	if owner, variable, ok := strings.Cut(name, "."); ok && expr.IsName(owner) && expr.IsName(variable) {
		l.Add(diag.Errorf(diag.Pos{}, "cannot read --set %s: %s is not the name of a parameter", assignment, name).
			Hint("to choose where a state variable starts, write initial: {%s: %s_0}, give %[2]s_0 a value under parameters, and set that", name, variable).
			Hint("for any other key, give it a parameter as its value"))
		return root
	}
	if !expr.IsName(name) || strings.TrimSpace(text) == "" {
		l.fail(diag.Pos{}, "write --set NAME=VALUE, such as --set tau=20ms", "cannot read --set %s", assignment)
		return root
	}
	if name == "trials" || name == "seed" {
		where = "--" + name
	}
	value := parse(where, []byte(text), folder{}, &l.List)
	if value == nil {
		return root
	}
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
