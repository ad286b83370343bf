package plan

import (
	"slices"
	"strconv"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// A variant is a run with one case chosen on each axis that has cases.
type variant struct {
	Design sim.Design

	names
	run       *Run
	protocol  *spec.Protocol
	model     sim.Model
	outline   sim.Outline
	told      []int // the slot of each sim.Value
	changes   []change
	changesOf map[int][]change // by slot
	bounds    []bound
	// seed and networkSeed are nil where they take their defaults.
	seed, networkSeed *expr.Node
	trialsDiffer      bool // in some value besides their number
}

// A change is a perturbation of a parameter for the whole trial.
type change struct {
	target spec.Name
	slot   int
	apply  func(old, x float64) float64
	by     *expr.Node
	// ordinal tells the draws of several changes of one parameter apart.
	ordinal string
}

// A bound is a parameter's min or max.
type bound struct {
	slot  int
	limit *expr.Node
	upper bool
}

// allows reports whether x is on the right side of the limit.
func (b bound) allows(x, limit float64) bool {
	if b.upper {
		return x <= limit
	}
	return x >= limit
}

// maxMistakes ends a check, since the hint of each searches all names.
const maxMistakes = 50

// reserved are the names that mean something already, with what to do instead.
var reserved = map[string]string{
	"t": "t is time", "point": "point numbers the points of a sweep", "trial": "trial numbers the trials",
	"trials": "trials is a key of the experiment, and is the same at every point",
	"dt":     "dt is a key of the experiment", "seed": "seed is a key of the experiment", "network_seed": "network_seed is a key of the experiment",
}

// isSetting reports whether an axis of that name sets a key, and no parameter.
func isSetting(name string) bool { return name == "dt" || name == "seed" || name == "network_seed" }

// define gives a name its value, in place of any that the model has for it.
func (v *variant) define(n *name) {
	text, old := n.Name.Text, v.find(n.Name.Text)
	switch {
	case reserved[text] != "" && (n.role != swept || !isSetting(text)):
		v.errs.Add(diag.Errorf(n.Name.Pos, "the name %s is taken", text).Note("%s", reserved[text]))
	case old == nil && n.given && v.stateVariable(text) != "":
		v.errs.Add(diag.Errorf(n.Name.Pos, "%s is a state variable, so it cannot be a parameter, axis or draw", text).
			Hint("to choose where it starts, write initial: {%s: %s_0}, give %[2]s_0 a value under parameters, and set, sweep or draw that", v.stateVariable(text), text))
	case old == nil:
		v.add(n)
	case !n.mayReplace(old):
		v.errs.Add(diag.Errorf(n.Name.Pos, "%s is given a value twice", text).Note("it is also at %s", old.Name.Pos))
	case n.axis != nil && n.axis.Ranges != nil && strings.HasPrefix(old.Name.Pos.String(), "--set "):
		v.errs.Add(diag.Errorf(old.Name.Pos, "%s is among the ranges of the axis %s, so it cannot be set", text, n.axis.Name.Text))
	case n.axis != nil && n.axis.Rows.Text != "" && strings.HasPrefix(old.Name.Pos.String(), "--set "):
		v.errs.Add(diag.Errorf(old.Name.Pos, "%s is a column of the swept table %s, so it cannot be set", text, n.axis.Rows.Text))
	default:
		n.ofModel = old.ofModel
		if n.Doc == "" {
			n.Doc = old.Doc
		}
		if n.Origin == "" && n.Value.Text == old.Value.Text {
			n.Origin = old.Origin
		}
		if !n.Min.Given() {
			n.Min = old.Min
		}
		if !n.Max.Given() {
			n.Max = old.Max
		}
		*old = *n
	}
}

// mayReplace reports whether n may take the place of another of its name. Only a parameter
// gives way: never to an axis of cases, and to a draw only if the experiment does not set it.
func (n *name) mayReplace(old *name) bool {
	namesCases := n.axis != nil && n.axis.Cases != nil
	drawsWhatIsSet := n.role == draw && old.given
	return old.role == parameter && !namesCases && !drawsWhatIsSet
}

func (v *variant) declare() {
	if m := v.protocol.Model; m != nil {
		v.functions = expr.DefineAll(m.Equations)
	}
	v.defaults = &names{tables: v.tables, functions: v.functions}
	for _, p := range v.model.Parameters() {
		v.define(&name{Parameter: p, ofModel: true})
		v.defaults.add(&name{Parameter: p})
	}
	for _, p := range v.protocol.Parameters {
		v.define(&name{Parameter: p, given: true})
	}
	for _, b := range v.protocol.Draws {
		v.define(&name{Parameter: spec.Parameter{Binding: b}, role: draw, given: true})
	}
	binding := func(text string, value spec.Expr) spec.Parameter {
		return spec.Parameter{Binding: spec.Binding{Name: spec.Name{Text: text, Pos: value.Pos}, Value: value}}
	}
	for _, a := range v.run.axes {
		for k, f := range a.fields {
			v.define(&name{Parameter: binding(f.Name, spec.Expr{Pos: a.posOf(k)}), role: swept, given: true, hidden: f.Name == "dt", axis: a, column: k})
		}
	}
	trials := v.run.Trials
	if !trials.Given() {
		trials = spec.Expr{Text: "1", Pos: v.protocol.Pos}
	}
	v.add(&name{Parameter: binding("trials", trials)})
	v.add(&name{Parameter: binding("trial", spec.Expr{}), role: trialNumber})
	dt := v.protocol.Dt
	if !dt.Given() && v.protocol.Model != nil {
		dt = v.protocol.Model.Dt
	}
	if v.find("dt") == nil && dt.Given() {
		v.add(&name{Parameter: binding("dt", dt), hidden: true, lazy: true})
	}
}

// check checks the runner's part of a protocol, and then has the model check the rest.
func (v *variant) check() error {
	v.declare()
	for slot, n := range v.all {
		if len(v.errs.Errors) >= maxMistakes {
			return reported(&v.errs)
		}
		if n.lazy || v.resolve(n, n.Name.Pos) != nil {
			continue
		}
		for k, src := range []spec.Expr{n.Min, n.Max} {
			if !src.Given() {
				continue
			}
			if limit, err := v.scope(perPoint, "a bound").CheckAs(src, n.unit, "a bound of "+n.Name.Text); !v.errs.Add(err) {
				v.bounds = append(v.bounds, bound{slot, limit, k == 1})
			}
		}
	}
	if n := v.find("trials"); n.level > perRun {
		v.errs.Addf(n.Value.Pos, "trials must be the same at every point")
	}
	v.seed = v.checkSeed("seed", v.protocol.Seed)
	v.networkSeed = v.checkSeed("network_seed", v.protocol.NetworkSeed)
	for _, p := range v.protocol.Perturbations {
		if !p.Timed() {
			v.checkChanges(p.Set, false, func(_, x float64) float64 { return x })
			v.checkChanges(p.Scale, true, func(old, x float64) float64 { return old * x })
			v.checkChanges(p.Shift, false, func(old, x float64) float64 { return old + x })
		}
	}
	if len(v.errs.Errors) > 0 || slices.ContainsFunc(v.all, func(n *name) bool { return n.state == failed }) {
		return reported(&v.errs)
	}
	request := sim.Request{Protocol: v.protocol, Records: v.run.Records, Tables: v.tables, MarkDiverged: v.run.MarkDiverged, Part: v.part()}
	for slot, n := range v.all {
		varies := v.finalLevel(slot) == perTrial
		if varies && n.role != trialNumber {
			v.trialsDiffer = true
		}
		if !n.hidden {
			v.told = append(v.told, slot)
			request.Values = append(request.Values, sim.Value{Name: n.Name.Text, Unit: n.unit, Kind: n.kind, Pos: n.Value.Pos, PerTrial: varies, Axis: n.role == swept, Formula: v.formula(n), Slot: slot})
		}
	}
	var err error
	if v.Design, err = v.model.Check(request); err != nil {
		return err
	}
	v.outline = v.Design.Outline()
	return v.checkContinuable()
}

func (v *variant) checkSeed(what string, src spec.Expr) *expr.Node {
	if n := v.find(what); n != nil {
		src = spec.Expr(n.Name)
		n.axis.fields[n.column].Kind = table.Int
	}
	if !src.Given() {
		return nil
	}
	n, err := v.scope(perPoint, what).CheckAs(src, unit.None, what)
	v.errs.Add(err)
	return n
}

func (v *variant) checkChanges(bindings []spec.Binding, factor bool, apply func(old, x float64) float64) {
	for _, b := range bindings {
		if len(v.errs.Errors) >= maxMistakes {
			return
		}
		target := v.find(b.Name.Text)
		if target == nil || reserved[b.Name.Text] != "" {
			v.errs.Add(diag.Errorf(b.Name.Pos, "there is no parameter %s", b.Name.Text).Suggest(b.Name.Text, v.modelParameters()))
			continue
		}
		want := target.unit
		if factor {
			want = unit.None
		}
		if target.kind == table.Text {
			v.errs.Addf(b.Name.Pos, "%s is text, which cannot be perturbed", b.Name.Text)
		}
		if target.state != checked {
			continue
		}
		if by, err := v.scope(perTrial, "").CheckAs(b.Value, want, "the change of "+b.Name.Text); !v.errs.Add(err) {
			target.kind = table.Float
			slot := v.slots[b.Name.Text]
			c := change{b.Name, slot, apply, by, strconv.Itoa(len(v.changesOf[slot]))}
			v.changes = append(v.changes, c)
			v.changesOf[slot] = append(v.changesOf[slot], c)
		}
	}
}

// stateVariable returns what initial calls the model's state variable of that name, or "".
func (v *variant) stateVariable(text string) string {
	model := v.protocol.Model
	if model == nil {
		return ""
	}
	named := func(b spec.Binding) bool { return b.Name.Text == text }
	if slices.ContainsFunc(model.State, named) {
		return text
	}
	for _, pop := range model.Populations {
		if slices.ContainsFunc(pop.State, named) {
			return pop.Name.Text + "." + text
		}
	}
	return ""
}

func (v *variant) modelParameters() []string { return v.defaults.list() }

// finalLevel is the level of a name once it is perturbed.
func (v *variant) finalLevel(slot int) level {
	most := v.all[slot].level
	for _, c := range v.changesOf[slot] {
		most = max(most, v.levelOf(c.by))
	}
	return most
}

// modelReads reports whether the model reads a name.
func (v *variant) modelReads(slot int) bool {
	k, ok := slices.BinarySearch(v.told, slot)
	return ok && v.outline.Reads[k]
}

// allInputs is what the variant's own expressions and its model read from tables.
func (v *variant) allInputs() (all sim.Inputs) {
	all.Add(v.inputs)
	all.Add(v.defaults.inputs)
	all.Add(v.outline.Inputs)
	return all
}

// Notice returns the words of one of the model's notices.
func (v *variant) Notice(k int) string { return v.outline.Notices[k] }

// Diverges reports whether a notice says that the trial has diverged.
func (v *variant) Diverges(notice float64) bool { return int(notice) == v.outline.Diverged }
