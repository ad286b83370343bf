package step

import (
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// A noise draws the normal numbers of one source.
type noise struct {
	source  *ir.Variable
	normals *kernel.Normals
	parts   []*kernel.Normals // by member; nil without lanes
}

// A train draws the events of a link's private Poisson trains.
type train struct {
	link   *ir.Link
	counts *kernel.Poissons
	parts  []*kernel.Poissons // likewise
}

func (b *Batch) startNoise() {
	if b.Network.Total == 0 {
		return
	}
	backend := b.Network.Backend
	for _, g := range b.model.Groups {
		for _, v := range g.Noise {
			seeds := b.Machine.Keys(g.Domain, sym.TrialSeed, rng.Named(0, "noise", v.Name))
			b.noise = append(b.noise, noise{source: v, normals: kernel.NewNormals(backend, seeds)})
		}
	}
	for _, l := range b.model.Links {
		if l.Private != nil {
			seeds := b.Machine.Keys(l.To.Domain, sym.TrialSeed, l.Stream)
			b.trains = append(b.trains, train{link: l, counts: kernel.NewPoissons(backend, seeds)})
		}
	}
}

// shareNoise gives each member the generators of its lanes, as they are at this step.
func (b *Batch) shareNoise() {
	for k := range b.noise {
		n := &b.noise[k]
		n.normals.Seek(b.now)
		n.parts = partsOf(b.crew.spans, n.source.Domain, n.normals.Part)
	}
	for k := range b.trains {
		t := &b.trains[k]
		t.counts.Seek(b.now)
		t.parts = partsOf(b.crew.spans, t.link.To.Domain, t.counts.Part)
		b.passMeans(*t)
	}
}

func partsOf[T any](spans [][]team.Span, domain sym.Domain, part func(lo, hi int) *T) []*T {
	parts := make([]*T, len(spans))
	for member := range parts {
		if span := spans[member][domain]; !span.Empty() {
			parts[member] = part(span.Lo, span.Hi)
		}
	}
	return parts
}

// drawNoise gives the step its random numbers.
func (b *Batch) drawNoise() error {
	if len(b.noise) > 0 {
		b.crew.team.Do(b.crew.drawNormals)
	}
	for _, n := range b.noise {
		b.Machine.Replace(n.source.Leaf, n.normals.Column(b.now))
	}
	for _, t := range b.trains {
		if program := t.link.Private.Expectation; program != ir.NoProgram {
			if err := b.Machine.Run(program); err != nil {
				return err
			}
			if err := b.setMeans(t); err != nil {
				return err
			}
		}
		b.Machine.Replace(t.link.Private.Events, t.counts.Column())
	}
	if len(b.trains) > 0 {
		b.crew.team.Do(b.crew.drawTrains)
	}
	return nil
}

func (b *Batch) drawNormals(member int) {
	for k := range b.noise {
		if part := b.noise[k].parts[member]; part != nil {
			part.Next()
		}
	}
}

func (b *Batch) drawTrains(member int) {
	for k := range b.trains {
		if part := b.trains[k].parts[member]; part != nil {
			part.Next()
		}
	}
}

func (b *Batch) passMeans(t train) {
	means := b.Machine.Column(t.link.Private.Expected)
	for member, part := range t.parts {
		if span := b.crew.spans[member][t.link.To.Domain]; part != nil {
			part.SetMeans(means[span.Lo:span.Hi])
		}
	}
}

// updateTrains follows the rates that change only at events.
func (b *Batch) updateTrains() error {
	for _, t := range b.trains {
		if t.link.Private.Expectation != ir.NoProgram {
			continue
		}
		if err := b.setMeans(t); err != nil {
			return err
		}
	}
	return nil
}

func (b *Batch) setMeans(t train) error {
	b.passMeans(t)
	for lane, mean := range b.Machine.Column(t.link.Private.Expected) {
		if mean < maxBurst {
			continue
		}
		if err := b.diverge(lane/b.Network.Sizes[t.link.To.Domain], runaway(t.link.Name.Text, mean)); err != nil {
			return err
		}
	}
	return nil
}
