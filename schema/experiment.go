package schema

import (
	"encoding/json"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
)

var data = either(
	object([]key[spec.Data]{
		field("file", word, func(t *spec.Data) *spec.Name { return &t.File }, "A CSV, Parquet or .npy file, relative to this one."),
		field("columns", named(checkName, convert(expressions, func(v []spec.Expr) spec.DataColumn { return spec.DataColumn{Values: v} }),
			func(c *spec.DataColumn) *spec.Name { return &c.Name }), func(t *spec.Data) *[]spec.DataColumn { return &t.Columns }, "Name: a list of quantities, or of words."),
		field("units", bindingsOf(func(*decoder, spec.Name) {}), func(t *spec.Data) *[]spec.Binding { return &t.Units }, "Column: the unit that its plain numbers are in."),
	}, func(d *decoder, n *node, t *spec.Data) {
		d.oneOf(n, "a table", "file", "columns")
		if t.File.Text == "" && len(t.Columns) == 0 {
			d.Addf(n.pos, "a table needs a file or columns")
		}
		for _, c := range t.Columns {
			if first := t.Columns[0]; len(c.Values) != len(first.Values) {
				d.Addf(c.Name.Pos, "column %s has %d values, but %s has %d", c.Name.Text, len(c.Values), first.Name.Text, len(first.Values))
			}
		}
	}),
	convert(word, func(file spec.Name) spec.Data { return spec.Data{File: file} }),
)

// sweepKeys are the keys of a run that no case may override.
var sweepKeys = []key[spec.Run]{
	field("sweep", named(checkName, axis, func(a *spec.Axis) *spec.Name { return &a.Name }), func(r *spec.Run) *[]spec.Axis { return &r.Sweep },
		"Axes, which multiply, the last fastest. Each names a parameter, dt, seed, network_seed, or a free name that some expression uses."),
	field("trials", expression, func(r *spec.Run) *spec.Expr { return &r.Trials }, "The number of trials at each point; 1 if absent."),
	field("record", named(checkName, record, func(r *spec.Record) *spec.Name { return &r.Name }), func(r *spec.Run) *[]spec.Record { return &r.Records },
		"Table name: what to record. If absent, the model's state is."),
	field("continue", word, func(r *spec.Run) *spec.Name { return &r.Continue }, "Another run, from whose whole final state each trial starts. The clock goes on."),
	field("search", named(checkName, search, func(s *spec.Search) *spec.Name { return &s.Name }), func(r *spec.Run) *[]spec.Search { return &r.Search },
		"Table name: parameters to find anew at each point, and the goal that they are to meet."),
	field("common_noise", boolean, func(r *spec.Run) *bool { return &r.CommonNoise }, "Gives trial k the same noise and draws at every point."),
	field("on_divergence", convert(option("stop", "mark"), func(s string) bool { return s == "mark" }), func(r *spec.Run) *bool { return &r.MarkDiverged },
		"What NaN or infinity in the state does: stop the run (the default), or mark the trial in a column named diverged."),
}

// resultKeys are those that a run adds to, where it overrides the others.
var resultKeys = []key[spec.Experiment]{
	field("analyses", named(checkName, analysis, func(a *spec.Analysis) *spec.Name { return &a.Name }),
		func(e *spec.Experiment) *[]spec.Analysis { return &e.Analyses }, "Table name: a query on other tables."),
	field("checks", listOf(check), func(e *spec.Experiment) *[]spec.Check { return &e.Checks }, "Claims, each a number with bounds."),
}

func declared[T any](keys []key[T]) (out []key[spec.Experiment]) {
	for _, k := range keys {
		out = append(out, elsewhere[spec.Experiment](k.name, k.shape, k.doc))
	}
	return out
}

var (
	runKeys  = slices.Concat(declared(protocolKeys), declared(sweepKeys), resultKeys)
	runNames = overrides(append(slices.Clip(runKeys),
		elsewhere[spec.Experiment]("own_record", boolean.shape, "true leaves the records of the top level out of this run."),
		elsewhere[spec.Experiment]("unnamed", boolean.shape, "true gives this run the seeds and default tables of a file without runs.")))
)

var experimentForm = object(slices.Concat(runKeys, []key[spec.Experiment]{
	versionKey[spec.Experiment](),
	field("title", prose, func(e *spec.Experiment) *string { return &e.Title }, "One line for the report and the figure."),
	field("source", prose, func(e *spec.Experiment) *string { return &e.Source }, "The paper and figure that the experiment reproduces."),
	field("description", prose, func(e *spec.Experiment) *string { return &e.Description }, "A longer account for the report."),
	elsewhere[spec.Experiment]("extends", scalarShape, "A built-in experiment or a file to start from: maps merge, lists replace, null removes."),
	field("tables", named(checkName, data, func(t *spec.Data) *spec.Name { return &t.Name }), func(e *spec.Experiment) *[]spec.Data { return &e.Tables },
		"Name: data from a file, or inline columns."),
	{"runs", "For several simulations in one experiment. Name: overrides of the keys at the top level.", runNames.shape, func(d *decoder, n *node, e *spec.Experiment) {
		for _, name := range runNames.read(d, n) {
			e.Runs = append(e.Runs, spec.Run{Name: name})
		}
	}},
	field("figure", convert(figure, pointer), func(e *spec.Experiment) **spec.Figure { return &e.Figure }, "What to draw. If absent, each table gets a default plot."),
	elsewhere[spec.Experiment]("quick", shape{"$ref": "#/$defs/experiment"}, "Overrides that --quick applies."),
}), nil)

// JSONSchema describes experiment and model files to an editor.
func JSONSchema() ([]byte, error) {
	var modelOnly []shape
	for _, name := range modelOnlyKeys {
		modelOnly = append(modelOnly, shape{"required": []string{name}})
	}
	return json.MarshalIndent(shape{
		"$schema": "https://json-schema.org/draft/2020-12/schema",
		"title":   "An experiment or a model for linger",
		"if":      shape{"anyOf": modelOnly},
		"then":    modelShape,
		"else":    shape{"$ref": "#/$defs/experiment"},
		"$defs":   shape{"experiment": experimentForm.shape, "model": modelForm.shape},
	}, "", "  ")
}

// modelOnlyKeys tell a model file from an experiment.
var modelOnlyKeys = []string{"equations", "state", "populations", "projections", "inputs", "noise", "constants"}

func only[T any](n *node, keys []key[T]) *node {
	names := keyNames(keys)
	return emptied(n).filter(func(key string) bool { return slices.Contains(names, key) })
}

var (
	sweepForm  = object(sweepKeys, nil)
	resultForm = object(resultKeys, nil)
)

// experiment decodes a tree whose extends and models are resolved.
func (d *decoder) experiment(root *node) *spec.Experiment {
	d.key = spec.Name{Text: "an experiment", Pos: root.pos}
	e := experimentForm.read(d, root)
	e.Pos = root.pos
	if len(e.Runs) == 0 {
		e.Runs = []spec.Run{d.run(root, spec.Name{Pos: root.pos})}
	} else {
		for k, r := range e.Runs {
			own := root.get("runs").get(r.Name.Text)
			e.Runs[k] = d.run(d.override(d.inherited(root, own), emptied(own)), d.runName(own, e.Runs[:k], r.Name))
			e.Runs[k].Own = ownParameters(own)
			results := resultForm.read(d, only(own, resultKeys))
			e.Analyses = append(e.Analyses, results.Analyses...)
			e.Checks = append(e.Checks, results.Checks...)
		}
	}
	d.checkContinuations(root, e.Runs)
	d.checkTableNames(&e)
	return &e
}

// inherited returns what a run takes from the top level.
func (d *decoder) inherited(root, run *node) *node {
	if d.switchedOn(run, "own_record") {
		return root.without("record")
	}
	return root
}

// runName returns the name that a run goes by, which is none for one of them at most.
func (d *decoder) runName(run *node, earlier []spec.Run, name spec.Name) spec.Name {
	if !d.switchedOn(run, "unnamed") {
		return name
	}
	if slices.ContainsFunc(earlier, func(r spec.Run) bool { return r.Name.Text == "" }) {
		d.Addf(name.Pos, "only one run can be unnamed, since two would share their noise")
		return name
	}
	return spec.Name{Pos: name.Pos}
}

func (d *decoder) switchedOn(n *node, key string) bool {
	flag := n.get(key)
	if flag == nil {
		return false
	}
	d.key = spec.Name{Text: key, Pos: flag.pos}
	return boolean.read(d, flag)
}

func (d *decoder) run(n *node, name spec.Name) spec.Run {
	r := sweepForm.read(d, only(n, sweepKeys))
	r.Name = name
	base := only(n, protocolKeys)
	if n.get("model") == nil { // keep a misspelling of it in sight, so that it gets one message
		for _, e := range n.entries {
			if _, near := diag.Nearest(e.key.Text, []string{"model"}); near {
				base.entries = append(base.entries, e)
			}
		}
	}
	var cases [][]*node
	for _, a := range r.Sweep {
		var overrides []*node
		for _, c := range a.Cases {
			over := only(n.get("sweep").get(a.Name.Text).get("cases").get(c.Text), protocolKeys)
			overrides = append(overrides, over)
			d.checkNotSwept(over, r.Sweep)
		}
		if overrides != nil {
			cases = append(cases, overrides)
		}
	}
	d.checkEachCase(base, cases)
	if len(d.Errors) == 0 && d.fewCombinations(r.Sweep) {
		r.Protocols = d.combine(base, cases)
	}
	r.Protocol = func(chosen []int) (*spec.Protocol, error) { return r.Protocols[combination(r.Sweep, chosen)], nil }
	return r
}

// override merges the keys of an experiment, and refuses a new value that an inherited axis would hide.
func (d *decoder) override(base, over *node) *node {
	merged := merge(base, over)
	if sweep := merged.get("sweep"); sweep != nil {
		for _, e := range sweep.entries {
			name := e.key.Text
			if set := setting(over, name); set != nil && sweep.get(name) != nil && over.get("sweep").get(name) == nil {
				d.Add(diag.Errorf(set.pos, "this value of %s would be ignored, because %[1]s is swept", name).Note("the axis is at %s", e.key.Pos).
					Hint("give the axis new values under sweep, or remove it with sweep: {%s: null}", name))
			}
		}
	}
	return merged
}

// checkTableNames holds names apart even on a disk that ignores capitals.
func (d *decoder) checkTableNames(e *spec.Experiment) {
	seen := map[string]spec.Name{}
	add := func(name spec.Name) {
		lower := strings.ToLower(name.Text)
		switch first, taken := seen[lower]; {
		case lower == "checks":
			d.Addf(name.Pos, "the table name %s is kept for the verdicts on the checks", name.Text)
		case taken && first.Pos == name.Pos:
			d.fail(name.Pos, "give each run a record of its own, with its own table names; an anchor (&name, *name) saves repeating the rest",
				"several runs would record a table named %s", name.Text)
		case taken:
			d.Add(diag.Errorf(name.Pos, "the table name %s is taken", name.Text).Note("%s is at %s", first.Text, first.Pos).
				Hint("tables become files, so their names must differ in more than capitals"))
		default:
			seen[lower] = name
		}
	}
	for _, t := range e.Tables {
		add(t.Name)
	}
	for _, r := range e.Runs {
		for _, record := range r.Records {
			add(record.Name)
		}
		for _, s := range r.Search {
			add(s.Name)
		}
	}
	for _, a := range e.Analyses {
		add(a.Name)
	}
}
