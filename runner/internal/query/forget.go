package query

import (
	"maps"
	"slices"

	"linger/internal/sim"
	"linger/internal/spec"
)

// A memo is something that the catalog computes once, and keeps.
type memo struct {
	reads  func() inputs // it may be called once all is checked
	forget func()
}

func (c *Catalog) remember(reads func() inputs, forget func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.memos = append(c.memos, memo{reads, forget})
}

func (l *lazy[T]) forget() {
	l.value.Store(nil)
	l.fleeting = true
}

// A spare holds buffers from one candidate to the next.
type spare[T any] struct{ held *T }

func (s *spare[T]) take() (held *T) {
	if s.held != nil {
		held = s.held
		s.held = nil
	}
	return held
}

func (s *spare[T]) leave(c *Catalog, buffers *T) {
	if c.repeats {
		s.held = buffers
	}
}

func (f *frame) inputs() inputs { return inputs{tables: f.needs} }

func (p *program) inputs() inputs {
	all := inputs{tables: set{}}
	all.add(p.in.inputs())
	all.add(p.reads)
	return all
}

// Forgetter returns what makes the catalog drop all that it has computed from a run's rows and
// parameters, so that one check serves many candidates. From then on the catalog serves one goroutine.
func (c *Catalog) Forgetter(run *Run) func() {
	c.repeats = true
	isOwn := func(name string) bool { return c.entries[name].frame.run == run }
	var stale []func()
	for _, m := range c.memos {
		in := m.reads()
		readsParameter := slices.ContainsFunc(in.parameters, func(p sim.RunParameter) bool { return p.Run == run.Name })
		if readsParameter || slices.ContainsFunc(slices.Collect(maps.Keys(in.tables)), isOwn) {
			stale = append(stale, m.forget)
		}
	}
	return func() {
		for _, forget := range stale {
			forget()
		}
	}
}

// Behind lists, sorted, the supplied tables that a job reads.
func (j *Job) Behind() []string { return slices.Sorted(maps.Keys(j.program.inputs().tables)) }

// Analyses lists those that something has read so far.
func (c *Catalog) Analyses() (all []spec.Analysis) {
	for _, name := range c.names {
		if e := c.entries[name]; e.analysis != nil && e.frame != nil {
			all = append(all, *e.analysis)
		}
	}
	return all
}
