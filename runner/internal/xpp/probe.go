package xpp

import (
	"maps"
	"math"

	"linger/internal/diag"
)

// leastDivisor is what XPPAUT divides by in place of 0.
const leastDivisor = 2.23e-15

// A prober evaluates formulas at time 0, and marks the divisions by 0 that it meets.
type prober struct {
	state   map[*symbol]float64 // what flags have set
	known   map[*symbol]float64
	work    int
	longest float64 // delay
	trouble string
}

func newProber() *prober {
	return &prober{state: map[*symbol]float64{}, known: map[*symbol]float64{}}
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// probe evaluates the model at its start and after each flag: the states that are
// exact, and so the ones at which a divisor or a condition is likely to be exactly 0.
func (m *model) probe() error {
	p := newProber()
	p.longest = m.options.value("delay")
	if err := m.evaluate(p); err != nil {
		return err
	}
	jumps := reaching(func(n *node) bool {
		return n.calls("if", "heav", "sign", "flr", "mod", "max", "min") || n.form == operator && isCondition(n)
	})
	drawn := reaching(func(n *node) bool {
		return n.is(wiener) || n.symbol != nil && within(draws).from(n.symbol.initial) != nil
	})
	for _, f := range m.flags {
		uncertain := drawn.from(f.condition) != nil
		f.ready = !uncertain && float64(f.direction)*p.value(f.condition, nil) < 0
		f.remembers = !f.ready || jumps.from(f.condition) != nil
	}
	for _, f := range m.flags {
		p.state = map[*symbol]float64{}
		for _, a := range f.assignments {
			p.known = map[*symbol]float64{}
			p.state[a.target] = p.value(a.value, nil)
		}
		p.known = maps.Clone(p.state)
		if err := m.evaluate(p); err != nil {
			return err
		}
		for _, other := range m.flags {
			other.remembers = other.remembers || p.value(other.condition, nil) == 0
		}
	}
	m.guardFlatDivisors(jumps)
	return nil
}

func (m *model) evaluate(p *prober) error {
	try := func(n *node, pos diag.Pos) error {
		p.value(n, nil)
		if p.trouble != "" {
			return refuse(pos, "%s", p.trouble)
		}
		return nil
	}
	for _, s := range m.symbols {
		if s.body == nil || s.kind == function {
			continue
		}
		if err := try(apply("+", s.initial, s.body), s.pos); err != nil {
			return err
		}
	}
	for _, f := range m.flags {
		if err := try(f.condition, f.pos); err != nil {
			return err
		}
	}
	return nil
}

// guardFlatDivisors marks the divisions whose divisor has pieces, of which one may be 0.
func (m *model) guardFlatDivisors(jumps reach) {
	mark := reaching(func(n *node) bool {
		if n.form == operator && n.text == "/" && jumps.from(n.operands[1]) != nil {
			n.byZero = true
		}
		return false
	})
	for _, s := range m.symbols {
		if s.body != nil {
			mark.from(s.body)
		}
	}
	for _, f := range m.flags {
		mark.from(f.condition)
		for _, a := range f.assignments {
			mark.from(a.value)
		}
	}
}

func (p *prober) value(n *node, arguments []float64) float64 {
	p.work++
	if p.work > 50*mostNodes {
		p.trouble = "the formulas are too large to check"
		return 0
	}
	switch n.form {
	case literal:
		return n.value
	case clock:
		return 0
	case argument:
		return arguments[int(n.value)]
	case named:
		return p.symbol(n.symbol)
	case called, operator:
	}
	x := make([]float64, len(n.operands))
	for k, operand := range n.operands {
		x[k] = p.value(operand, arguments)
	}
	if n.form == operator {
		return operate(n, x)
	}
	return p.call(n, x)
}

func (p *prober) symbol(s *symbol) float64 {
	if value, set := p.state[s]; set {
		return value
	}
	if value, known := p.known[s]; known {
		return value
	}
	p.known[s] = s.value
	switch {
	case s.kind == formula, s.kind == derived:
		p.known[s] = p.value(s.body, nil)
	case s.kind == wiener:
		p.known[s] = 1
	case s.initial != nil:
		p.known[s] = p.value(s.initial, nil)
	}
	return p.known[s]
}

func (p *prober) call(n *node, x []float64) float64 {
	switch {
	case n.symbol != nil:
		return p.value(n.symbol.body, x)
	case n.calls("if") && x[0] != 0:
		return x[1]
	case n.calls("if"):
		return x[2]
	case n.calls("delay"):
		if x[1] < 0 || x[1] > p.longest {
			p.trouble = "a delay of " + digits(x[1]) + ", which is not between 0 and the option delay"
		}
		return p.value(n.operands[0].symbol.history, nil)
	case n.calls("mod") && x[1] < 0:
		p.trouble = "mod with a negative divisor"
	}
	return builtIns[n.text].value(x)
}

func operate(n *node, x []float64) float64 {
	a, b := x[0], x[len(x)-1]
	switch n.text {
	case "+":
		return a + b
	case "-":
		if len(x) == 1 {
			return -a
		}
		return a - b
	case "*":
		return a * b
	case "/":
		if b == 0 {
			n.byZero = true
			b = leastDivisor
		}
		return a / b
	case "^":
		return math.Pow(a, b)
	}
	return truth(decide(n.text, a, b))
}

func decide(op string, a, b float64) bool {
	switch op {
	case "not":
		return a == 0
	case "&":
		return a != 0 && b != 0
	case "|":
		return a != 0 || b != 0
	case "<":
		return a < b
	case "<=":
		return a <= b
	case ">":
		return a > b
	case ">=":
		return a >= b
	}
	return (a == b) == (op == "==")
}
