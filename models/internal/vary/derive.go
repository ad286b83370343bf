package vary

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A deriver writes the parameters that are derived from the varied ones in terms of those.
type deriver struct {
	model    *ir.Model
	varying  *ir.Varying
	protocol *spec.Protocol
	depends  map[*ir.Value]bool
}

func (d deriver) derive() error {
	for _, p := range d.varying.Parameters {
		d.depends[p.Value] = true
		if err := d.unperturbed(p.Value); err != nil {
			return err
		}
	}
	for k := range d.model.Values {
		if _, err := d.follow(&d.model.Values[k]); err != nil {
			return err
		}
	}
	return nil
}

// inSlot returns the value that a slot of a formula stands for. The only one that a model is not told of is dt, for which it returns nil.
func (d deriver) inSlot(slot int) *ir.Value {
	if k := slices.IndexFunc(d.model.Values, func(v ir.Value) bool { return v.Slot == slot }); k >= 0 {
		return &d.model.Values[k]
	}
	return nil
}

// follow reports whether a value depends on a varied one, and then gives it a stand-in.
func (d deriver) follow(v *ir.Value) (bool, error) {
	if depends, known := d.depends[v]; known || v.Formula == nil {
		return depends, nil
	}
	var inputs []*ir.Value
	v.Formula.Walk(func(n *expr.Node) {
		if n.Op == expr.Var && d.inSlot(n.Slot) != nil {
			inputs = append(inputs, d.inSlot(n.Slot))
		}
	})
	depends := false
	for _, input := range inputs {
		moves, err := d.follow(input)
		if err != nil {
			return false, err
		}
		depends = depends || moves
	}
	d.depends[v] = depends
	if !depends {
		return false, nil
	}
	if v.Formula.Has(expr.Draw) {
		return false, diag.Errorf(v.Pos, "%s is drawn once, so it cannot follow a parameter that branches vary", v.Name).
			Hint("draw a number of its own, such as z: normal(0, 1), and derive %s from that", v.Name)
	}
	for _, input := range append(inputs, v) {
		input.Read = true
		if err := d.unperturbed(input); err != nil {
			return false, err
		}
	}
	d.varying.Instead[v.Leaf] = d.model.Plan.Graph.Lower(v.Formula, sym.Source{Var: d.read})
	return true, nil
}

func (d deriver) read(slot int) *sym.Node {
	switch v := d.inSlot(slot); {
	case v == nil:
		return d.model.Clock.Dt
	case d.depends[v]:
		return d.varying.Instead[v.Leaf]
	default:
		return v.Leaf
	}
}

// unperturbed refuses a perturbation for the whole trial, which the runner has applied to a value and not to its formula.
func (d deriver) unperturbed(v *ir.Value) error {
	for _, p := range d.protocol.Perturbations {
		for _, b := range slices.Concat(p.Set, p.Scale, p.Shift) {
			if b.Name.Text == v.Name && !p.Timed() {
				return diag.Errorf(b.Name.Pos, "%s cannot be perturbed for the whole trial, because branches vary it or derive it anew, or derive something from it", v.Name).
					Hint("set it under parameters, or give the perturbation start: 0 s")
			}
		}
	}
	return nil
}
