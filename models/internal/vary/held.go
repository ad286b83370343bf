package vary

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// Refuse returns an error if something that the equations or a record's values need cannot follow a varied parameter,
// or if the equations do not depend on one. The model has its programs.
func Refuse(m *ir.Model, r *ir.Record) error {
	if r.Linear == nil || r.Linear.Varying == nil {
		return nil
	}
	v := r.Linear.Varying
	for _, p := range v.Parameters {
		h := holdings{model: m, varied: p, varying: v, read: map[*sym.Node]bool{}}
		sym.Walk(func(n *sym.Node) { h.read[n] = true }, slices.Concat(v.Rates, r.Nodes)...)
		h.inspect()
		if h.err != nil {
			return h.err
		}
		if !slices.ContainsFunc(v.Rates, h.moves) {
			return diag.Errorf(p.Pos, "varying %s would change nothing, because no differential equation depends on it", p.Value.Name)
		}
	}
	return nil
}

// holdings is the search for what would keep its value while one parameter moves.
type holdings struct {
	model   *ir.Model
	varying *ir.Varying
	varied  ir.Varied
	read    map[*sym.Node]bool // by the equations or the values
	err     error              // the first
}

// moves reports whether a node depends on the parameter.
func (h *holdings) moves(n *sym.Node) bool {
	return n != nil && n.Any(func(leaf *sym.Node) bool {
		instead := h.varying.Instead[leaf]
		return instead != nil && sym.Reads(h.varied.Leaf, instead)
	})
}

func (h *holdings) refuse(pos diag.Pos, what, hint string) {
	if h.err == nil {
		name := h.varied.Value.Name
		h.err = diag.Errorf(pos, "%s is settled before a trial starts, so it cannot follow %s as branches vary that", what, name).Hint("%s", hint)
	}
}

func (h *holdings) formulas(what, hint string, formulas ...*expr.Node) {
	for _, n := range formulas {
		if n != nil && slices.ContainsFunc(ir.RefsOf(h.model.Refs, n), func(r ir.Ref) bool { return h.moves(r.Node) }) {
			h.refuse(n.Pos, what, hint)
		}
	}
}

const sweepInstead = "sweep the parameter and record fixed_points instead"

func (h *holdings) inspect() {
	m := h.model
	for _, g := range m.Populations() {
		h.formulas("the size of "+g.Name, sweepInstead, g.Size)
		h.formulas("the silenced part of "+g.Name, sweepInstead, g.Silenced...)
	}
	for _, w := range m.Windows {
		if h.read[w.Level] {
			h.formulas("the amplitude of "+w.What, "give the stimulus kind: expression, or write the parameter into the equation", w.Amplitudes...)
			h.formulas("the timing of "+w.What, sweepInstead, slices.Concat(w.Starts, w.Durations, []*expr.Node{w.Stop, w.Count})...)
		}
	}
	for _, l := range m.Links {
		h.link(l)
	}
	if h.read[m.Clock.Dt] {
		h.formulas("dt", "give dt a value of its own", m.Dt)
	}
	for _, s := range h.varying.Settled {
		if h.read[s.Leaf] && h.moves(s.From) {
			h.refuse(h.varied.Pos, s.What, "write the parameter into the equations in that variable's place")
		}
	}
	sym.Walk(func(n *sym.Node) {
		if n.Op == sym.Draw && h.moves(n) {
			h.refuse(n.Call.Pos, "a draw", "write it as a standard draw that is scaled and shifted, such as mu + sigma*normal(0, 1)")
		}
	}, h.varying.Rates...)
}

func (h *holdings) link(l *ir.Link) {
	if l.Sums == 0 && l.Variables == nil { // it carries only spikes
		return
	}
	of := " of projection " + l.Name.Text
	const factor = "make the parameter a factor of the whole weight, or give each term a projection of its own"
	h.formulas("the wiring"+of, sweepInstead, l.WithConstants(h.model.Refs, l.Connect.Probability, l.Connect.InDegree)...)
	h.formulas("the weight of each synapse"+of, factor, l.WithConstants(h.model.Refs, l.Stored)...)
	for _, s := range l.Settled {
		moving := func(v *ir.Variable) bool { return v.Leaf == s.Leaf }
		if h.read[s.Leaf] && !slices.ContainsFunc(l.Variables.Group.Moving(), moving) {
			h.formulas(s.Name+of, "write the parameter into the sum or the equations", l.WithConstants(h.model.Refs, s.Formula)...)
		}
	}
	if l.Variables != nil && slices.ContainsFunc(l.Settled, func(s ir.Settled) bool { return s.Name == "weight" && h.read[s.Leaf] }) && h.moves(l.Scale) {
		h.refuse(l.Name.Pos, "the plastic weight"+of, "write the parameter into the sum")
	}
}
