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
	parts   [][]Part // by member and stage
	job     func(member int)
}

// A Part is a kernel for some lanes. The member that runs it makes it, so that it lies far from all that other cores write.
type Part struct {
	machine *Machine
	running *running
	span    team.Span
	own     bool // its frame is not the program's

	emitted []int32
}

// newColumn leaves room after a column that cores may share, or the last of them would keep taking the first lanes of the next column from the first.
func (m *Machine) newColumn(lanes int) []float64 {
	const room = 512
	if len(m.Seeds) > 1 || lanes < room/2 {
		return kernel.Column(lanes)
	}
	return kernel.Column(lanes + room)[:lanes:kernel.Padded(lanes)]
}

// Share has a team run the programs of a machine with one trial. The spans, by member and domain, must rise with the member.
func (m *Machine) Share(t *team.Team, spans [][]team.Span) {
	m.sharing = nil
	if t != nil {
		m.sharing = &sharing{team: t, spans: spans}
	}
}

// Part returns some lanes of a program that is one kernel. It serves until the next Share.
func (m *Machine) Part(id ProgramID, span team.Span) Part { return m.part(m.programs[id][0], span) }

func (m *Machine) part(r *running, span team.Span) Part {
	if m.sharing == nil {
		return Part{machine: m, running: r, span: span}
	}
	own := m.start(r.stage, sym.Step)
	own.sieve = r.sieve
	return Part{machine: m, running: own, span: span, own: true}
}

// Run runs the kernel.
func (p *Part) Run() {
	r := p.running
	for column := 0; p.own && column < len(r.columns); column++ { // any may have been replaced
		r.frame.Bind(column, p.machine.columns[r.columns[column].ID])
	}
	p.emitted = p.machine.runKernel(r, p.span)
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

func (m *Machine) newFork(stages []*running) *fork {
	f := &fork{sharing: m.sharing, parts: make([][]Part, m.sharing.team.Size())}
	f.job = func(member int) {
		for k := len(f.parts[member]); k < len(stages); k++ {
			f.parts[member] = append(f.parts[member], m.part(stages[k], f.sharing.spans[member][stages[k].domain]))
		}
		for k := range stages {
			f.parts[member][k].Run()
		}
	}
	return f
}

func (m *Machine) runFork(stages []*running) {
	first := stages[0]
	if first.fork == nil || first.fork.sharing != m.sharing {
		first.fork = m.newFork(stages)
	}
	f := first.fork
	m.sharing.team.Do(f.job)
	for _, parts := range f.parts {
		team.Fetch(parts)
	}
	for _, lanes := range first.found {
		team.Fetch(lanes[:min(1, cap(lanes))])
	}
	first.found = first.found[:0]
	for k, r := range stages {
		if !r.emits {
			continue
		}
		r.gathered = r.gathered[:0]
		for _, parts := range f.parts {
			r.gathered = append(r.gathered, parts[k].emitted...)
			first.found = append(first.found, parts[k].emitted)
		}
		r.emitted = r.gathered
	}
}
