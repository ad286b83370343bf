package plan

import (
	"cmp"
	"slices"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/digest"
	"linger/runner/internal/goal"
	"linger/runner/internal/query"
)

// A Search is checked.
type Search struct {
	spec.Search
	Goal *goal.Goal
	// Fields are its table's: point, the axes, the parameters, any errors, objective, evaluations and converged.
	Fields     []table.Field
	Parameters []spec.Name
	// Share is the value of Tolerance, or 0.
	Share float64

	limits   map[*variant][]*expr.Node // low and high, of one parameter after another
	state    state
	joinable []string   // the columns of the other tables that its goal reads
	echo     *query.Job // the residuals of the values found
}

// checkRanges checks all of a run's searches but their goals, which need the run's tables.
func (r *Run) checkRanges() error {
	var errs diag.List
	for _, given := range r.Search {
		s := &Search{Search: given, limits: map[*variant][]*expr.Node{}}
		r.Searches = append(r.Searches, s)
		errs.Add(s.checkTolerance())
		for _, vary := range s.Vary {
			s.Parameters = append(s.Parameters, vary.Name)
			if errs.Add(r.checkFree(vary.Name)) {
				continue
			}
			for _, v := range r.variants {
				for _, src := range []spec.Expr{vary.Low, vary.High} {
					n, err := v.scope(perPoint, "a range").CheckAs(src, v.find(vary.Name.Text).unit, "the range of "+vary.Name.Text)
					errs.Add(err)
					s.limits[v] = append(s.limits[v], n)
				}
			}
		}
	}
	return errs.Err()
}

func (s *Search) checkTolerance() error {
	if !s.Tolerance.Given() {
		return nil
	}
	n, err := new(expr.Scope).CheckAs(s.Tolerance, unit.None, "tolerance")
	if err != nil {
		return err
	}
	if !(1e-15 <= n.Value && n.Value <= 0.1) {
		return diag.Errorf(n.Pos, "tolerance is a share of the range from 1e-15 to 0.1, but is %g", n.Value)
	}
	s.Share = n.Value
	return nil
}

// checkGoal checks a search of a checked run, once: in its turn, or when something reads its table.
func (e *Experiment) checkGoal(r *Run, s *Search) error {
	switch s.state {
	case checked:
		return nil
	case failed:
		return diag.ErrReported
	case checking:
		return diag.Errorf(s.Name.Pos, "the goal of search %s needs what that search finds", s.Name.Text)
	}
	s.state = checking
	var err error
	s.Goal, err = goal.Check(e.ctx, goal.Setting{Experiment: e.Spec, Run: r.Run, Search: s.Search, World: supplier{e}})
	if err == nil {
		err = s.listFields(r)
	}
	if err != nil {
		s.state = failed
		return err
	}
	s.state = checked
	for _, name := range s.Goal.Others {
		e.need(r, name)
		fields, _ := e.Catalog.Fields(spec.Name{Text: name}) // the goal has read them
		s.joinable = append(s.joinable, table.Names(fields)...)
	}
	return nil
}

func (s *Search) listFields(r *Run) error {
	s.Fields = []table.Field{{Name: "point", Kind: table.Int, Key: true}}
	for _, a := range r.axes {
		s.Fields = append(s.Fields, a.fields...)
	}
	var errors []table.Field
	for _, p := range s.Parameters {
		u := r.variants[0].find(p.Text).unit
		s.Fields = append(s.Fields, table.Field{Name: p.Text, Unit: u, Parameter: true})
		errors = append(errors, table.Field{Name: p.Text + "_error", Unit: u})
	}
	if s.Residuals.Given() {
		s.Fields = append(s.Fields, errors...)
	}
	s.Fields = append(s.Fields, table.Field{Name: "objective", Unit: s.Goal.Unit}, table.Field{Name: "evaluations", Kind: table.Int}, table.Field{Name: "converged", Kind: table.Bool})
	for k, f := range s.Fields {
		if table.Index(s.Fields, f.Name) != k {
			return diag.Errorf(s.Name.Pos, "table %s would have two columns named %s", s.Name.Text, f.Name).Hint("rename the parameter or the axis")
		}
	}
	return nil
}

// checkGoals comes when all runs are checked. A goal may read other runs, so it also looks for a circle.
func (e *Experiment) checkGoals(errs *diag.List) {
	for _, r := range e.Runs {
		for _, s := range r.Searches {
			switch {
			case errs.Add(e.checkGoal(r, s)):
			case r.awaits(r, map[*Run]bool{}):
				errs.Addf(s.Name.Pos, "the goal of search %s reads a run that cannot start before this one is complete", s.Name.Text)
			case s.Residuals.Given():
				s.echo, _, _ = goal.Draft(e.Catalog, s.Search) // it was checked just now
			}
		}
	}
}

// awaits reports whether r cannot start before some run is complete.
func (r *Run) awaits(other *Run, seen map[*Run]bool) bool {
	if seen[r] {
		return false
	}
	seen[r] = true
	return slices.ContainsFunc(slices.Concat(r.Needs, r.ancestors()), func(next *Run) bool { return next == other || next.awaits(other, seen) })
}

// Review computes the residuals from the run's complete tables, for the notes that this gives, such as on measurements that found no partner.
func (s *Search) Review() {
	if s.echo != nil {
		_, _ = s.echo.Result() // a goal need not make sense for all points at once
	}
}

// A Box is where a search looks at one point. It has a number for each parameter.
type Box struct{ Low, High, Guess []float64 }

// Boxes returns that of each point.
func (b *Batch) Boxes(s *Search) ([]Box, error) {
	boxes := make([]Box, len(b.Points))
	for _, v := range b.variants {
		for k := 0; len(v.points) > 0 && k < len(s.Parameters); k++ {
			name, limits := s.Parameters[k].Text, s.limits[v.variant][2*k:]
			lows, lowErr := v.column(limits[0])
			highs, highErr := v.column(limits[1])
			if err := cmp.Or(lowErr, highErr); err != nil {
				return nil, err
			}
			for row, p := range v.points {
				low, high, u := at(lows, row), at(highs, row), v.find(name).unit
				if isRange := low < high && (high-low)*0 == 0; !isRange && !b.Points[p].Failed {
					err := diag.Errorf(limits[0].Pos, "the range of %s must be finite and rise, but is from %s to %s", name, u.Format(low), u.Format(high))
					return nil, b.Locate(err, int(p))
				}
				box := &boxes[p]
				box.Low = append(box.Low, low)
				box.High = append(box.High, high)
				box.Guess = append(box.Guess, at(v.plain[v.slots[name]], row))
			}
		}
	}
	return boxes, nil
}

// SearchKeys returns what stands for all that decides a search: the part that its points share, and the rest for each.
// Other values than the points' own are simulated, so unlike in their keys, the expressions of parameters count.
func (e *Experiment) SearchKeys(b *Batch, s *Search) (shared Key, points []Key, err error) {
	parts := []any{s.Vary, s.Solve, s.Minimize, s.Residuals, s.Share, s.Goal.Analyses, b.Trials, b.Records, b.Fields}
	for _, name := range s.Goal.Others {
		key, err := digest.Table(e.Catalog, name)
		if err != nil {
			return shared, nil, err
		}
		parts = append(parts, key)
		maker, _ := e.maker(name)
		for k := 0; maker != nil && k < len(maker.sweep.Parameters); k++ {
			key, err := digest.Parameter(maker.sweep, maker.sweep.Parameters[k].Name)
			if err != nil {
				return shared, nil, err
			}
			parts = append(parts, key)
		}
	}
	numbered := digest.Words(s.Search, s.Goal.Analyses)["point"]
	points = make([]Key, len(b.Points))
	for _, v := range b.variants {
		own := []any{v.Key}
		for _, n := range v.all {
			own = append(own, n.Binding, n.Min, n.Max)
		}
		head := digest.Of(own...)
		for row, p := range v.points {
			text := slices.Concat(head[:], b.Points[p].Key[:])
			for slot, column := range v.plain {
				if column != nil {
					text = digest.AppendValue(text, at(column, row), v.all[slot].kind)
				}
			}
			for _, a := range b.axes {
				text = digest.AppendValue(text, float64(a.repeat(int(p))), table.Int)
			}
			if numbered {
				text = digest.AppendValue(text, float64(p), table.Int)
			}
			points[p] = digest.Sum(text)
		}
	}
	return digest.Of(parts...), points, nil
}
