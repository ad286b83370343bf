package xpp

import "slices"

// vet refuses what XPPAUT would compute from stale values, or linger could not express.
func (m *model) vet() error {
	for _, rule := range []func(*symbol) error{m.vetRecursion, m.vetOrder, m.vetDraws, m.vetDelays, m.vetStart} {
		for _, s := range m.symbols {
			if s.body == nil {
				continue
			}
			if err := rule(s); err != nil {
				return err
			}
		}
	}
	for _, f := range m.flags {
		if err := m.vetFlag(f); err != nil {
			return err
		}
		if f.direction == 0 {
			if err := fireAtStart(f); err != nil {
				return err
			}
		}
	}
	m.flags = slices.DeleteFunc(m.flags, func(f *flag) bool { return f.direction == 0 })
	return m.vetMethod()
}

func (m *model) vetRecursion(s *symbol) error {
	if s.kind == function && within(func(n *node) bool { return n.symbol == s }).from(s.body) != nil {
		return refuse(s.pos, "the function %s calls itself", s.name)
	}
	return nil
}

func (m *model) vetOrder(s *symbol) error {
	if s.kind != formula && s.kind != derived {
		return nil
	}
	if later := within(func(n *node) bool { return n.is(s.kind) && n.symbol.order >= s.order }).from(s.body); later != nil {
		return refuse(s.pos, "%s reads %s, which XPPAUT has not yet computed there", s.name, later.symbol.name).
			Hint("define %s on an earlier line", later.symbol.name)
	}
	if s.kind == derived && within(func(n *node) bool { return n.is(formula) || changes(n) && !n.is(parameter) }).from(s.body) != nil {
		return refuse(s.pos, "the derived parameter %s reads more than parameters", s.name)
	}
	return nil
}

// vetDraws allows a draw only where it is made once a step.
func (m *model) vetDraws(s *symbol) error {
	if within(draws).from(s.body) != nil && (s.kind != variable || m.options.method() != "d") {
		return refuse(s.pos, "ran or normal in an equation").Hint("declare the noise with wiener")
	}
	return nil
}

func (m *model) vetDelays(s *symbol) error {
	varies := reaching(func(n *node) bool { return changes(n) || n.form == argument && s.kind == function })
	varying := reach{
		found:   func(n *node) bool { return n.calls("delay") && varies.from(n.operands[1]) != nil },
		through: func(*symbol) bool { return false },
	}
	if varying.from(s.body) != nil {
		return refuse(s.pos, "a delay that varies")
	}
	if s.delayed && m.options.method() == "d" {
		return refuse(s.pos, "a delay of %s in a map", s.name)
	}
	return nil
}

func (m *model) vetStart(s *symbol) error {
	moving := reaching(func(n *node) bool { return n.is(formula) || n.symbol != nil && changes(n) })
	for _, n := range []*node{s.initial, s.history} {
		if read := moving.from(n); read != nil {
			return refuse(s.pos, "the start of %s reads %s", s.name, read.symbol.name)
		}
	}
	if within(draws).from(s.history) != nil {
		return refuse(s.pos, "the past of %s is drawn", s.name)
	}
	return nil
}

// vetFlag refuses a line that reads a stale value: within one flag, XPPAUT renews only the variables.
func (m *model) vetFlag(f *flag) error {
	switch {
	case f.direction == 0 && f.condition.form != clock:
		return refuse(f.pos, "a flag of sign 0, other than global 0 t")
	case f.direction != 0 && m.options.method() == "d":
		return refuse(f.pos, "a flag in a map")
	case within(draws).from(f.condition) != nil:
		return refuse(f.pos, "ran or normal in a flag's condition")
	}
	set := map[*symbol]bool{}
	for _, a := range f.assignments {
		isSet := reaching(func(n *node) bool { return set[n.symbol] })
		stale := within(func(n *node) bool { return n.form == named && !n.is(variable) && isSet.from(n) != nil })
		if read := stale.from(a.value); read != nil {
			return refuse(f.pos, "the flag reads %s after changing it, and XPPAUT would use the old value", read.symbol.name)
		}
		if a.target.counts {
			return refuse(f.pos, "the flag sets %s, which a sum or a shift counts with", a.name)
		}
		set[a.target] = true
	}
	return nil
}

// fireAtStart turns the assignments of global 0 t into initial values.
func fireAtStart(f *flag) error {
	for _, a := range f.assignments {
		budget := mostDepth
		value, ok := atStart(a.value, &budget)
		if !ok {
			return refuse(f.pos, "the flag at the start reads more than parameters and plain initial values")
		}
		a.target.initial = value
	}
	return nil
}

// atStart returns a formula with the present initial values in place of the state.
func atStart(n *node, budget *int) (*node, bool) {
	*budget--
	switch {
	case *budget < 0:
		return nil, false
	case n.is(variable), n.is(parameter) && n.symbol.assigned:
		if within(draws).from(n.symbol.initial) != nil {
			return nil, false
		}
		return atStart(n.symbol.initial, budget)
	case n.is(formula), n.is(wiener), n.calls("delay"), n.symbol != nil && n.symbol.body != nil && reaching(changes).from(n.symbol.body) != nil:
		return nil, false
	}
	copied := *n
	copied.operands = make([]*node, len(n.operands))
	for k, operand := range n.operands {
		var ok bool
		if copied.operands[k], ok = atStart(operand, budget); !ok {
			return nil, false
		}
	}
	return &copied, true
}

func (m *model) vetMethod() error {
	method := m.options.settings["meth"]
	if noises := m.noises(); len(noises) > 0 && !m.options.methodIsOneOf("remd") {
		return refuse(noises[0].pos, "noise under the method %s", method.text).Hint("set meth=euler")
	}
	if m.options.method() != "y" {
		return nil
	}
	variables := m.all(variable)
	for k := 0; k < len(variables); k += 2 {
		if k+1 == len(variables) || variables[k].body.form != named || variables[k].body.symbol != variables[k+1] {
			return refuse(method.pos, "the symplectic method, where the variable after %s is not its velocity", variables[k].name)
		}
	}
	return nil
}

// noises returns the sources of noise that something reads.
func (m *model) noises() []*symbol {
	return slices.DeleteFunc(m.all(wiener), func(s *symbol) bool { return !s.read })
}

// noiseIsWhite reports whether linger's own noise is XPPAUT's: under Euler's method, as a factor of terms of the slopes.
func (m *model) noiseIsWhite() bool {
	noisy := reaching(func(n *node) bool { return n.is(wiener) })
	var linear func(n *node) bool
	linear = func(n *node) bool {
		switch {
		case n.is(wiener), noisy.from(n) == nil:
			return true
		case n.form != operator:
			return false
		case n.text == "+", n.text == "-":
			return !slices.ContainsFunc(n.operands, func(operand *node) bool { return !linear(operand) })
		case n.text == "*" && noisy.from(n.operands[0]) == nil:
			return linear(n.operands[1])
		}
		return (n.text == "*" || n.text == "/") && noisy.from(n.operands[1]) == nil && linear(n.operands[0])
	}
	for _, s := range m.symbols {
		if s.kind == variable && !linear(s.body) || s.kind != variable && s.body != nil && noisy.from(s.body) != nil {
			return false
		}
	}
	for _, f := range m.flags {
		if noisy.from(f.condition) != nil || slices.ContainsFunc(f.assignments, func(a assignment) bool { return noisy.from(a.value) != nil }) {
			return false
		}
	}
	return m.options.method() == "e"
}
