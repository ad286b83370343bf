// Package querytest has small tables and a short notation for queries, for tests.
package querytest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query"
)

func unitNamed(name string) unit.Unit {
	u, _ := unit.Parse(name)
	return u
}

// Src returns an expression that is a file of its own.
func Src(s string) spec.Expr {
	return spec.Expr{Text: s, Pos: diag.Pos{File: &diag.File{Name: "test.yaml", Text: s}, Line: 1, Col: 1}}
}

// A World is supplied tables, passed in batches of cut rows.
type World struct {
	Tables map[string]*table.Table
	runs   map[string]*query.Run
	Cut    int
	Scans  int
	Direct bool // batches are not copied
	Notes  diag.Notes
}

type points map[string][]float64

func (p points) Values(name string) ([]float64, error)    { return p[name], nil }
func (p points) Stimuli(int, int) ([]sim.Interval, error) { return nil, nil }
func (p points) Repeats(string) ([]float64, error)        { return nil, nil }

func newRun(values map[string][]float64, axes []string, parameters ...table.Field) *query.Run {
	run := &query.Run{Parameters: parameters, Points: points(values)}
	for _, name := range axes {
		run.Axes = append(run.Axes, query.Axis{Name: name, Columns: []string{name}})
	}
	return run
}

// Key returns a column that tells rows apart.
func Key(name string, kind table.Kind) table.Field {
	return table.Field{Name: name, Kind: kind, Key: true}
}

// TimeField is the column t.
var TimeField = table.Field{Name: "t", Unit: unit.Second, Key: true}

// RowsOf makes a table.
func RowsOf(fields []table.Field, rows ...[]float64) *table.Table {
	t := table.New(fields)
	for _, row := range rows {
		for k, x := range row {
			t.Columns[k] = append(t.Columns[k], x)
		}
	}
	return t
}

// SmallWorld has:
//
//	a: g in 1, 2; two trials; t in 0, 1, 2 s; v = g*(t + 10*trial) mV; the draw cue = trial + 5
//	b: another run, with condition in on, off and g in 2, 1; w = 100*g, and 1 more if off
//	d: data, x and y
func SmallWorld(cut int) *World {
	w := &World{Tables: map[string]*table.Table{}, runs: map[string]*query.Run{}, Cut: cut}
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
	w.Tables["a"] = RowsOf([]table.Field{
		Key("point", table.Int), Key("g", table.Float), Key("trial", table.Int), {Name: "cue"}, TimeField, {Name: "v", Unit: unitNamed("mV")},
	}, rows...)
	on, off := table.Intern("on"), table.Intern("off")
	w.runs["b"] = newRun(map[string][]float64{"condition": {on, on, off, off}, "g": {2, 1, 2, 1}, "tau": {0.03}, "trials": {1}},
		[]string{"condition", "g"}, Key("condition", table.Text), table.Field{Name: "g"}, ms, table.Field{Name: "trials"})
	w.Tables["b"] = RowsOf([]table.Field{Key("point", table.Int), Key("condition", table.Text), Key("g", table.Float), {Name: "w"}},
		[]float64{0, on, 2, 200}, []float64{1, on, 1, 100}, []float64{2, off, 2, 201}, []float64{3, off, 1, 101})
	w.Tables["d"] = RowsOf([]table.Field{{Name: "x"}, {Name: "y"}},
		[]float64{3, 4}, []float64{0, -2}, []float64{1, -1}, []float64{2, 3}, []float64{4, table.Null})
	return w
}

// Catalog adds the world's tables to an experiment.
func (w *World) Catalog(e *spec.Experiment) *query.Catalog {
	for _, name := range []string{"a", "b", "d"} {
		if w.Tables[name] != nil {
			e.Runs = append(e.Runs, spec.Run{Records: []spec.Record{{Name: spec.Name{Text: name}}}})
		}
	}
	return query.New(context.Background(), e, w, &w.Notes)
}

// Describe implements query.Supplier.
func (w *World) Describe(name string) (query.Source, error) {
	if run := w.runs[name]; run != nil {
		run.Name = name
	}
	return query.Source{Fields: w.Tables[name].Fields, Run: w.runs[name]}, nil
}

// Scan implements query.Supplier.
func (w *World) Scan(_ context.Context, name string, yield func(table.Batch) error) error {
	w.Scans++
	return w.Pass(name, yield)
}

// Pass overwrites each batch afterwards, as a real source may.
func (w *World) Pass(name string, yield func(table.Batch) error) error {
	all := w.Tables[name].Columns
	b := make(table.Batch, len(all))
	for from := 0; from < all.Rows(); from += w.Cut {
		for k, c := range all {
			if part := c[from:min(from+w.Cut, len(c))]; w.Direct {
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

// LayerOf reads "from a; by t; mean = mean(v); x t": one key, or one computed name, between semicolons.
func LayerOf(text string) (l spec.Layer) {
	q := &l.Query
	q.Pos = Src(text).Pos
	binding := func(s string) spec.Binding {
		name, value, named := strings.Cut(s, " = ")
		if !named {
			value = name
		}
		return spec.Binding{Name: spec.Name(Src(name)), Value: Src(value)}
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
				q.From = append(q.From, spec.Name(Src(name)))
			}
		case word == "across":
			q.Across = append(q.Across, spec.Name(Src(rest)))
		case word == "by":
			q.By = append(q.By, binding(rest))
		case word == "fit":
			y, formula, _ := strings.Cut(rest, " ~ ")
			q.Fit = &spec.Fit{Y: Src(y), Formula: Src(formula)}
		case word == "guess":
			q.Fit.Parameters = append(q.Fit.Parameters, binding(rest))
		case word == "spectrum":
			q.Spectrum = &spec.Spectrum{Of: Src(rest)}
		case word == "kind":
			l.Kind = rest
		case word == "y":
			l.Y = append(l.Y, Src(rest))
		default:
			*singles[word] = Src(rest)
		}
	}
	return l
}

// Analyses names the queries q0, q1 and so on.
func Analyses(queries ...string) *spec.Experiment {
	e := &spec.Experiment{Figure: &spec.Figure{}}
	for k, q := range queries {
		e.Analyses = append(e.Analyses, spec.Analysis{Name: spec.Name{Text: fmt.Sprint("q", k)}, Query: LayerOf(q).Query})
	}
	return e
}

// Check checks a catalog's tables.
func Check(c *query.Catalog) error {
	if err := c.CheckTables(); err != nil {
		return err
	}
	return c.CheckValues()
}

// Last returns the result of the last of the queries, which | separates.
func (w *World) Last(queries string) (*table.Table, error) {
	e := Analyses(strings.Split(queries, " | ")...)
	c := w.Catalog(e)
	if err := Check(c); err != nil {
		return nil, err
	}
	return c.Load(e.Analyses[len(e.Analyses)-1].Name.Text)
}

// Show writes a table column by column, in its own units.
func Show(t *table.Table) string {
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

// WantError expects a user's mistake with some words in it.
func WantError(t *testing.T, what string, err error, words string) {
	t.Helper()
	if !diag.Is(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: got %v, want an error with %q", what, err, words)
	}
}

// OuterScope knows one name, k, in slot 0.
func OuterScope(c *query.Catalog) *expr.Scope {
	sc := &expr.Scope{Lookup: func(name string, _ diag.Pos) (*expr.Node, error) {
		if name == "k" {
			return &expr.Node{Op: expr.Var, Name: "k"}, nil
		}
		return nil, nil
	}}
	sc.Special = func(s *expr.Syntax) (*expr.Node, error) {
		n, _, err := c.Read(s, sc)
		return n, err
	}
	return sc
}

// WalkWorld has a table a of noise about 1e9, at 1 ms steps.
func WalkWorld(points, trials, samples, cut int) *World {
	g := make([]float64, points)
	a := table.New([]table.Field{Key("point", table.Int), Key("g", table.Float), Key("trial", table.Int), TimeField, {Name: "v"}, {Name: "u"}})
	r := rand.New(rand.NewPCG(1, 2))
	for point := range points {
		g[point] = float64(point) / 4
		for row := range trials * samples {
			for k, x := range []float64{float64(point), g[point], float64(row / samples), float64(row%samples) / 1000, 1e9 + r.NormFloat64(), r.NormFloat64()} {
				a.Columns[k] = append(a.Columns[k], x)
			}
		}
	}
	run := newRun(map[string][]float64{"g": g, "trials": {float64(trials)}}, []string{"g"}, table.Field{Name: "g"}, table.Field{Name: "trials"})
	return &World{Tables: map[string]*table.Table{"a": a}, runs: map[string]*query.Run{"a": run}, Cut: cut}
}

// DataWorld is SmallWorld with other rows in d.
func DataWorld(names string, rows ...[]float64) *World {
	var fields []table.Field
	for name := range strings.FieldsSeq(names) {
		fields = append(fields, table.Field{Name: name})
	}
	w := SmallWorld(100)
	w.Tables["d"] = RowsOf(fields, rows...)
	return w
}
