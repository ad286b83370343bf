package engine

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/sym"
)

// A clamp holds a state variable at a value while a condition holds.
type clamp struct {
	source      spec.Expr
	when, value *sym.Node
}

func (d *design) checkPerturbations() {
	for _, p := range d.Protocol.Perturbations {
		on := d.g.Const(1)
		if p.Timed() {
			w := &window{pos: p.Pos, what: "a perturbation", mustAct: true}
			d.errs.Add(w.checkTimes(d.top().at(settled), []spec.Expr{p.Start}, nil, p.Stop, spec.Expr{}))
			d.addWindow(w, sym.Trial)
			on = w.level
			d.change(p.Set, on, false, func(_, x *sym.Node) *sym.Node { return x })
			d.change(p.Scale, on, true, d.g.Mul)
			d.change(p.Shift, on, false, d.g.Add)
		}
		for _, b := range p.Clamp {
			if v, err := d.variable(b.Name, state); !d.errs.Add(err) {
				v.clamps = append(v.clamps, clamp{source: b.Value, when: on})
			}
		}
		for _, b := range p.Silence {
			d.errs.Add(d.silence(b, on))
		}
	}
}

// change applies a timed perturbation to the values that it names.
func (d *design) change(bindings []spec.Binding, on *sym.Node, factor bool, apply func(old, x *sym.Node) *sym.Node) {
	at := d.top().at(settled)
	for _, b := range bindings {
		v := d.findValue(b.Name.Text)
		if v == nil {
			_ = d.errs.Addf(b.Name.Pos, "there is no parameter %s", b.Name.Text).Suggest(b.Name.Text, at.names())
			continue
		}
		want := v.Unit
		if factor {
			want = unit.None
		}
		if x, err := at.compileAs(b.Value, want, "the change of "+v.Name); !d.errs.Add(err) {
			v.live, v.perturbed = d.g.Select(on, apply(v.live, x), v.live), b.Name.Pos
		}
	}
}

// silence picks the units by their rank in one shuffle, so that a larger
// fraction includes a smaller one.
func (d *design) silence(b spec.Binding, on *sym.Node) error {
	gr, err := d.population(b.Name)
	if err != nil {
		return err
	}
	fraction, checked, err := d.top().at(settled).compile(b.Value)
	if err != nil {
		return err
	}
	if gr.rank == nil {
		gr.rank = d.plan.Leaf("rank", gr.domain, sym.Fixed)
	}
	g := d.g
	gr.fractions = append(gr.fractions, checked)
	gr.silent = g.Select(on, g.Select(g.Less(gr.rank, g.Math("round", g.Mul(fraction, gr.size))), g.Const(1), gr.silent), gr.silent)
	return checked.Fits(unit.None, "the fraction to silence")
}

func (d *design) checkClamps() {
	for _, gr := range d.groups {
		for _, v := range gr.vars {
			for k := range v.clamps {
				c := &v.clamps[k]
				if v.resolve(v.Pos) != nil {
					continue
				}
				var err error
				if c.value, err = gr.at(dynamic).compileAs(c.source, v.unit, "the clamp of "+v.Text); !d.errs.Add(err) {
					d.errs.Add(d.noiseless(c.value, c.source.Pos, "a clamp"))
				}
			}
		}
	}
}

// refuseTimed explains that n, which must not change during a trial, does.
func (d *design) refuseTimed(n *sym.Node, what string) error {
	k := slices.IndexFunc(d.values, func(v *value) bool {
		return v.live != v.leaf && n.Any(func(m *sym.Node) bool { return m == v.live })
	})
	v := d.values[max(k, 0)]
	return diag.Errorf(v.perturbed, "a timed perturbation of %s cannot reach %s", v.Name, what).
		Hint("take away start and stop, or make %s a factor that the equations or a whole weight are multiplied by", v.Name)
}

// checkPerturbationsAct refuses a timed perturbation of a value that nothing reads while a trial runs.
func (d *design) checkPerturbationsAct() {
	for _, v := range d.values {
		if v.live != v.leaf && !v.readLive {
			_ = d.errs.Addf(v.perturbed, "a timed perturbation of %s would change nothing: no equation reads it while a trial runs", v.Name).
				Hint("other parameters and initial values are evaluated once; perturb the parameter that the equations use")
		}
	}
}
