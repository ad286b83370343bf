package step

import (
	"linger/internal/rng"
	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/network"
	"linger/models/internal/setup"
	"linger/models/internal/team"
)

// blockSize is enough synapses to hide the cost of a call, and few enough for their cache lines to stay until they are written.
const blockSize = 256

// A ruler evaluates a rule for the synapses that it is given, a block at a time, and applies the results. It serves one core.
// All synapses of a block see one state, so its user must flush between two that depend on one another.
type ruler struct {
	machine *machine.Machine
	wiring  *setup.Wiring
	rule    *ir.Rule

	runner  *action.Runner
	crew    *crew // takes its errors
	member  int
	sender  *machine.Gatherer // of the rule's Source, if it has one
	given   [][]float64
	inboxes [][]float64 // what takes the change of each target
	// show, if not nil, takes the values that the rule shows for a block.
	show func(columns [][]float64, count int)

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

// newRuler returns one that serves a member.
func (c *carrier) newRuler(rule *ir.Rule, member int) *ruler {
	if rule == nil {
		return nil
	}
	m := c.batch.Machine
	r := &ruler{machine: m, wiring: c.wiring, rule: rule, runner: rule.Action.Start(m, c.batch.counts), draws: rule.Action.Draws()}
	r.crew = &c.batch.crew
	r.member = member
	r.given = r.runner.Given(blockSize)
	r.targets = make([]int32, 0, blockSize)
	if rule.Sources > 0 {
		r.sender = m.OwnGatherer(rule.Source)
	}
	for _, v := range rule.Targets {
		inbox := c.inbox(v)
		if rule == c.link.OnPost { // a unit that has just fired is not held yet
			inbox = m.Column(v.Leaf)
		}
		r.inboxes = append(r.inboxes, inbox)
	}
	return r
}

// happen sets the occasion: a step or the number of an event, and how often the same has happened then already.
func (r *ruler) happen(when, repeats uint64) {
	if r.draws {
		r.occasion = rng.Mix(when, repeats)
	}
}

// room returns how many of some synapses fit into the block, which is one at least.
func (r *ruler) room(count int) int {
	if len(r.targets) == blockSize {
		r.flush()
	}
	return min(count, blockSize-len(r.targets))
}

// sentColumns returns the given columns that take what the source sends.
func (r *ruler) sentColumns() [][]float64 { return r.given[len(r.given)-r.rule.Sources:] }

// addOutgoing adds some synapses of source j. What it sent stands at one place of some columns.
func (r *ruler) addOutgoing(trial, j int, synapses team.Span, sent [][]float64, at int) {
	w := r.wiring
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

// addIncoming adds some synapses onto the target that has a lane. They read their sources as those are now.
func (r *ruler) addIncoming(trial int, target int32, synapses []int, sources []int32) {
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
				network.Pick(dst, src, sources[:count])
			case ir.Post:
				machine.Fill(dst[:count], src[int(target)%len(src)])
			default:
				network.Pick(dst, src, synapses[:count])
			}
		}
		if r.rule.Weighted {
			network.Pick(r.given[len(r.rule.Feeds)][first:], r.wiring.Weights, synapses[:count])
		}
		for k, column := range r.sentNow(trial, sources[:count]) {
			copy(r.sentColumns()[k][first:], column[:count])
		}
		synapses = synapses[count:]
		sources = sources[count:]
	}
}

// sentNow computes what some sources would send.
func (r *ruler) sentNow(trial int, sources []int32) [][]float64 {
	if r.sender == nil {
		return nil
	}
	r.lanes = resized(r.lanes, len(sources))
	for k, j := range sources {
		r.lanes[k] = int32(trial*r.wiring.Sources) + j
	}
	return r.sender.Run(r.lanes)
}

// addSource adds some synapses of a source, as it is now.
func (r *ruler) addSource(trial, j int, synapses team.Span) {
	r.addOutgoing(trial, j, synapses, r.sentNow(trial, []int32{int32(j)}), 0)
}

// flush evaluates the block.
func (r *ruler) flush() {
	if len(r.targets) == 0 {
		return
	}
	if out, err := r.runner.Evaluate(r.targets, r.occurrences); err == nil {
		r.apply(out)
	} else {
		r.crew.fail(r.member, err)
	}
	r.pieces = r.pieces[:0]
	r.targets = r.targets[:0]
	r.occurrences = r.occurrences[:0]
}

func (r *ruler) apply(out [][]float64) {
	for k, column := range r.rule.Sets {
		values := out[k]
		for _, p := range r.pieces {
			values = p.store(r.machine.Of(column, p.trial), values)
		}
	}
	out = out[len(r.rule.Sets):]
	for k, inbox := range r.inboxes {
		network.AddAt(inbox, out[k], r.targets)
	}
	if r.show != nil {
		r.show(out[len(r.inboxes):], len(r.targets))
	}
}

// store gives the piece's synapses the first of some values, and returns the rest.
func (p piece) store(column, values []float64) []float64 {
	if p.list == nil {
		return values[copy(column[p.span.Lo:p.span.Hi], values):]
	}
	network.Put(column, values, p.list)
	return values[len(p.list):]
}
