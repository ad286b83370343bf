package observe

import (
	"slices"

	"linger/internal/sim"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A spread is a probe whose machines have a copy of its trial in each lane, so that one run of a
// program serves many states, or many columns of a Jacobian. It is a branch.System.
type spread struct {
	probe  *probe
	narrow *copies // for one state
	wide   *copies // for the states of a cycle; nil without cycles
}

// copies is one such machine.
type copies struct {
	machine *machine.Machine
	count   int
	// For each coordinate, and for directions also each parameter.
	states, directions, results []strided
}

// A strided is one number of each copy.
type strided struct {
	column []float64
	stride int
}

// The most copies: enough to fill the vectors, and to make a run of a program cheap beside its work.
const (
	narrowCopies = 8
	wideCopies   = 64
)

func (ps *probes) spread(p *probe, trial int) (s *spread, err error) {
	v := p.linear.Varying
	s = &spread{probe: p}
	s.narrow, err = ps.copies(p, trial, narrowCopies)
	if err == nil && v.Cycles {
		s.wide, err = ps.copies(p, trial, wideCopies)
	}
	return s, err
}

func (ps *probes) copies(p *probe, trial, count int) (*copies, error) {
	m, err := ps.batch.Network.Machine(slices.Repeat([]sim.Trial{ps.batch.Trials[trial]}, count))
	if err != nil {
		return nil, err
	}
	c := &copies{machine: m, count: count}
	of := func(leaf *sym.Node, unit int) strided { return strided{m.Column(leaf)[unit:], m.Sizes[leaf.Domain]} }
	for _, at := range p.coordinates {
		c.states = append(c.states, of(p.linear.Variables[at.variable].Leaf, at.unit))
		c.directions = append(c.directions, of(p.linear.Directions[at.variable], at.unit))
		c.results = append(c.results, of(p.linear.Results[at.variable], at.unit))
	}
	for _, varied := range p.linear.Varying.Parameters {
		c.directions = append(c.directions, of(varied.Direction, 0))
	}
	return c, ps.copyInto(m, trial)
}

// load gives the copies some states in turn, again and again.
func (c *copies) load(states []float64) {
	n := len(c.states)
	for k, s := range c.states {
		at := k
		for lane := range c.count {
			s.column[lane*s.stride] = states[at]
			at += n
			if at >= len(states) {
				at = k
			}
		}
	}
}

// each loads as many states at a time as a machine holds, and says which they are.
func (s *spread) each(states, parameters []float64, visit func(c *copies, first, count int)) {
	c, n := s.narrow, len(s.probe.coordinates)
	if len(states) > n {
		c = s.wide
	}
	for k, varied := range s.probe.linear.Varying.Parameters {
		machine.Fill(c.machine.Column(varied.Leaf), parameters[k])
	}
	for first := 0; first*n < len(states); first += c.count {
		count := min(c.count, len(states)/n-first)
		c.load(states[first*n : (first+count)*n])
		visit(c, first, count)
	}
}

func (s *spread) run(c *copies, id machine.ProgramID) {
	if err := c.machine.Run(id); s.probe.err == nil {
		s.probe.err = err
	}
}

func (s *spread) Evaluate(drifts, jacobians, states, parameters []float64) {
	s.each(states, parameters, func(c *copies, first, count int) {
		n, width := len(c.states), len(c.directions)
		s.run(c, s.probe.linear.Drift)
		for k, r := range c.results {
			for lane := range count {
				drifts[(first+lane)*n+k] = r.column[lane*r.stride]
			}
		}
		if jacobians != nil {
			s.differentiate(c, count, jacobians[first*n*width:])
		}
	})
}

// differentiate gives each repeat of the loaded states a column of its own.
func (s *spread) differentiate(c *copies, count int, jacobians []float64) {
	n, width := len(c.states), len(c.directions)
	repeats := c.count / count
	for first := 0; first < width; first += repeats {
		directions := c.directions[first:min(width, first+repeats)]
		for repeat, d := range directions {
			for state := range count {
				d.column[(repeat*count+state)*d.stride] = 1
			}
		}
		s.run(c, s.probe.linear.Tangent)
		for repeat, d := range directions {
			for state := range count {
				lane := repeat*count + state
				d.column[lane*d.stride] = 0
				for k, r := range c.results {
					jacobians[(state*n+k)*width+first+repeat] = r.column[lane*r.stride]
				}
			}
		}
	}
}

// values returns each of the record's values at some states.
func (s *spread) values(states, parameters []float64) [][]float64 {
	record := s.probe.record
	values := make([][]float64, len(record.Values))
	for k := range values {
		values[k] = make([]float64, 0, len(states)/len(s.probe.coordinates))
	}
	s.each(states, parameters, func(c *copies, _, count int) {
		s.run(c, record.Observe)
		for k, v := range record.Values {
			values[k] = append(values[k], c.machine.Column(v.Leaf)[:count]...)
		}
	})
	return values
}
