package step

import (
	"fmt"
	"math"
	"slices"

	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A State is all that one trial's future depends on, besides its network, values
// and seed. Its parts go by name and by unit, so it fits any place in any batch.
// What the step tells is left out: the windows that are open, and a table's next spike.
type State struct {
	Step  int
	Parts map[string][]float64
}

// A part is something that changes as trials run. Whatever a batch gains of that kind must be among its parts.
// What save returns may be the batch's own memory. What load is given is not its to keep.
type part struct {
	name string
	save func(trial int) []float64
	load func(trial int, saved []float64)
}

// The beginnings of the names of parts that a continuation may do without.
const (
	ofChance = "random " // it starts afresh where a trial has noise of its own
	ofRun    = "run's "  // it starts afresh in each run
	ofEvent  = "event "  // it starts afresh where the run adds the event
)

const outcomePart = ofRun + "outcome"

func (b *Batch) parts() []part {
	all := []part{{outcomePart, b.saveOutcome, b.loadOutcome}}
	for _, g := range b.model.Groups {
		for _, v := range g.State {
			all = append(all, b.leafPart("variable "+v.Name, v.Leaf))
		}
		if g.Growth != nil {
			all = append(all, b.leafPart(ofRun+"growth of "+g.Name, g.Growth))
		}
	}
	for _, n := range b.noise {
		all = append(all, b.generatorParts("noise "+n.source.Name, n.source.Domain, n.normals.State())...)
	}
	for _, t := range b.trains {
		all = append(all, b.generatorParts("trains of "+linkName(t.link), t.link.To.Domain, t.counts.State())...)
	}
	for _, f := range b.firers {
		all = append(all, f.trigger.parts()...)
		all = append(all, drawParts("the reset of "+f.group.Name, b.Network.Sizes[f.group.Domain], f.runs)...)
		if f.tally != nil {
			all = append(all, f.tally.parts()...)
		}
	}
	all = append(all, b.adaptiveParts()...)
	for _, h := range b.happenings {
		all = append(all, h.parts()...)
	}
	for _, c := range b.carriers {
		all = append(all, c.parts()...)
	}
	return append(all, b.memoryParts()...)
}

// convertedPart is a part that has one T for each lane of a domain.
func convertedPart[T any](name string, size int, lanes []T, to func(T) float64, from func(float64) T) part {
	save := func(trial int) []float64 {
		saved := make([]float64, size)
		for unit := range saved {
			saved[unit] = to(lanes[trial*size+unit])
		}
		return saved
	}
	load := func(trial int, saved []float64) {
		for unit, x := range saved {
			lanes[trial*size+unit] = from(x)
		}
	}
	return part{name, save, load}
}

func wholePart[T int | uint64](name string, size int, lanes []T) part {
	return convertedPart(name, size, lanes, func(n T) float64 { return float64(n) }, func(x float64) T { return T(x) })
}

func (b *Batch) columnPart(name string, domain sym.Domain, column []float64) part {
	size := b.Network.Sizes[domain]
	save := func(trial int) []float64 { return column[trial*size:][:size] }
	return part{name, save, func(trial int, saved []float64) { copy(save(trial), saved) }}
}

func (b *Batch) leafPart(name string, leaf *sym.Node) part {
	return b.columnPart(name, leaf.Domain, b.Machine.Column(leaf))
}

func (b *Batch) generatorParts(name string, domain sym.Domain, columns [][]float64) []part {
	var all []part
	for k, column := range columns {
		all = append(all, b.columnPart(fmt.Sprintf("%s%s, word %d", ofChance, name, k), domain, column))
	}
	return all
}

// saveOutcome gives ended, diverged and the notices.
func (b *Batch) saveOutcome(trial int) []float64 {
	o := b.outcomes[trial]
	saved := make([]float64, 2)
	if o.ended {
		saved[0] = 1
	}
	if o.diverged {
		saved[1] = 1
	}
	for _, n := range slices.Sorted(slices.Values(o.notices)) {
		saved = append(saved, float64(n))
	}
	return saved
}

func readOutcome(saved []float64) outcome {
	o := outcome{ended: saved[0] != 0, diverged: saved[1] != 0}
	for _, n := range saved[2:] {
		o.notices = append(o.notices, ir.Notice(n))
	}
	return o
}

func (b *Batch) loadOutcome(trial int, saved []float64) {
	o := readOutcome(saved)
	b.outcomes[trial] = o
	if o.ended {
		b.end(trial)
	}
}

func (t *threshold) parts() []part {
	b, g := t.batch, t.group
	return []part{
		b.leafPart("refractory periods of "+g.Name, g.Firing.Threshold.Gate),
		wholePart("spent conditions of "+g.Name, b.Network.Sizes[g.Domain], t.spent),
	}
}

func (p *poisson) parts() []part {
	b, g := p.batch, p.group
	return []part{
		b.columnPart(ofChance+"waits of "+g.Name, g.Domain, p.wait),
		convertedPart(ofChance+"streams of "+g.Name, b.Network.Sizes[g.Domain], p.streams,
			func(s rng.Stream) float64 { return math.Float64frombits(uint64(s)) }, func(x float64) rng.Stream { return rng.Stream(math.Float64bits(x)) }),
	}
}

func (*replay) parts() []part { return nil }

func linkName(l *ir.Link) string { return l.Name.Text + " onto " + l.To.Name }
