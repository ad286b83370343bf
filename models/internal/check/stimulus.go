package check

import (
	"math"
	"strconv"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/unit"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

func (c *checker) declareStimuli() {
	for k := range c.protocol.Stimuli {
		s := &c.protocol.Stimuli[k]
		if v, err := c.variable(s.Input, input); !c.errs.Add(err) {
			v.stimuli = append(v.stimuli, s)
		}
	}
}

// checkInput makes an input the sum of its stimuli, and of any projections onto it.
func (v *variable) checkInput() (err error) {
	if v.unit, err = expr.ParseUnit(v.source); err != nil {
		return err
	}
	c := v.group.c
	v.node = c.g.Const(0)
	for k, s := range v.stimuli {
		at := v.group.at(dynamic).drawing(sym.TrialSeed, "stimulus", v.fullName(), strconv.Itoa(k))
		if drive, err := at.stimulus(s, v); !c.errs.Add(err) {
			v.node = c.g.Add(v.node, drive)
		}
	}
	return v.addSums(true)
}

func (c *checker) addWindow(w *ir.Window, domain sym.Domain) {
	w.Level = c.plan.Leaf("level_"+strconv.Itoa(len(c.out.Windows)), domain, sym.Event)
	c.out.Windows = append(c.out.Windows, w)
}

// windowTimes are those that a stimulus or a perturbation gives. Any may be absent.
type windowTimes struct {
	starts, durations []spec.Expr
	stop, count       spec.Expr
}

// checkWindow returns the first mistake in the times, which it puts in w.
func (p place) checkWindow(w *ir.Window, times windowTimes) error {
	var first error
	check := func(src spec.Expr, want unit.Unit, what string) (n *expr.Node) {
		if src.Given() && first == nil {
			n, first = p.scope().CheckAs(src, want, what)
		}
		return n
	}
	for _, src := range times.starts {
		if src.Given() {
			w.Starts = append(w.Starts, check(src, unit.Second, "start"))
		}
	}
	for _, src := range times.durations {
		w.Durations = append(w.Durations, check(src, unit.Second, "duration"))
	}
	w.Stop = check(times.stop, unit.Second, "stop")
	p.locals = nil // a count cannot read k
	w.Count = check(times.count, unit.None, "count")
	return first
}

// stimulus returns what a stimulus adds to an input.
func (p place) stimulus(s *spec.Stimulus, v *variable) (*sym.Node, error) {
	c := p.c
	w := &ir.Window{Pos: s.Pos, What: "a " + s.Kind + " on " + v.fullName(), Stream: p.stream}
	times := c.top().at(settled).drawing(sym.TrialSeed)
	if isTrain := s.Count.Given() || max(len(s.Start), len(s.Duration), len(s.Amplitude)) > 1; isTrain {
		times.locals = map[string]*expr.Node{"k": c.reference(ir.Ref{Role: ir.PulseIndex}, "k", unit.None)}
	}
	if err := times.checkWindow(w, windowTimes{s.Start, s.Duration, s.Stop, s.Count}); err != nil {
		return nil, err
	}
	if s.Kind == spec.Pulse || s.Kind == spec.Step {
		p.mode = frozen
		p.locals = times.locals
		return p.pulses(s, v, w)
	}
	c.addWindow(w, sym.Trial)
	drive, err := p.waveform(s, v, w)
	if err != nil {
		return nil, err
	}
	return c.g.Select(w.Level, drive, c.g.Const(0)), nil
}

// pulses checks amplitudes that Go evaluates when a pulse starts.
func (p place) pulses(s *spec.Stimulus, v *variable, w *ir.Window) (*sym.Node, error) {
	domain, own := sym.Trial, p.group.out.Domain
	for _, src := range s.Amplitude {
		amplitude, err := p.scope().CheckAs(src, v.unit, "the amplitude for "+v.name.Text)
		if err != nil {
			return nil, err
		}
		if err := p.c.pin(amplitude, "the amplitude of a "+s.Kind, false); err != nil {
			return nil, err
		}
		for _, r := range p.c.refsOf(amplitude) {
			switch {
			case r.Node == nil || r.Node.Domain == sym.Trial:
			case r.Node.Domain != own:
				return nil, diag.Errorf(src.Pos, "this amplitude reads the units of another population")
			default:
				domain = own
			}
		}
		if amplitude.Has(expr.Draw) {
			domain = own
		}
		w.Amplitudes = append(w.Amplitudes, amplitude)
	}
	p.c.addWindow(w, domain)
	return w.Level, nil
}

// waveform is the value of a smooth stimulus while it is on.
func (p place) waveform(s *spec.Stimulus, v *variable, w *ir.Window) (*sym.Node, error) {
	c, g := p.c, p.c.g
	var problem error
	part := func(src spec.Expr, want unit.Unit, what string) *sym.Node {
		if !src.Given() {
			return g.Const(0)
		}
		node, err := p.drawing(sym.TrialSeed, what, strconv.FormatUint(p.stream, 16)).compileAs(src, want, what)
		if c.errs.Add(err) {
			problem = diag.ErrReported
			return g.Const(0)
		}
		return node
	}
	if s.Kind == spec.Expression {
		drive := part(s.Value, v.unit, "the value for "+v.name.Text)
		return drive, problem
	}
	amplitude := part(s.Amplitude[0], v.unit, "the amplitude for "+v.name.Text)
	w.Onset = c.plan.Leaf("onset", sym.Trial, sym.Event)
	elapsed := g.Sub(c.out.Clock.Start, w.Onset)
	if s.Kind == spec.Ramp {
		w.Rise = c.plan.Leaf("rise", sym.Trial, sym.Event)
		return g.Mul(amplitude, g.Math("min", g.Div(elapsed, w.Rise), g.Const(1))), problem
	}
	turning := g.Mul(g.Const(2*math.Pi), part(s.Frequency, unit.Hertz, "frequency"))
	angle := g.Add(g.Mul(turning, elapsed), part(s.Phase, unit.None, "phase"))
	offset := part(s.Offset, v.unit, "offset")
	return g.Add(offset, g.Mul(amplitude, g.Math("sin", angle))), problem
}
