// Package engine runs models that are written as equations.
//
// It only joins the phases to package sim: check makes an ir.Model, setup gives
// it values and synapses, step takes trials through time, and observe makes rows.
package engine

import (
	"context"

	"linger/internal/sim"
	"linger/internal/spec"
	"linger/models/internal/check"
	"linger/models/internal/observe"
	"linger/models/internal/setup"
	"linger/models/internal/step"
)

// New returns the model that a file describes.
func New(m *spec.Model) sim.Model { return model{m} }

type model struct{ spec *spec.Model }

func (m model) Parameters() []spec.Parameter { return m.spec.Parameters }

func (m model) Check(request sim.Request) (sim.Design, error) {
	checked, err := check.Model(m.spec, request, observe.Kinds())
	if err != nil {
		return nil, err
	}
	return design{setup.NewDesign(checked, request.Tables)}, nil
}

type design struct{ design *setup.Design }

func (d design) Outline() sim.Outline { return d.design.Model.Outline() }

func (d design) Times(s sim.Setup) ([]sim.Moved, error) { return d.design.Times(s) }

func (d design) Stimuli(s sim.Setup, seed uint64) ([]sim.Interval, error) {
	return d.design.Stimuli(s, seed)
}

func (d design) Fixtures(s sim.Setup) ([]sim.Fixture, error) { return d.design.Fixtures(s) }

func (d design) Reach(values []float64) float64 { return d.design.Reach(values) }

func (d design) Size(s sim.Setup) (sim.Size, error) {
	settings, err := d.design.Settle(s)
	if err != nil {
		return sim.Size{}, err
	}
	return settings.Size(s.Backend, observe.Costs(settings))
}

func (d design) Prepare(ctx context.Context, s sim.Setup) (sim.Program, error) {
	network, err := d.design.Prepare(ctx, s)
	if err != nil {
		return nil, err
	}
	return program{network}, nil
}

type program struct{ network *setup.Network }

func (p program) Run(ctx context.Context, trials []sim.Trial, sink sim.Sink) error {
	batch, recorder, err := p.begin(trials, sink)
	if err != nil {
		return err
	}
	if err := batch.Run(ctx, recorder); err != nil {
		return err
	}
	return recorder.Finish()
}

// begin starts some trials from their initial states, or from those that they bring.
func (p program) begin(trials []sim.Trial, sink sim.Sink) (*step.Batch, *observe.Recorder, error) {
	if trials[0].From.State == nil {
		batch, err := step.Begin(p.network, trials)
		if err != nil {
			return nil, nil, err
		}
		return batch, observe.Start(batch, sink), nil
	}
	states := make([]step.State, len(trials))
	for k := range trials {
		states[k] = step.ReadState(trials[k].From.State)
		trials[k].From.State = nil
	}
	batch, err := step.Resume(p.network, trials, states)
	if err != nil {
		return nil, nil, err
	}
	return batch, observe.Resume(batch, sink, states), nil
}
