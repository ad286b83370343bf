package step

import (
	"fmt"
	"math"
	"slices"

	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A State is all that one trial's future depends on, besides its network, values
// and seed. Its parts go by name and by unit, so it fits any place in any batch.
// What the step tells is left out: the windows that are open, and a table's next spike.
type State struct {
	Step  int
	Parts map[string][]float64
}

// A part is something that changes as trials run. Whatever a batch gains of that kind must be among its parts.
type part struct {
	name string
	save func(trial int) []float64
	load func(trial int, saved []float64)
}

func (b *Batch) parts() []part {
	all := []part{{"outcome", b.saveOutcome, b.loadOutcome}}
	for _, g := range b.model.Groups {
		for _, v := range g.State {
			all = append(all, b.leafPart("variable "+v.Name, v.Leaf))
		}
		if g.Growth != nil {
			all = append(all, b.leafPart("growth of "+g.Name, g.Growth))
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
		all = append(all, f.actor.parts("the reset of "+f.group.Name, b.Network.Sizes[f.group.Domain])...)
		if f.counts != nil {
			all = append(all, b.columnPart("spikes of "+f.group.Name, f.group.Domain, f.counts))
		}
	}
	for _, h := range b.happenings {
		all = append(all, h.parts()...)
	}
	for _, c := range b.carriers {
		all = append(all, c.parts()...)
	}
	return all
}

// Save returns a copy of a trial's state. Call it between two steps.
func (b *Batch) Save(trial int) State {
	s := State{Step: b.now, Parts: map[string][]float64{}}
	for _, p := range b.parts() {
		s.Parts[p.name] = p.save(trial)
	}
	return s
}

// Resume returns a batch whose trials go on from states that were saved at one step, with this network.
func Resume(n *setup.Network, trials []sim.Trial, states []State) (*Batch, error) {
	b, err := newBatch(n, trials)
	if err != nil {
		return nil, err
	}
	b.now = states[0].Step
	b.setClock()
	b.shareNoise()
	for _, p := range b.parts() {
		for trial, s := range states {
			saved, ok := s.Parts[p.name]
			if !ok {
				return nil, fmt.Errorf("the saved state lacks its %s", p.name)
			}
			p.load(trial, saved)
		}
	}
	err = b.switchWindows()
	clear(b.Machine.Column(b.model.ClampDue)) // the saved state was clamped already
	return b, err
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
	same := func(x float64) float64 { return x }
	return convertedPart(name, b.Network.Sizes[domain], column, same, same)
}

func (b *Batch) leafPart(name string, leaf *sym.Node) part {
	return b.columnPart(name, leaf.Domain, b.Machine.Column(leaf))
}

func (b *Batch) generatorParts(name string, domain sym.Domain, columns [][]float64) []part {
	var all []part
	for k, column := range columns {
		all = append(all, b.columnPart(fmt.Sprintf("%s, word %d", name, k), domain, column))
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

func (b *Batch) loadOutcome(trial int, saved []float64) {
	for _, n := range saved[2:] {
		b.notice(trial, ir.Notice(n))
	}
	b.outcomes[trial].diverged = saved[1] != 0
	if saved[0] != 0 {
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
		b.columnPart("waits of "+g.Name, g.Domain, p.wait),
		convertedPart("streams of "+g.Name, b.Network.Sizes[g.Domain], p.streams,
			func(s rng.Stream) float64 { return math.Float64frombits(uint64(s)) }, func(x float64) rng.Stream { return rng.Stream(math.Float64bits(x)) }),
	}
}

func (*replay) parts() []part { return nil }

func linkName(l *ir.Link) string { return l.Name.Text + " onto " + l.To.Name }

func (c *carrier) parts() []part {
	var all []part
	if c.queue != nil {
		all = append(all, part{"spikes in " + linkName(c.link), c.saveQueue, c.loadQueue})
	}
	if c.link.Plastic {
		all = append(all, part{
			name: "weights of " + linkName(c.link),
			save: func(trial int) []float64 { return slices.Clone(c.weights[trial]) },
			load: func(trial int, saved []float64) { copy(c.weights[trial], saved) },
		})
	}
	return all
}

// A saved parcel is its delay, its source, its first synapse and the one after its last, and then its values.
const parcelHead = 4

func (c *carrier) saveQueue(trial int) []float64 {
	var saved []float64
	for delay := range c.queue {
		p := c.after(delay)
		for at := range p.lanes {
			own, j, lo, hi := c.route(p, at)
			if own != trial {
				continue
			}
			saved = append(saved, float64(delay), float64(j), float64(lo), float64(hi))
			for _, column := range p.values {
				saved = append(saved, column[at])
			}
		}
	}
	return saved
}

func (c *carrier) loadQueue(trial int, saved []float64) {
	for parcel := range slices.Chunk(saved, parcelHead+c.link.SentCount) {
		lane := int32(trial*c.wiring.Sources) + int32(parcel[1])
		values := slices.Collect(slices.Chunk(parcel[parcelHead:], 1))
		c.after(int(parcel[0])).add(lane, team.Span{Lo: int(parcel[2]), Hi: int(parcel[3])}, values, 0)
	}
}
