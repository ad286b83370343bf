package setup

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// fixtures lists what a saved state is only good for.
type fixtures struct {
	settings *Settings
	list     []sim.Fixture
}

// Fixtures implements sim.Continuable.
func (d *Design) Fixtures(setup sim.Setup) ([]sim.Fixture, error) {
	s, err := d.Settle(setup)
	if err != nil {
		return nil, err
	}
	m := d.Model
	f := fixtures{settings: s}
	f.addStep()
	f.addGroups()
	for _, l := range m.Links {
		f.addLink(l)
	}
	if followsNetworkSeed(m) {
		seed := strconv.FormatUint(setup.NetworkSeed, 10)
		f.list = append(f.list, sim.Fixture{What: "the seed of the network", Value: seed, Shown: seed, Hint: "for other noise in the same network, give both runs one network_seed"})
	}
	return f.list, nil
}

func (f *fixtures) add(pos diag.Pos, what, value string) {
	f.list = append(f.list, sim.Fixture{What: what, Value: value, Shown: value, Pos: pos})
}

func (f *fixtures) addQuantity(pos diag.Pos, what string, x float64, u unit.Unit, hint string) {
	f.list = append(f.list, sim.Fixture{What: what, Value: strconv.FormatFloat(x, 'g', -1, 64), Shown: u.Format(x), Pos: pos, Hint: hint})
}

func (f *fixtures) addStep() {
	var pos diag.Pos
	if dt := f.settings.Model.Dt; dt != nil {
		pos = dt.Pos
	}
	f.addQuantity(pos, "dt", f.settings.Clock.Dt, unit.Second, "")
}

func listOf(names []string) string {
	return cmp.Or(strings.Join(slices.Sorted(slices.Values(names)), ", "), "empty")
}

func (f *fixtures) addGroups() {
	s := f.settings
	var populations, variables []string
	for _, g := range s.Model.Groups {
		for _, v := range g.State {
			variables = append(variables, v.Name)
		}
		if g.Size != nil {
			populations = append(populations, g.Name)
		}
	}
	f.add(diag.Pos{}, "the list of populations", listOf(populations))
	f.add(diag.Pos{}, "the list of state variables", listOf(variables))
	for _, g := range s.Model.Groups {
		for _, v := range g.State {
			f.add(diag.Pos{}, v.Name, v.Unit.Describe())
		}
		if g.Size != nil {
			f.add(g.Size.Pos, "the size of "+g.Name, strconv.Itoa(s.Sizes[g.Domain]))
			f.add(diag.Pos{}, "what makes "+g.Name+" fire", trigger(g.Firing))
		}
	}
}

func trigger(f *ir.Firing) string {
	switch {
	case f == nil:
		return "nothing"
	case f.Threshold != nil:
		return "a condition"
	case f.Poisson != nil:
		return "a Poisson rate"
	}
	return "given times"
}

// wiringOf returns what decides a link's synapses, directly or through constants.
// The factor of a weight that stays as it is may change, as a timed perturbation may change it.
func wiringOf(m *ir.Model, l *ir.Link) (nodes []*sym.Node) {
	for _, n := range l.WithConstants(m.Refs, formulasOf(l)...) {
		for _, r := range ir.RefsOf(m.Refs, n) {
			if r.Node != nil {
				nodes = append(nodes, r.Node)
			}
		}
	}
	if slices.ContainsFunc(l.Settled, func(s ir.Settled) bool { return s.Name == "weight" }) {
		nodes = append(nodes, l.Scale)
	}
	return nodes
}

func formulasOf(l *ir.Link) []*expr.Node {
	all := []*expr.Node{l.Connect.Probability, l.Connect.InDegree, l.Delay, l.Stored}
	return slices.DeleteFunc(all, func(n *expr.Node) bool { return n == nil })
}

func (f *fixtures) addLink(l *ir.Link) {
	s := f.settings
	nodes := wiringOf(s.Model, l)
	read := map[*sym.Node]bool{}
	sym.Walk(func(n *sym.Node) { read[n] = true }, nodes...)
	if t := l.Connect.Table; t != nil {
		for _, a := range t.Axes {
			read[s.Model.Values[a.Value].Leaf] = true
		}
	}
	for k, v := range s.Model.Values {
		if !read[v.Leaf] || v.PerTrial {
			continue
		}
		what := fmt.Sprintf("%s, which goes into the wiring of %s,", v.Name, l.Name.Text)
		if v.Kind == table.Text {
			f.add(v.Pos, what, table.TextOf(s.values[k]))
			continue
		}
		f.addQuantity(v.Pos, what, s.values[k], v.Unit, "give it one value in both runs; to change a projection's effect, use a factor in its on_spike or sum")
	}
	constants := sym.NewPrinter(nodes...)
	for _, n := range nodes {
		constants.Line("", n)
	}
	what := fmt.Sprintf("a constant in the wiring of %s onto %s", l.Name.Text, l.To.Name)
	f.list = append(f.list, sim.Fixture{What: what, Value: constants.String(), Pos: l.Name.Pos})
}

// followsNetworkSeed reports whether any synapse or constant is drawn.
func followsNetworkSeed(m *ir.Model) bool {
	var nodes []*sym.Node
	for _, r := range m.Refs {
		if r.Node != nil {
			nodes = append(nodes, r.Node)
		}
	}
	for _, l := range m.Links {
		picksPairs := l.Connect.Probability != nil || l.Connect.InDegree != nil
		drawnConstant := slices.ContainsFunc(l.Settled, func(s ir.Settled) bool { return !s.Initial && s.Formula.Has(expr.Draw) })
		if picksPairs || drawnConstant || slices.ContainsFunc(formulasOf(l), func(n *expr.Node) bool { return n.Has(expr.Draw) }) {
			return true
		}
		nodes = append(nodes, l.Scale)
	}
	drawn := false
	sym.Walk(func(n *sym.Node) { drawn = drawn || n.Op == sym.Draw && n.Name == sym.NetworkSeed }, nodes...)
	return drawn
}
