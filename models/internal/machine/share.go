package machine

import (
	"linger/internal/kernel"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// sharing is how a team runs programs. A lane's results depend on no other lane, so they stay the same.
type sharing struct {
	team   *team.Team
	spans  [][]team.Span // by member and domain
	job    func(member int)
	stages []*running // those of the job in hand
}

// A part is one member's frame of a stage. It has a pair of cache lines to itself.
type part struct {
	frame   *kernel.Frame
	emitted []int32
	_       [96]byte
}

// Share has a team run the programs of a machine with one trial. The spans, by member and domain, must rise with the member.
func (m *Machine) Share(t *team.Team, spans [][]team.Span) {
	m.sharing = sharing{team: t, spans: spans, job: m.runParts}
}

func (r *running) isOfUnits() bool { return r.barrier == nil && r.domain != sym.Trial }

// runShared gives the team each stretch of stages between two that need all units.
func (m *Machine) runShared(stages []*running) error {
	for len(stages) > 0 {
		count := 0
		for count < len(stages) && stages[count].isOfUnits() {
			count++
		}
		if count > 0 {
			m.fork(stages[:count])
		} else if err := m.run(stages[:1]); err != nil {
			return err
		}
		stages = stages[max(1, count):]
	}
	return nil
}

func (m *Machine) fork(stages []*running) {
	members := m.sharing.team.Size()
	for _, r := range stages {
		for len(r.parts) < members {
			r.parts = append(r.parts, m.newPart(r))
		}
		m.refresh(r)
	}
	m.sharing.stages = stages
	m.sharing.team.Do(m.sharing.job)
	for _, r := range stages {
		if !r.emits {
			continue
		}
		r.gathered = r.gathered[:0]
		for _, p := range r.parts[:members] {
			r.gathered = append(r.gathered, p.emitted...)
		}
		r.emitted = r.gathered
	}
}

func (m *Machine) newPart(r *running) *part {
	frame := r.kernel.NewFrame()
	for column, n := range r.columns {
		if spread := r.spreads[column]; spread != nil {
			frame.Bind(column, spread)
			continue
		}
		frame.Bind(column, m.columns[n.ID])
		m.bindings[n.ID] = append(m.bindings[n.ID], binding{frame, column})
	}
	return &part{frame: frame}
}

func (m *Machine) runParts(member int) {
	for _, r := range m.sharing.stages {
		p, span := r.parts[member], m.sharing.spans[member][r.domain]
		for slot, n := range r.uniforms {
			p.frame.SetUniform(slot, m.columns[n.ID][0])
		}
		p.emitted = p.frame.RunPart(span.Lo, span.Hi)
	}
}
