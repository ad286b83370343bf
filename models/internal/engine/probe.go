package engine

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/models/internal/dynamics"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A probe is a copy of one trial, whose state can be moved without harm. It
// is a dynamics.Field over the variables that are not clamped.
type probe struct {
	*record
	m           *machine.Machine
	coordinates []coordinate
	err         error // the first of a program
}

// A coordinate is one unit's variable, in multiples of scale.
type coordinate struct {
	variable, unit int
	scale          float64
}

// analyse adds a trial's modes, fixed points or nullclines at the present moment.
func (r *run) analyse(ctx context.Context, rec *record, trial int, add func(...float64)) error {
	if err := r.checkFinite(trial); err != nil {
		return err
	}
	if err := r.copyTrial(rec, trial); err != nil {
		return err
	}
	p := r.probe
	r.own.values = r.trials[trial].Values
	count := rec.gridSize(r.own)
	if rec.Kind == spec.Modes {
		p.listModes(count, add)
		return p.err
	}
	grid, err := p.grid(r.own, count)
	if err != nil {
		return err
	}
	if rec.Kind == spec.Nullclines {
		p.listNullclines(ctx, grid, add)
	} else {
		p.listFixedPoints(ctx, grid, add)
	}
	if p.err != nil {
		return p.err
	}
	return ctx.Err()
}

func (r *run) copyTrial(rec *record, trial int) error {
	if r.probe == nil {
		m, err := r.machine(r.trials[:1])
		if err != nil {
			return err
		}
		r.couple(m)
		r.probe = &probe{m: m}
	}
	p := r.probe
	p.record, p.m.Seeds[0], p.coordinates = rec, r.trials[trial].Seed, p.coordinates[:0]
	take := func(leaf *sym.Node) {
		if leaf != nil {
			copy(p.m.Column(leaf), r.m.Of(leaf, trial))
		}
	}
	for _, v := range r.values {
		take(v.leaf)
	}
	for _, w := range r.windows {
		take(w.level)
		take(w.onset)
		take(w.rise)
	}
	for _, gr := range r.groups {
		for _, v := range gr.ofKind(state) {
			take(v.node)
		}
	}
	p.m.Column(r.t)[0] = r.clocks[0][0]
	for _, level := range []sym.Level{sym.Fixed, sym.Event} {
		if err := p.m.Update(level); err != nil {
			return err
		}
	}
	for k, v := range rec.vars {
		if slices.ContainsFunc(v.clamps, func(c clamp) bool { return p.m.Column(c.when)[0] != 0 }) {
			continue
		}
		for unit := range p.m.Column(v.node) {
			p.coordinates = append(p.coordinates, coordinate{k, unit, v.unit.ToSI(1)})
		}
	}
	if len(p.coordinates) == 0 {
		return diag.Errorf(rec.Name.Pos, "table %s has nothing to analyse: every variable is clamped", rec.Name.Text)
	}
	return nil
}

// grid measures each variable that has a range in that range's width.
func (p *probe) grid(s *settings, count int) (dynamics.Grid, error) {
	grid := dynamics.Grid{Count: count}
	for _, b := range p.ranges {
		k := slices.IndexFunc(p.coordinates, func(c coordinate) bool { return p.vars[c.variable] == b.variable })
		low, high := s.number(b.low), s.number(b.high)
		switch {
		case k < 0:
			return grid, diag.Errorf(b.low.Pos, "%s is clamped, so it cannot have a range", b.Text)
		case !(low < high && finite(high-low)):
			return grid, diag.Errorf(b.low.Pos, "the range of %s must rise, but goes from %s to %s", b.Text, b.unit.Format(low), b.unit.Format(high))
		}
		p.coordinates[k].scale = high - low
		grid.Axes = append(grid.Axes, dynamics.Axis{Index: k, Low: low / (high - low), High: high / (high - low)})
	}
	return grid, s.err
}

func (p *probe) run(id machine.ProgramID) {
	if err := p.m.Run(id); p.err == nil {
		p.err = err
	}
}

func (p *probe) state() []float64 {
	x := make([]float64, len(p.coordinates))
	for k, c := range p.coordinates {
		x[k] = p.m.Column(p.vars[c.variable].node)[c.unit] / c.scale
	}
	return x
}

func (p *probe) moveTo(x []float64) {
	for k, c := range p.coordinates {
		p.m.Column(p.vars[c.variable].node)[c.unit] = x[k] * c.scale
	}
}

func (p *probe) read(dst []float64) {
	for k, c := range p.coordinates {
		dst[k] = p.m.Column(p.results[c.variable])[c.unit] / c.scale
	}
}

func (p *probe) Drift(dst, x []float64) {
	p.moveTo(x)
	p.run(p.drift)
	p.read(dst)
}

func (p *probe) Jacobian(x []float64) *mat.Dense {
	p.moveTo(x)
	jacobian, _ := p.derivatives()
	return jacobian
}

// derivatives returns the Jacobian, and the gradient of the readout if there is one.
func (p *probe) derivatives() (*mat.Dense, []float64) {
	n := len(p.coordinates)
	jacobian, gradient, column := mat.NewDense(n, n, nil), make([]float64, n), make([]float64, n)
	for k, c := range p.coordinates {
		direction := p.m.Column(p.directions[c.variable])
		direction[c.unit] = c.scale
		p.run(p.tangent)
		direction[c.unit] = 0
		p.read(column)
		if jacobian.SetCol(k, column); p.slope != nil {
			gradient[k] = p.m.Column(p.slope)[0]
		}
	}
	return jacobian, gradient
}

// values returns the record's values at x, after some other columns.
func (p *probe) values(x []float64, row ...float64) []float64 {
	p.moveTo(x)
	p.run(p.observe)
	for _, column := range p.columns {
		row = append(row, p.m.Column(column)[0])
	}
	return row
}
