// Package goal computes what a search seeks, from the tables of one candidate at one point.
//
// A Judge has a catalog of its own, in which the searching run has that one point. So a
// goal may use all that an analysis or a check may, and is checked once for any number of candidates.
package goal

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query"
)

// A Candidate is the results of one set of values at one point.
type Candidate interface {
	// Value returns a parameter, in SI.
	Value(name string) float64
	// Repeats is that of query.Points, for the whole sweep.
	Repeats(axis string) []float64
	// Scan passes on the rows of one of the run's records, by its place among them.
	Scan(record int, yield func(table.Batch) error) error
}

// A Setting is where a search stands.
type Setting struct {
	Experiment *spec.Experiment
	Run        *spec.Run
	Search     spec.Search
	// World describes all tables, and has the rows of those that the run does not make.
	World query.Supplier
}

// A Goal is checked. It is safe for concurrent use.
type Goal struct {
	// Unit is that of the objective.
	Unit unit.Unit
	// Records says of each of the run's whether the goal reads it. Others lists the further tables behind it, and Analyses those on the way.
	Records  []bool
	Others   []string
	Analyses []spec.Analysis

	newJudge func() (*judge, error)
	mu       sync.Mutex
	idle     []*judge
}

// Check finds the mistakes in a goal. ctx stops all later work.
func Check(ctx context.Context, s Setting) (*Goal, error) {
	g := &Goal{Records: make([]bool, len(s.Run.Records)), newJudge: func() (*judge, error) { return newJudge(ctx, s) }}
	j, err := g.newJudge()
	if err != nil {
		return nil, err
	}
	g.idle = append(g.idle, j)
	g.Unit = j.unit
	g.Analyses = j.catalog.Analyses()
	for _, name := range j.job.Behind() {
		if k := s.record(name); k >= 0 {
			g.Records[k] = true
		} else {
			g.Others = append(g.Others, name)
		}
	}
	return g, nil
}

// Of returns a candidate's numbers: the two sides of solve, the value of minimize, or the residuals. It returns nil if there is no row.
func (g *Goal) Of(c Candidate) ([]float64, error) {
	j, err := g.borrow()
	if err != nil {
		return nil, err
	}
	defer g.giveBack(j)
	j.candidate = c
	j.forget()
	t, err := j.job.Result()
	j.candidate = nil
	if err != nil || t.Columns.Rows() == 0 {
		return nil, err
	}
	return slices.Concat(t.Columns...), nil
}

func (g *Goal) borrow() (*judge, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.idle) == 0 {
		return g.newJudge()
	}
	j := g.idle[len(g.idle)-1]
	g.idle = g.idle[:len(g.idle)-1]
	return j, nil
}

func (g *Goal) giveBack(j *judge) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.idle = append(g.idle, j)
}

func (s Setting) record(name string) int {
	return slices.IndexFunc(s.Run.Records, func(r spec.Record) bool { return r.Name.Text == name })
}

// A judge serves one goroutine. It is its catalog's query.Supplier, and its run's query.Points.
type judge struct {
	Setting
	catalog *query.Catalog
	run     *query.Run
	job     *query.Job
	unit    unit.Unit
	forget  func()

	candidate Candidate // in hand
}

func newJudge(ctx context.Context, s Setting) (*judge, error) {
	j := &judge{Setting: s, forget: func() {}}
	j.catalog = query.New(ctx, s.Experiment, j, new(diag.Notes))
	if len(s.Run.Records) > 0 { // a catalog knows the parameters of the runs whose tables it has seen
		if _, err := j.catalog.Fields(s.Run.Records[0].Name); err != nil {
			return nil, err
		}
	}
	var err error
	j.job, j.unit, err = Draft(j.catalog, s.Search)
	if err == nil && j.run != nil {
		j.forget = j.catalog.Forgetter(j.run)
	}
	return j, err
}

// Draft checks a goal in a catalog, and returns the job that gives its numbers and the unit of the objective.
func Draft(c *query.Catalog, s spec.Search) (*query.Job, unit.Unit, error) {
	src := cmp.Or(s.Solve, s.Minimize, s.Residuals)
	what := "the goal of search " + s.Name.Text
	draft, err := c.Loose(src.Pos, what, []spec.Expr{src})
	if err != nil {
		return nil, unit.None, err
	}
	n, err := draft.Node(0)
	if err != nil {
		return nil, unit.None, err
	}
	columns := []*expr.Node{n}
	if s.Solve.Given() {
		if n.Op != expr.Equal {
			return nil, unit.None, diag.Errorf(src.Pos, "solve needs the form A == B, in which a side reads a table or a parameter")
		}
		columns = n.Args[:2]
	}
	if columns[0].Kind == table.Text {
		return nil, unit.None, diag.Errorf(src.Pos, "%s must be a number, not text", what)
	}
	draft.OutputPresent(columns...)
	measured := columns[0]
	if measured.AnyUnit {
		measured = columns[len(columns)-1]
	}
	u := draft.FieldOf("", measured).Unit
	room, full := draft.Room()
	if s.Residuals.Given() {
		u = u.Pow(2)
	} else {
		room = len(columns)
		full = diag.Errorf(src.Pos, "%s has several rows for one candidate, where one value is needed", what).
			Hint("aggregate it, as in mean(...), or filter it down to one row")
	}
	return draft.Job(func() query.Collector { return query.Keep(make([]table.Field, len(columns)), room, full) }), u, nil
}

func (j *judge) Describe(name string) (query.Source, error) {
	if slices.ContainsFunc(j.Run.Search, func(s spec.Search) bool { return s.Name.Text == name }) {
		return query.Source{}, diag.Errorf(j.Search.Name.Pos, "the goal of search %s cannot read table %s, which holds what this run's search finds", j.Search.Name.Text, name).
			Hint("what an earlier search has found is the parameter's value")
	}
	source, err := j.World.Describe(name)
	if err != nil || j.record(name) < 0 {
		return source, err
	}
	if j.run == nil {
		own := *source.Run
		own.Points = j
		j.run = &own
	}
	source.Run = j.run
	return source, nil
}

func (j *judge) Scan(ctx context.Context, name string, yield func(table.Batch) error) error {
	if k := j.record(name); k >= 0 {
		return j.candidate.Scan(k, yield)
	}
	return j.World.Scan(ctx, name, yield)
}

var errNoCandidate = errors.New("no candidate is in hand")

func (j *judge) Values(name string) ([]float64, error) {
	if j.candidate == nil {
		return nil, errNoCandidate
	}
	return []float64{j.candidate.Value(name)}, nil
}

func (j *judge) Repeats(axis string) ([]float64, error) { return j.candidate.Repeats(axis), nil }

func (*judge) Stimuli(int, int) ([]sim.Interval, error) { return nil, nil }
