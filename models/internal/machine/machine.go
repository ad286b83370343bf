package machine

import (
	"linger/internal/kernel"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A Batch is what a machine must know of its trials.
type Batch struct {
	Seeds       []uint64 // one a trial
	NetworkSeed uint64
	Sizes       []int // the units of each domain; 1 for the trial's
	Links       Links
}

// Links pass one trial's values through synapses.
type Links interface {
	// Couple sums src, which has a value for each source, into dst.
	Couple(link int, weighted bool, dst, src []float64)
	Cross(link int, way sym.Way, dst, src []float64)
}

// A Machine holds the columns of a batch. It serves one goroutine, which may Share its work.
type Machine struct {
	Batch
	columns  [][]float64 // by node ID
	bindings [][]binding // likewise
	slow     [sym.Step][]*running
	programs [][]*running
	gathers  []*stage
	epoch    int      // counts the updates of slow columns
	sharing  *sharing // nil without a team
}

type binding struct {
	frame  *kernel.Frame
	column int
}

// running is a stage with its frame.
type running struct {
	*stage
	frame        *kernel.Frame
	lanes        int
	slow, always []feed
	epoch        int
	emitted      []int32
	sieve        func(lanes []int32) []int32 // may be nil

	// For a team.
	fork     *fork     // that it begins
	found    [][]int32 // where the fork's parts last put their lanes
	gathered []int32
}

// A feed brings a trial's value to a kernel: as a uniform, or spread over its units.
type feed struct {
	node   int
	slot   int
	spread []float64
}

// Start makes a machine whose columns are zero. Fill its slow leaves, and then call Update.
func (c *Code) Start(batch Batch) *Machine {
	m := &Machine{Batch: batch, gathers: c.gathers, columns: make([][]float64, c.nodes), bindings: make([][]binding, c.nodes)}
	for _, n := range c.columns {
		m.columns[n.ID] = m.newColumn(m.Lanes(n.Domain))
	}
	for level, stages := range c.slow {
		m.slow[level] = m.bind(stages, sym.Level(level))
	}
	for _, stages := range c.programs {
		m.programs = append(m.programs, m.bind(stages, sym.Step))
	}
	return m
}

// Columns counts the columns of each domain.
func (c *Code) Columns() map[sym.Domain]int {
	counts := map[sym.Domain]int{}
	for _, n := range c.columns {
		counts[n.Domain]++
	}
	return counts
}

func (m *Machine) start(s *stage, level sym.Level) *running {
	r := &running{stage: s, epoch: -1}
	if s.barrier == nil {
		r.frame = s.kernel.NewFrame()
		r.lanes = m.Lanes(s.domain)
	}
	for slot, n := range s.uniforms {
		r.add(feed{node: n.ID, slot: slot}, n.Level < level)
	}
	return r
}

func (r *running) add(f feed, slow bool) {
	if slow {
		r.slow = append(r.slow, f)
	} else {
		r.always = append(r.always, f)
	}
}

func (m *Machine) bind(stages []*stage, level sym.Level) []*running {
	var all []*running
	for _, s := range stages {
		r := m.start(s, level)
		for column, n := range s.columns {
			if m.Sizes[n.Domain] == m.Sizes[s.domain] {
				r.frame.Bind(column, m.columns[n.ID])
				m.bindings[n.ID] = append(m.bindings[n.ID], binding{r.frame, column})
				continue
			}
			spread := kernel.Column(r.lanes)
			r.frame.Bind(column, spread)
			r.add(feed{node: n.ID, spread: spread}, n.Level < level)
		}
		all = append(all, r)
	}
	return all
}

// Lanes returns the length of a domain's columns.
func (m *Machine) Lanes(domain sym.Domain) int { return len(m.Seeds) * m.Sizes[domain] }

// Column returns the values of a node that the plan needs.
func (m *Machine) Column(n *sym.Node) []float64 { return m.columns[n.ID] }

// Of returns the part of a column that belongs to one trial.
func (m *Machine) Of(n *sym.Node, trial int) []float64 {
	size := m.Sizes[n.Domain]
	return m.columns[n.ID][trial*size : (trial+1)*size]
}

// Replace makes a padded slice the column of a leaf, without copying it.
func (m *Machine) Replace(leaf *sym.Node, column []float64) {
	if len(column) == 0 || &m.columns[leaf.ID][0] == &column[0] {
		return
	}
	m.columns[leaf.ID] = column
	for _, b := range m.bindings[leaf.ID] {
		b.frame.Bind(b.column, column)
	}
}

// Update recomputes what depends on leaves of a slow level: Fixed once, then
// Event at the start and whenever such a leaf has changed.
func (m *Machine) Update(level sym.Level) error {
	err := m.run(m.slow[level])
	m.epoch++
	return err
}

// Run runs a program.
func (m *Machine) Run(id ProgramID) error {
	if m.sharing != nil {
		return m.runShared(m.programs[id])
	}
	return m.run(m.programs[id])
}

// RunFor runs a program for some rising trials, and perhaps for others. It returns the trials that it emits, until the next call.
func (m *Machine) RunFor(id ProgramID, trials []int32) ([]int32, error) {
	stages := m.programs[id]
	if len(stages) != 1 || stages[0].isOfUnits() {
		err := m.Run(id)
		return m.Emitted(id, sym.Trial), err
	}
	r := stages[0]
	m.refresh(r)
	r.gathered = r.gathered[:0]
	for len(trials) > 0 {
		lo := int(trials[0]) &^ (kernel.Block - 1)
		hi := lo
		for ; len(trials) > 0 && int(trials[0]) < hi+kernel.Block; trials = trials[1:] {
			hi = kernel.Padded(int(trials[0]) + 1)
		}
		r.gathered = append(r.gathered, r.frame.RunPart(lo, min(hi, r.lanes))...)
	}
	return r.gathered, nil
}

func (m *Machine) run(stages []*running) error {
	for _, r := range stages {
		if r.barrier != nil {
			if err := m.barrier(r.barrier); err != nil {
				return err
			}
			continue
		}
		r.emitted = m.runKernel(r, team.Span{Hi: r.lanes})
	}
	return nil
}

// runKernel returns the lanes that it emits.
func (m *Machine) runKernel(r *running, span team.Span) []int32 {
	m.refresh(r)
	emitted := r.frame.RunPart(span.Lo, span.Hi)
	if r.sieve != nil && len(emitted) > 0 {
		return r.sieve(emitted)
	}
	return emitted
}

func (m *Machine) refresh(r *running) {
	if r.epoch != m.epoch {
		r.epoch = m.epoch
		m.feed(r, r.slow)
	}
	m.feed(r, r.always)
}

func (m *Machine) feed(r *running, feeds []feed) {
	for k := range feeds {
		f := &feeds[k]
		if f.spread == nil {
			r.frame.SetUniform(f.slot, m.columns[f.node][0])
			continue
		}
		size := m.Sizes[r.domain]
		for trial, x := range m.columns[f.node][:len(m.Seeds)] {
			Fill(f.spread[trial*size:(trial+1)*size], x)
		}
	}
}

// Fill sets all of dst to x.
func Fill(dst []float64, x float64) {
	for k := range dst {
		dst[k] = x
	}
}

// Emitted returns the lanes that a program's last run emitted for a domain, in order.
func (m *Machine) Emitted(id ProgramID, domain sym.Domain) []int32 {
	if r := m.emitter(id, domain); r != nil {
		return r.emitted
	}
	return nil
}

// Sift passes what a program emits for a domain through a sieve, which may reuse the list. Each core sifts the lanes that it has computed.
// Call it before Share.
func (m *Machine) Sift(id ProgramID, domain sym.Domain, sieve func(lanes []int32) []int32) {
	m.emitter(id, domain).sieve = sieve
}

func (m *Machine) emitter(id ProgramID, domain sym.Domain) *running {
	stages := m.programs[id]
	for k := len(stages) - 1; k >= 0; k-- {
		if r := stages[k]; r.emits && r.domain == domain {
			return r
		}
	}
	return nil
}
