package step

import (
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// A noise draws the normal numbers of one source.
type noise struct {
	source  *ir.Variable
	normals *kernel.Normals
}

// A train draws the events of a link's private Poisson trains.
type train struct {
	link   *ir.Link
	counts *kernel.Poissons
}

func (b *Batch) startNoise() {
	if b.Network.Total == 0 {
		return
	}
	backend := b.Network.Backend
	for _, g := range b.model.Groups {
		for _, v := range g.Noise {
			seeds := b.Machine.Keys(g.Domain, sym.TrialSeed, rng.Named(0, "noise", v.Name))
			b.noise = append(b.noise, noise{v, kernel.NewNormals(backend, seeds)})
		}
	}
	for _, l := range b.model.Links {
		if l.Private != nil {
			seeds := b.Machine.Keys(l.To.Domain, sym.TrialSeed, l.Stream)
			b.trains = append(b.trains, train{l, kernel.NewPoissons(backend, seeds)})
		}
	}
}

// drawNoise gives the step its random numbers.
func (b *Batch) drawNoise() error {
	for _, n := range b.noise {
		b.Machine.Replace(n.source.Leaf, n.normals.Next())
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
		b.Machine.Replace(t.link.Private.Events, t.counts.Next())
	}
	return nil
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
	means := b.Machine.Column(t.link.Private.Expected)
	t.counts.SetMeans(means)
	for lane, mean := range means {
		if mean < maxBurst {
			continue
		}
		if err := b.diverge(lane/b.Network.Sizes[t.link.To.Domain], runaway(t.link.Name.Text, mean)); err != nil {
			return err
		}
	}
	return nil
}
