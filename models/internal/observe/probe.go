package observe

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"linger/internal/diag"
	"linger/models/internal/dynamics"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/setup"
	"linger/models/internal/step"
	"linger/models/internal/sym"
)

// Limits that keep dense linear algebra to minutes.
const (
	maxDimension = 3000
	maxStarts    = 100_000
)

// algebraCost returns the time to take and factorise a record's Jacobian.
func algebraCost(s *setup.Settings, r *ir.Record) float64 {
	n := float64(s.Dimension())
	if n > maxDimension {
		s.Fail(r.Name.Pos, "table %s would need a Jacobian of %.0f variables; the limit is %d", r.Name.Text, n, maxDimension)
	}
	return 2e-5 + 5e-9*n*n*n
}

// gridSize returns how many values to try along each of a record's ranges, and how many in all.
func gridSize(s *setup.Settings, r *ir.Record, unlessGiven int) (count int, starts float64) {
	count = unlessGiven
	if r.Linear.Count != nil {
		count = s.Whole(r.Linear.Count, "count", 2, maxStarts)
	}
	starts = 1
	for range r.Linear.Ranges {
		starts *= float64(count)
	}
	if starts > maxStarts {
		s.Fail(r.Name.Pos, "table %s would search a grid of %.3g points; the limit is %d", r.Name.Text, starts, maxStarts)
	}
	return count, starts
}

// probes makes the probes of a batch, which share one machine.
type probes struct {
	batch   *step.Batch
	machine *machine.Machine // made when first needed
}

// A probe is a copy of one trial, whose state can be moved without harm. It
// is a dynamics.Field over the variables that are not clamped.
type probe struct {
	record      *ir.Record
	linear      *ir.Linear
	settings    *setup.Settings
	machine     *machine.Machine
	coordinates []coordinate
	err         error // the first of a program
}

// A coordinate is one unit's variable, in multiples of scale.
type coordinate struct {
	variable, unit int
	scale          float64
}

// probe copies a trial at the present moment. The probe before it is no longer valid.
func (ps *probes) probe(r *ir.Record, trial int) (*probe, error) {
	b := ps.batch
	if err := b.CheckFinite(trial); err != nil {
		return nil, err
	}
	if err := ps.copyTrial(trial); err != nil {
		return nil, err
	}
	p := &probe{record: r, linear: r.Linear, settings: b.Network.Settings(b.Trials[trial]), machine: ps.machine}
	holds := func(condition *sym.Node) bool { return p.machine.Column(condition)[0] != 0 }
	for k, v := range r.Linear.Variables {
		if slices.ContainsFunc(v.Clamped, holds) {
			continue
		}
		for unit := range p.machine.Column(v.Leaf) {
			p.coordinates = append(p.coordinates, coordinate{k, unit, v.Unit.ToSI(1)})
		}
	}
	if len(p.coordinates) == 0 {
		return nil, diag.Errorf(r.Name.Pos, "table %s has nothing to analyse: every variable is clamped", r.Name.Text)
	}
	return p, nil
}

func (ps *probes) copyTrial(trial int) (err error) {
	b := ps.batch
	if ps.machine == nil {
		if ps.machine, err = b.Network.Machine(b.Trials[:1]); err != nil {
			return err
		}
	}
	return ps.copyInto(ps.machine, trial)
}

// copyInto makes each of a machine's trials a copy of one of the batch.
func (ps *probes) copyInto(m *machine.Machine, trial int) error {
	b, model := ps.batch, ps.batch.Network.Model
	var leaves []*sym.Node
	for _, v := range model.Values {
		leaves = append(leaves, v.Leaf)
	}
	for _, w := range model.Windows {
		leaves = append(leaves, w.Level, w.Onset, w.Rise)
	}
	for _, g := range model.Groups {
		for _, v := range g.State {
			leaves = append(leaves, v.Leaf)
		}
	}
	for _, l := range model.Links {
		leaves = append(leaves, l.Columns()...)
	}
	for k := range m.Seeds {
		for _, leaf := range leaves {
			if leaf != nil {
				copy(m.Of(leaf, k), b.Machine.Of(leaf, trial))
			}
		}
		m.Seeds[k] = b.Trials[trial].Seed
	}
	machine.Fill(m.Column(model.Clock.Start), b.Network.Clock.At(b.Now()))
	if err := m.Update(sym.Fixed); err != nil {
		return err
	}
	return m.Update(sym.Event)
}

// grid measures each variable that has a range in that range's width.
func (p *probe) grid(count int) (dynamics.Grid, error) {
	grid := dynamics.Grid{Count: count}
	for _, r := range p.linear.Ranges {
		v := r.Variable
		k := slices.IndexFunc(p.coordinates, func(c coordinate) bool { return p.linear.Variables[c.variable] == v })
		if k < 0 {
			return grid, diag.Errorf(r.Low.Pos, "%s is clamped, so it cannot have a range", v.Name)
		}
		bounds := interval(p.settings, v.Name, v.Unit, r.Low, r.High)
		width := bounds.High - bounds.Low
		p.coordinates[k].scale = width
		grid.Axes = append(grid.Axes, dynamics.Axis{Index: k, Low: bounds.Low / width, High: bounds.High / width})
	}
	return grid, p.settings.Err()
}

func (p *probe) run(id machine.ProgramID) {
	if err := p.machine.Run(id); p.err == nil {
		p.err = err
	}
}

func (p *probe) lane(c coordinate) *float64 {
	return &p.machine.Column(p.linear.Variables[c.variable].Leaf)[c.unit]
}

func (p *probe) state() []float64 {
	x := make([]float64, len(p.coordinates))
	for k, c := range p.coordinates {
		x[k] = *p.lane(c) / c.scale
	}
	return x
}

func (p *probe) moveTo(x []float64) {
	for k, c := range p.coordinates {
		*p.lane(c) = x[k] * c.scale
	}
}

// read copies the results of the last program.
func (p *probe) read(dst []float64) {
	for k, c := range p.coordinates {
		dst[k] = p.machine.Column(p.linear.Results[c.variable])[c.unit] / c.scale
	}
}

func (p *probe) Drift(dst, x []float64) {
	p.moveTo(x)
	p.run(p.linear.Drift)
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
	jacobian := mat.NewDense(n, n, nil)
	gradient := make([]float64, n)
	column := make([]float64, n)
	for k, c := range p.coordinates {
		direction := p.machine.Column(p.linear.Directions[c.variable])
		direction[c.unit] = c.scale
		p.run(p.linear.Tangent)
		direction[c.unit] = 0
		p.read(column)
		jacobian.SetCol(k, column)
		if p.linear.Readout != nil {
			gradient[k] = p.machine.Column(p.linear.Readout.Slope)[0]
		}
	}
	return jacobian, gradient
}

// values returns the record's values at x, after some other columns.
func (p *probe) values(x []float64, row ...float64) []float64 {
	p.moveTo(x)
	p.run(p.record.Observe)
	for _, v := range p.record.Values {
		row = append(row, p.machine.Column(v.Leaf)[0])
	}
	return row
}
