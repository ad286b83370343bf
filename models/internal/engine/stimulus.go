package engine

import (
	"math"
	"strconv"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/sym"
)

func (d *design) declareStimuli() {
	for k := range d.Protocol.Stimuli {
		s := &d.Protocol.Stimuli[k]
		if v, err := d.variable(s.Input, input); !d.errs.Add(err) {
			v.stimuli = append(v.stimuli, s)
		}
	}
}

// checkInput makes an input the sum of its stimuli, and of any projections onto it.
func (v *variable) checkInput() error {
	var err error
	if v.unit, err = expr.ParseUnit(v.source); err != nil {
		return err
	}
	g := v.group.g
	v.node = g.Const(0)
	for k, s := range v.stimuli {
		at := v.group.at(dynamic).drawing(sym.TrialSeed, "stimulus", v.fullName(), strconv.Itoa(k))
		if drive, err := at.stimulus(s, v); !v.group.errs.Add(err) {
			v.node = g.Add(v.node, drive)
		}
	}
	return v.addSums(true)
}

func (p place) stimulus(s *spec.Stimulus, v *variable) (*sym.Node, error) {
	w := &window{pos: s.Pos, what: "a " + s.Kind + " on " + v.fullName(), stream: p.stream}
	times := p.top().at(settled).drawing(sym.TrialSeed)
	if s.Count.Given() || max(len(s.Start), len(s.Duration), len(s.Amplitude)) > 1 {
		times.locals = map[string]*expr.Node{"k": p.reference(ref{role: pulseIndex}, "k", unit.None)}
	}
	if err := w.checkTimes(times, s.Start, s.Duration, s.Stop, s.Count); err != nil {
		return nil, err
	}
	if s.Kind != spec.Pulse && s.Kind != spec.Step {
		p.addWindow(w, sym.Trial)
		drive, err := p.waveform(s, v, w)
		if err != nil {
			return nil, err
		}
		return p.g.Select(w.level, drive, p.g.Const(0)), nil
	}
	p.mode, p.locals = frozen, times.locals
	domain := sym.Trial
	for _, src := range s.Amplitude {
		amplitude, err := p.scope().CheckAs(src, v.unit, "the amplitude for "+v.Text)
		if err != nil {
			return nil, err
		}
		if err := p.pin(amplitude, "the amplitude of a "+s.Kind, false); err != nil {
			return nil, err
		}
		for _, r := range p.refsOf(amplitude) {
			switch {
			case r.node == nil || r.node.Domain == sym.Trial:
			case r.node.Domain != p.domain:
				return nil, diag.Errorf(src.Pos, "this amplitude reads the units of another population")
			default:
				domain = p.domain
			}
		}
		if amplitude.Has(expr.Draw) {
			domain = p.domain
		}
		w.amplitudes = append(w.amplitudes, amplitude)
	}
	p.addWindow(w, domain)
	return w.level, nil
}

// waveform is the value of a smooth stimulus while it is on.
func (p place) waveform(s *spec.Stimulus, v *variable, w *window) (*sym.Node, error) {
	g := p.g
	var problems diag.List
	failed := false
	part := func(src spec.Expr, want unit.Unit, what string) *sym.Node {
		if src.Given() {
			node, err := p.drawing(sym.TrialSeed, what, strconv.FormatUint(p.stream, 16)).compileAs(src, want, what)
			if !problems.Add(err) {
				return node
			}
			failed = true
		}
		return g.Const(0)
	}
	var drive, amplitude *sym.Node
	if s.Kind != spec.Expression {
		amplitude = part(s.Amplitude[0], v.unit, "the amplitude for "+v.Text)
		w.onset = p.plan.Leaf("onset", sym.Trial, sym.Event)
	}
	switch s.Kind {
	case spec.Ramp:
		w.rise = p.plan.Leaf("rise", sym.Trial, sym.Event)
		drive = g.Mul(amplitude, g.Math("min", g.Div(g.Sub(p.t, w.onset), w.rise), g.Const(1)))
	case spec.Sine:
		turning := g.Mul(g.Const(2*math.Pi), part(s.Frequency, unit.Hertz, "frequency"))
		angle := g.Add(g.Mul(turning, g.Sub(p.t, w.onset)), part(s.Phase, unit.None, "phase"))
		drive = g.Add(part(s.Offset, v.unit, "offset"), g.Mul(amplitude, g.Math("sin", angle)))
	default:
		drive = part(s.Value, v.unit, "the value for "+v.Text)
	}
	if p.errs.Add(problems.Err()); failed {
		return nil, diag.ErrReported
	}
	return drive, nil
}
