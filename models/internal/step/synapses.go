package step

import (
	"fmt"
	"math"
	"slices"

	"linger/models/internal/ir"
	"linger/models/internal/plastic"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// applyOnSpike runs on_spike for each synapse that some parcels reach.
func (c *carrier) applyOnSpike(m *member, p *parcels) {
	w, rule := c.wiring, c.link.OnSpike
	r := m.onSpike[c.link.Number]
	repeats := uint64(0)
	for at := range p.lanes {
		trial, j, synapses := c.route(p, at)
		repeats++
		if at == 0 || p.lanes[at-1] != p.lanes[at] || p.spans[at-1] != synapses {
			repeats = 0
		}
		r.Happen(uint64(c.batch.now), repeats)
		if at+1 < len(p.spans) {
			nextTrial, _, next := c.route(p, at+1)
			w.FetchTargets(next)
			r.Next = nextTrial*w.Len() + next.Lo
		}
		if c.backlog != nil {
			m.clerks[c.link.Number].WorkOff(j, synapses, at > 0 && r.RunsInPlace(p.spans[at-1]))
		}
		if repeats > 0 || rule.ReadsChanges {
			r.Flush()
		}
		if !rule.ReadsChanges || !w.Repeats {
			r.AddOutgoing(trial, j, synapses, p.values, at)
			continue
		}
		for k := synapses.Lo; k < synapses.Hi; k++ {
			r.AddOutgoing(trial, j, team.Span{Lo: k, Hi: k + 1}, p.values, at)
			r.Flush()
		}
	}
	r.Flush()
}

// answerAll runs on_post for the step's spikes. A rule that adds to targets may change what others read, so then one core does it all.
func (b *Batch) answerAll() {
	due, alone := false, false
	for _, c := range b.carriers {
		if c.link.OnPost == nil || len(c.post.fired) == 0 {
			continue
		}
		c.noticePairing()
		due = due || c.backlog == nil
		alone = alone || len(c.link.OnPost.Targets) > 0
	}
	for _, c := range b.carriers {
		switch {
		case c.backlog != nil && len(c.post.fired) > 0:
			if c.backlog.Full() {
				b.workOffBacklogs()
			}
			c.backlog.Add(c.post.fired)
		case alone:
			c.applyOnPost(b.crew.members[0], team.Span{Hi: math.MaxInt})
		}
	}
	if due && !alone {
		b.crew.team.Do(b.crew.answer)
	}
}

func (c *carrier) noticePairing() {
	w := c.wiring
	if w.Delay == 0 || c.link.Pairing == ir.NoNotice {
		return
	}
	for _, lane := range c.post.fired {
		if w.InDegrees[int(lane)%w.Targets] > 0 {
			c.batch.notice(int(lane)/w.Targets, c.link.Pairing)
		}
	}
}

func (b *Batch) answer(member int) {
	for _, c := range b.carriers {
		c.applyOnPost(b.crew.members[member], b.crew.spans[member][c.link.To.Domain])
	}
}

// applyOnPost runs on_post for the synapses onto each of some targets that fired.
func (c *carrier) applyOnPost(m *member, targets team.Span) {
	rule := c.link.OnPost
	if rule == nil || c.backlog != nil {
		return
	}
	r, in := m.onPost[c.link.Number], c.wiring.Incoming()
	repeats := uint64(0)
	for at, lane := range c.post.fired {
		if !targets.Has(int(lane)) {
			continue
		}
		repeats++
		if at == 0 || c.post.fired[at-1] != lane {
			repeats = 0
		}
		r.Happen(uint64(c.batch.now), repeats)
		if repeats > 0 || len(rule.Targets) > 0 {
			r.Flush()
		}
		trial, i := int(lane)/c.wiring.Targets, int(lane)%c.wiring.Targets
		lo, hi := in.Start[i], in.Start[i+1]
		if !rule.ReadsChanges {
			r.AddIncoming(trial, lane, in.Synapses[lo:hi], in.Sources[lo:hi])
			continue
		}
		for k := lo; k < hi; k++ {
			r.AddIncoming(trial, lane, in.Synapses[k:k+1], in.Sources[k:k+1])
			r.Flush()
		}
	}
	r.Flush()
}

// A linkActor runs the lines of a link's event.
type linkActor struct {
	ruler *plastic.Ruler
	crew  *crew
}

// Run takes rising lanes of the synapses.
func (a linkActor) Run(lanes []int32, occurrences []uint64) ([][]float64, error) {
	if err := a.ruler.AddLanes(lanes, occurrences); err != nil {
		return nil, err
	}
	a.ruler.Flush()
	return nil, a.crew.failure()
}

// newRuler returns one that serves a member, or nil if there is no rule.
func (c *carrier) newRuler(rule *ir.Rule, member int) *plastic.Ruler {
	return c.site().Ruler(rule, func(err error) { c.batch.crew.fail(member, err) })
}

func (c *carrier) site() plastic.Site {
	return plastic.Site{Machine: c.batch.Machine, Link: c.link, Synapses: c.wiring.Synapses, Counts: c.batch.counts}
}

// workOffBacklogs brings all synapses up to date.
func (b *Batch) workOffBacklogs() {
	waits := func(c *carrier) bool { return !c.backlog.Empty() }
	if !slices.ContainsFunc(b.carriers, waits) {
		return
	}
	b.crew.team.Do(func(member int) {
		m := b.crew.members[member]
		for _, c := range b.carriers {
			if targets := m.inboxes[c.link.To.Domain]; waits(c) && !targets.Empty() {
				m.clerks[c.link.Number].WorkOffAll(targets)
			}
		}
	})
	for _, c := range b.carriers {
		if waits(c) {
			c.backlog.Reset()
		}
	}
}

// Show returns a function that gives, for some synapses of a source, a column for the weight and for each of
// the link's Shown. They are valid until its next call.
func (b *Batch) Show(l *ir.Link, trial int) func(j int, synapses []int) [][]float64 {
	b.workOffBacklogs()
	r := b.carrier(l).newRuler(l.Show, 0)
	shown := make([][]float64, 1+len(l.Shown))
	r.Show = func(columns [][]float64, count int) {
		for k, column := range columns {
			shown[k] = append(shown[k], column[:count]...)
		}
	}
	return func(j int, synapses []int) [][]float64 {
		for k := range shown {
			shown[k] = shown[k][:0]
		}
		for _, synapse := range synapses {
			r.AddSource(trial, j, team.Span{Lo: synapse, Hi: synapse + 1})
		}
		r.Flush()
		return shown
	}
}

func (b *Batch) carrier(l *ir.Link) *carrier {
	return b.carriers[slices.IndexFunc(b.carriers, func(c *carrier) bool { return c.link == l })]
}

func (c *carrier) lazy() *ir.Lazy {
	if c.link.Variables == nil {
		return nil
	}
	return c.link.Variables.Lazy
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

// followCoefficients lets the variables that are advanced only at events catch up, in each trial whose
// coefficients have changed, and then puts the new ones in force.
func (c *carrier) followCoefficients() {
	lazy, m := c.lazy(), c.batch.Machine
	if lazy == nil {
		return
	}
	for trial := range c.batch.Trials {
		changed := func(k ir.Coefficient) bool { return !sameBits(m.Of(k.Present, trial), m.Of(k.InForce, trial)) }
		if c.former[trial] == nil && !slices.ContainsFunc(lazy.Coefficients, changed) {
			continue
		}
		if c.batch.now > 0 {
			c.swapConstants(trial)
			c.catchUp(trial)
			c.swapConstants(trial)
		}
		delete(c.former, trial)
		for _, k := range lazy.Coefficients {
			copy(m.Of(k.InForce, trial), m.Of(k.Present, trial))
		}
	}
}

func (c *carrier) catchUp(trial int) {
	r := c.newRuler(c.lazy().CatchUp, 0)
	for j := range c.wiring.Sources {
		lo, hi := c.wiring.Range(j)
		r.AddSource(trial, j, team.Span{Lo: lo, Hi: hi})
	}
	r.Flush()
}

// swapConstants exchanges a trial's constants with those that it was saved with.
func (c *carrier) swapConstants(trial int) {
	for leaf, former := range c.former[trial] {
		column := c.batch.Machine.Of(leaf, trial)
		for k := range column {
			column[k], former[k] = former[k], column[k]
		}
	}
}

// lazyParts has the times of the last events, and all that the coefficients since then are made of.
func (c *carrier) lazyParts() []part {
	b, lazy, name := c.batch, c.lazy(), linkName(c.link)
	if lazy == nil {
		return nil
	}
	all := []part{b.leafPart("last events of "+name, lazy.Last)}
	for k, coefficient := range lazy.Coefficients {
		all = append(all, b.leafPart(fmt.Sprintf("coefficient %d of %s", k, name), coefficient.InForce))
	}
	for _, leaf := range lazy.Constants {
		p := b.leafPart("constant "+leaf.Name, leaf)
		p.load = func(trial int, saved []float64) { c.keepFormer(trial, leaf, saved) }
		all = append(all, p)
	}
	return all
}

func (c *carrier) keepFormer(trial int, leaf *sym.Node, saved []float64) {
	if sameBits(saved, c.batch.Machine.Of(leaf, trial)) {
		return
	}
	if c.former[trial] == nil {
		c.former[trial] = map[*sym.Node][]float64{}
	}
	c.former[trial][leaf] = slices.Clone(saved)
}
