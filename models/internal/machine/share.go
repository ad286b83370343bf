package machine

import (
	"linger/internal/kernel"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// sharing is how a team runs programs. A lane's results depend on no other lane, so they stay the same.
type sharing struct {
	team  *team.Team
	spans [][]team.Span // by member and domain
}

// A fork is a stretch of stages that each member runs for its own lanes.
type fork struct {
	sharing *sharing
	stages  []*running
	parts   [][]part // by member and stage
	job     func(member int)
}

// A part is one member's frame of a stage. The member makes it, so it lies far from all that other cores write.
type part struct {
	running
	span team.Span
}

// Share has a team run the programs of a machine with one trial. The spans, by member and domain, must rise with the member.
func (m *Machine) Share(t *team.Team, spans [][]team.Span) {
	m.sharing = nil
	if t != nil {
		m.sharing = &sharing{team: t, spans: spans}
	}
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
			m.runFork(stages[:count])
		} else if err := m.run(stages[:1]); err != nil {
			return err
		}
		stages = stages[max(1, count):]
	}
	return nil
}

func (m *Machine) runFork(stages []*running) {
	f := stages[0].fork
	if f == nil || f.sharing != m.sharing {
		f = &fork{sharing: m.sharing, stages: stages, parts: make([][]part, m.sharing.team.Size())}
		f.job = func(member int) { m.runParts(f, member) }
		stages[0].fork = f
	}
	for _, r := range stages {
		m.refresh(r) // for the spreads
	}
	m.sharing.team.Do(f.job)
	for k, r := range stages {
		if !r.emits {
			continue
		}
		r.gathered = r.gathered[:0]
		for _, parts := range f.parts {
			r.gathered = append(r.gathered, parts[k].emitted...)
		}
		r.emitted = r.gathered
	}
}

func (m *Machine) runParts(f *fork, member int) {
	if f.parts[member] == nil {
		for _, r := range f.stages {
			p := part{running: *m.start(r.stage, sym.Step), span: f.sharing.spans[member][r.domain]}
			p.spreads = r.spreads
			f.parts[member] = append(f.parts[member], p)
		}
	}
	for k := range f.parts[member] {
		p := &f.parts[member][k]
		m.rebind(p.frame, p.columns, p.spreads)
		m.refresh(&p.running)
		p.emitted = p.frame.RunPart(p.span.Lo, p.span.Hi)
	}
}

// rebind follows the columns that have been replaced.
func (m *Machine) rebind(frame *kernel.Frame, columns []*sym.Node, spreads [][]float64) {
	for column, n := range columns {
		if spread := spreads[column]; spread != nil {
			frame.Bind(column, spread)
		} else {
			frame.Bind(column, m.columns[n.ID])
		}
	}
}
