// Package plastic runs a link's rules for the synapses that a spike or an event reaches.
package plastic

import (
	"slices"

	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/lane"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/team"
)

// blockSize is enough synapses to hide the cost of a call, and few enough for their cache lines to stay until they are written.
const blockSize = 512

// A Ruler evaluates a rule for the synapses that it is given, a block at a time, and applies the results. It serves one core.
// All synapses of a block see one state, so its user must flush between two that depend on one another.
type Ruler struct {
	machine *machine.Machine
	wiring  *network.Synapses
	rule    *ir.Rule
	fail    func(error)

	runner  *action.Runner
	sender  *machine.Gatherer // of the rule's Source, if it has one
	given   [][]float64
	inboxes [][]float64 // what takes the change of each target
	// Show, if not nil, takes the values that the rule shows for a block.
	Show func(columns [][]float64, count int)

	// Next is the lane of the first synapse that will be added after those in hand, as far as is known.
	Next int

	// occasion tells the draws of the next synapses from those that they make at other times.
	occasion    uint64
	draws       bool
	occurrences []uint64 // by synapse, if it draws

	pieces  []piece
	targets []int32 // the lane of each synapse's
	lanes   []int32 // a buffer
}

// A piece is some synapses of one trial: those in a list, or else a span.
type piece struct {
	trial int
	span  team.Span
	list  []int
}

// A Site is where a link's rules run.
type Site struct {
	Machine  *machine.Machine
	Link     *ir.Link
	Synapses *network.Synapses
	// Counts reports whether a trial's values still mean something.
	Counts func(trial int) bool
}

// Ruler returns one that tells its mistakes to fail, or nil if there is no rule.
func (s Site) Ruler(rule *ir.Rule, fail func(error)) *Ruler {
	if rule == nil {
		return nil
	}
	m := s.Machine
	r := &Ruler{machine: m, wiring: s.Synapses, rule: rule, fail: fail, runner: rule.Action.Start(m, s.Counts), draws: rule.Action.Draws()}
	r.given = r.runner.Given(blockSize)
	r.targets = make([]int32, 0, blockSize)
	if rule.Sources > 0 {
		r.sender = m.Gatherer(rule.Source)
	}
	for _, v := range rule.Targets {
		inbox := m.Column(v.Inbox())
		if rule == s.Link.OnPost { // a unit that has just fired is not held yet
			inbox = m.Column(v.Leaf)
		}
		r.inboxes = append(r.inboxes, inbox)
	}
	return r
}

// Happen sets the occasion: a step or the number of an event, and how often the same has happened then already.
func (r *Ruler) Happen(when, repeats uint64) {
	if r.draws {
		r.occasion = rng.Mix(when, repeats)
	}
}

// room returns how many of some synapses fit into the block, which is one at least.
func (r *Ruler) room(count int) int {
	if len(r.targets) == blockSize {
		r.Flush()
	}
	return min(count, blockSize-len(r.targets))
}

// sentColumns returns the given columns that take what the source sends.
func (r *Ruler) sentColumns() [][]float64 { return r.given[len(r.given)-r.rule.Sources:] }

// AddOutgoing adds some synapses of source j. What it sent stands at one place of some columns.
func (r *Ruler) AddOutgoing(trial, j int, synapses team.Span, sent [][]float64, at int) {
	w := r.wiring
	if r.RunsInPlace(synapses) {
		whole := team.Span{Lo: synapses.Lo, Hi: synapses.Hi - (synapses.Hi-synapses.Lo)%kernel.Block}
		r.runInPlace(trial, j, whole, sent, at)
		synapses.Lo = whole.Hi
	}
	for lo, hi := synapses.Lo, 0; lo < synapses.Hi; lo = hi {
		hi = lo + r.room(synapses.Hi-lo)
		first := len(r.targets)
		r.targets = w.AppendTargets(r.targets, lo, hi, int32(trial*w.Targets))
		r.pieces = append(r.pieces, piece{trial: trial, span: team.Span{Lo: lo, Hi: hi}})
		for k := lo; r.draws && k < hi; k++ {
			r.occurrences = append(r.occurrences, r.occasion+uint64(k))
		}
		for k, feed := range r.rule.Feeds {
			dst, src := r.given[k][first:len(r.targets)], r.machine.Of(feed.Column, trial)
			if feed.Side == ir.Pre {
				machine.Fill(dst, src[j])
			} else {
				copy(dst, src[lo:hi])
			}
		}
		if r.rule.Weighted {
			copy(r.given[len(r.rule.Feeds)][first:], w.Weights[lo:hi])
		}
		for k, dst := range r.sentColumns() {
			machine.Fill(dst[first:len(r.targets)], sent[k][at])
		}
	}
}

// leastInPlace is how many synapses take longer to copy than a call of their own does.
const leastInPlace = 128

// RunsInPlace reports whether AddOutgoing runs some synapses where they lie. Only then does it fetch those from Next on.
func (r *Ruler) RunsInPlace(synapses team.Span) bool {
	return synapses.Hi-synapses.Lo >= leastInPlace && r.runner.Kernel() != nil && r.Show == nil
}

// runInPlace is AddOutgoing and Flush for whole blocks of synapses, without copying their variables.
func (r *Ruler) runInPlace(trial, j int, synapses team.Span, sent [][]float64, at int) {
	r.Flush()
	first := trial * r.wiring.Len()
	code, filled := r.runner.Kernel(), min(blockSize, synapses.Hi-synapses.Lo)
	for k, feed := range r.rule.Feeds {
		if feed.Side == ir.Pre {
			machine.Fill(r.given[k][:filled], r.machine.Of(feed.Column, trial)[j])
		}
	}
	for k, dst := range r.sentColumns() {
		machine.Fill(dst[:filled], sent[k][at])
	}
	for lo := synapses.Lo; lo < synapses.Hi; lo += blockSize {
		count := min(blockSize, synapses.Hi-lo)
		for k, feed := range r.rule.Feeds {
			if feed.Side != ir.Pre {
				column := r.machine.Column(feed.Column)
				code.Lend(k, column[first+lo:])
				code.LendAhead(k, column[min(r.Next+lo-synapses.Lo, len(column)-count):])
			}
		}
		if r.rule.Weighted {
			code.Lend(len(r.rule.Feeds), r.wiring.Weights[lo:])
		}
		for k, column := range r.rule.Sets {
			code.LendOutput(k, r.machine.Column(column)[first+lo:])
		}
		targets := r.wiring.AppendTargets(r.targets, lo, lo+count, int32(trial*r.wiring.Targets))
		changes := code.Run(targets)[len(r.rule.Sets):]
		for k, inbox := range r.inboxes {
			lane.AddAt(inbox, changes[k], targets)
		}
	}
	code.Reclaim()
}

// AddIncoming adds some synapses onto the target that has a lane. They read their sources as those are now.
func (r *Ruler) AddIncoming(trial int, target int32, synapses []int, sources []int32) {
	for len(synapses) > 0 {
		count := r.room(len(synapses))
		first := len(r.targets)
		r.targets = r.targets[:first+count]
		for k := range count {
			r.targets[first+k] = target
		}
		r.pieces = append(r.pieces, piece{trial: trial, list: synapses[:count]})
		for k := 0; r.draws && k < count; k++ {
			r.occurrences = append(r.occurrences, r.occasion+uint64(synapses[k]))
		}
		for k, feed := range r.rule.Feeds {
			dst, src := r.given[k][first:], r.machine.Of(feed.Column, trial)
			switch feed.Side {
			case ir.Pre:
				lane.Pick(dst, src, sources[:count])
			case ir.Post:
				machine.Fill(dst[:count], src[int(target)%len(src)])
			default:
				lane.Pick(dst, src, synapses[:count])
			}
		}
		if r.rule.Weighted {
			lane.Pick(r.given[len(r.rule.Feeds)][first:], r.wiring.Weights, synapses[:count])
		}
		for k, column := range r.sentNow(trial, sources[:count]) {
			copy(r.sentColumns()[k][first:], column[:count])
		}
		synapses = synapses[count:]
		sources = sources[count:]
	}
}

// sentNow computes what some sources would send.
func (r *Ruler) sentNow(trial int, sources []int32) [][]float64 {
	if r.sender == nil {
		return nil
	}
	r.lanes = slices.Grow(r.lanes[:0], len(sources))[:len(sources)]
	for k, j := range sources {
		r.lanes[k] = int32(trial*r.wiring.Sources) + j
	}
	return r.sender.Run(r.lanes)
}

// AddSource adds some synapses of a source, as it is now.
func (r *Ruler) AddSource(trial, j int, synapses team.Span) {
	r.AddOutgoing(trial, j, synapses, r.sentNow(trial, []int32{int32(j)}), 0)
}

// AddLanes adds some rising lanes of the synapses, as an event does. If the rule draws, each has its occurrence.
func (r *Ruler) AddLanes(lanes []int32, occurrences []uint64) error {
	if err := r.runner.TakeSums(); err != nil {
		return err
	}
	w := r.wiring
	for first, end := 0, 0; first < len(lanes); first = end {
		trial, synapse := int(lanes[first])/w.Len(), int(lanes[first])%w.Len()
		j := w.SourceOf(synapse)
		_, last := w.Range(j)
		joins := func(k int) bool {
			return int(lanes[k]-lanes[first]) == k-first && (!r.draws || occurrences[k] == occurrences[first])
		}
		for end < min(len(lanes), first+last-synapse) && joins(end) {
			end++
		}
		if r.draws {
			r.Happen(occurrences[first], 0)
		}
		r.AddSource(trial, j, team.Span{Lo: synapse, Hi: synapse + end - first})
	}
	return nil
}

// Flush evaluates the block.
func (r *Ruler) Flush() {
	if len(r.targets) == 0 {
		return
	}
	if out, err := r.runner.Evaluate(r.targets, r.occurrences); err == nil {
		r.apply(out)
	} else {
		r.fail(err)
	}
	r.pieces = r.pieces[:0]
	r.targets = r.targets[:0]
	r.occurrences = r.occurrences[:0]
}

func (r *Ruler) apply(out [][]float64) {
	for k, column := range r.rule.Sets {
		values := out[k]
		for _, p := range r.pieces {
			values = p.store(r.machine.Of(column, p.trial), values)
		}
	}
	out = out[len(r.rule.Sets):]
	for k, inbox := range r.inboxes {
		lane.AddAt(inbox, out[k], r.targets)
	}
	if r.Show != nil {
		r.Show(out[len(r.inboxes):], len(r.targets))
	}
}

// store gives the piece's synapses the first of some values, and returns the rest.
func (p piece) store(column, values []float64) []float64 {
	if p.list == nil {
		return values[copy(column[p.span.Lo:p.span.Hi], values):]
	}
	lane.Put(column, values, p.list)
	return values[len(p.list):]
}
