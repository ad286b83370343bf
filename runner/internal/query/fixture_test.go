package query

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

func unitNamed(name string) unit.Unit {
	u, _ := unit.Parse(name)
	return u
}

func src(s string) spec.Expr {
	return spec.Expr{Text: s, Pos: diag.Pos{File: &diag.File{Name: "test.yaml", Text: s}, Line: 1, Col: 1}}
}

// A world is supplied tables, passed in batches of cut rows.
type world struct {
	tables map[string]*table.Table
	runs   map[string]*Run
	cut    int
	scans  int
	direct bool // batches are not copied
	notes  []string
}

func (w *world) note(text string) { w.notes = append(w.notes, text) }

func newRun(values map[string][]float64, axes []string, parameters ...table.Field) *Run {
	run := &Run{Parameters: parameters, Values: func(name string) ([]float64, error) { return values[name], nil }}
	for _, name := range axes {
		run.Axes = append(run.Axes, Axis{Name: name, Columns: []string{name}})
	}
	return run
}

func key(name string, kind table.Kind) table.Field {
	return table.Field{Name: name, Kind: kind, Key: true}
}

var timeField = table.Field{Name: "t", Unit: unit.Second, Key: true}

func rowsOf(fields []table.Field, rows ...[]float64) *table.Table {
	t := table.New(fields)
	for _, row := range rows {
		for k, x := range row {
			t.Columns[k] = append(t.Columns[k], x)
		}
	}
	return t
}

// smallWorld has:
//
//	a: g in 1, 2; two trials; t in 0, 1, 2 s; v = g*(t + 10*trial) mV; the draw cue = trial + 5
//	b: another run, with condition in on, off and g in 2, 1; w = 100*g, and 1 more if off
//	d: data, x and y
func smallWorld(cut int) *world {
	w := &world{tables: map[string]*table.Table{}, runs: map[string]*Run{}, cut: cut}
	ms := table.Field{Name: "tau", Unit: unitNamed("ms")}
	w.runs["a"] = newRun(map[string][]float64{"g": {1, 2}, "tau": {0.02}, "gain": {10, 20}, "trials": {2}}, []string{"g"},
		table.Field{Name: "g"}, ms, table.Field{Name: "gain"}, table.Field{Name: "trials"})
	w.runs["a"].Draws = []string{"cue"}
	var rows [][]float64
	for point, g := range []float64{1, 2} {
		for _, trial := range []float64{0, 1} {
			for _, t := range []float64{0, 1, 2} {
				rows = append(rows, []float64{float64(point), g, trial, trial + 5, t, g * (t + 10*trial) / 1000})
			}
		}
	}
	w.tables["a"] = rowsOf([]table.Field{
		key("point", table.Int), key("g", table.Float), key("trial", table.Int), {Name: "cue"}, timeField, {Name: "v", Unit: unitNamed("mV")},
	}, rows...)
	on, off := table.Intern("on"), table.Intern("off")
	w.runs["b"] = newRun(map[string][]float64{"condition": {on, on, off, off}, "g": {2, 1, 2, 1}, "tau": {0.03}, "trials": {1}},
		[]string{"condition", "g"}, key("condition", table.Text), table.Field{Name: "g"}, ms, table.Field{Name: "trials"})
	w.tables["b"] = rowsOf([]table.Field{key("point", table.Int), key("condition", table.Text), key("g", table.Float), {Name: "w"}},
		[]float64{0, on, 2, 200}, []float64{1, on, 1, 100}, []float64{2, off, 2, 201}, []float64{3, off, 1, 101})
	w.tables["d"] = rowsOf([]table.Field{{Name: "x"}, {Name: "y"}},
		[]float64{3, 4}, []float64{0, -2}, []float64{1, -1}, []float64{2, 3}, []float64{4, table.Null})
	return w
}

func (w *world) catalog(e *spec.Experiment) *Catalog {
	for _, name := range []string{"a", "b", "d"} {
		if w.tables[name] != nil {
			e.Runs = append(e.Runs, spec.Run{Records: []spec.Record{{Name: spec.Name{Text: name}}}})
		}
	}
	return New(context.Background(), e, func(name string) (Source, error) {
		return Source{Fields: w.tables[name].Fields, Run: w.runs[name], Scan: func(yield func(table.Batch) error) error {
			w.scans++
			return w.pass(name, yield)
		}}, nil
	}, w.note)
}

// pass overwrites each batch afterwards, as a real source may.
func (w *world) pass(name string, yield func(table.Batch) error) error {
	all := w.tables[name].Columns
	b := make(table.Batch, len(all))
	for from := 0; from < all.Rows(); from += w.cut {
		for k, c := range all {
			if part := c[from:min(from+w.cut, len(c))]; w.direct {
				b[k] = part
			} else {
				b[k] = append(b[k][:0], part...)
			}
		}
		if err := yield(b); err != nil {
			return err
		}
	}
	return nil
}

// layerOf reads "from a; by t; mean = mean(v); x t": one key, or one computed name, between semicolons.
func layerOf(text string) (l spec.Layer) {
	q := &l.Query
	q.Pos = src(text).Pos
	binding := func(s string) spec.Binding {
		name, value, named := strings.Cut(s, " = ")
		if !named {
			value = name
		}
		return spec.Binding{Name: spec.Name(src(name)), Value: src(value)}
	}
	singles := map[string]*spec.Expr{
		"where": &q.Where, "having": &q.Having, "x": &l.X, "color": &l.Color, "facet": &l.Facet, "low": &l.Low, "high": &l.High, "value": &l.Value,
	}
	for part := range strings.SplitSeq(text, "; ") {
		switch word, rest, _ := strings.Cut(part, " "); {
		case strings.HasPrefix(rest, "= "):
			q.Compute = append(q.Compute, binding(part))
		case word == "from", word == "stack":
			q.Stack = word == "stack"
			for name := range strings.FieldsSeq(rest) {
				q.From = append(q.From, spec.Name(src(name)))
			}
		case word == "across":
			q.Across = append(q.Across, spec.Name(src(rest)))
		case word == "by":
			q.By = append(q.By, binding(rest))
		case word == "fit":
			y, formula, _ := strings.Cut(rest, " ~ ")
			q.Fit = &spec.Fit{Y: src(y), Formula: src(formula)}
		case word == "guess":
			q.Fit.Parameters = append(q.Fit.Parameters, binding(rest))
		case word == "spectrum":
			q.Spectrum = &spec.Spectrum{Of: src(rest)}
		case word == "kind":
			l.Kind = rest
		case word == "y":
			l.Y = append(l.Y, src(rest))
		default:
			*singles[word] = src(rest)
		}
	}
	return l
}

// analyses names the queries q0, q1 and so on.
func analyses(queries ...string) *spec.Experiment {
	e := &spec.Experiment{Figure: &spec.Figure{}}
	for k, q := range queries {
		e.Analyses = append(e.Analyses, spec.Analysis{Name: spec.Name{Text: fmt.Sprint("q", k)}, Query: layerOf(q).Query})
	}
	return e
}

// last returns the result of the last of the queries, which | separates.
func (w *world) last(queries string) (*table.Table, error) {
	e := analyses(strings.Split(queries, " | ")...)
	c := w.catalog(e)
	if err := c.Check(); err != nil {
		return nil, err
	}
	return c.Load(e.Analyses[len(e.Analyses)-1].Name.Text)
}

// show writes a table column by column, in its own units.
func show(t *table.Table) string {
	var columns []string
	for k, f := range t.Fields {
		words := []string{strings.TrimSuffix(f.Name+"/"+f.Unit.String(), "/") + ":"}
		for _, x := range t.Columns[k] {
			switch {
			case table.IsNull(x):
				words = append(words, "null")
			case f.Kind == table.Text:
				words = append(words, table.TextOf(x))
			default:
				words = append(words, fmt.Sprintf("%.6g", math.Round(f.Unit.FromSI(x)*1e9)/1e9+0))
			}
		}
		columns = append(columns, strings.ReplaceAll(strings.Join(words, " ")+" ", " -0 ", " 0 "))
	}
	return strings.TrimSpace(strings.Join(columns, "| "))
}

func wantError(t *testing.T, what string, err error, words string) {
	t.Helper()
	if !diag.Is(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: got %v, want an error with %q", what, err, words)
	}
}

// outerScope knows one name, k, in slot 0.
func outerScope(r *Reader) *expr.Scope {
	sc := &expr.Scope{Lookup: func(name string, _ diag.Pos) (*expr.Node, error) {
		if name == "k" {
			return &expr.Node{Op: expr.Var, Name: "k"}, nil
		}
		return nil, nil
	}}
	sc.Special = func(s *expr.Syntax) (*expr.Node, error) { return r.Read(s, sc) }
	return sc
}
