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
	batch, err := step.Begin(p.network, trials)
	if err != nil {
		return err
	}
	recorder := observe.Start(batch, sink)
	if err := batch.Run(ctx, recorder); err != nil {
		return err
	}
	return recorder.Finish()
}
