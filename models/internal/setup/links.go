package setup

import (
	"linger/models/internal/network"
	"linger/models/internal/sym"
	"linger/models/internal/team"
)

// Links passes values through all synapses. It serves one goroutine, and is a machine.Links.
type Links struct {
	network      *Network
	transmitters []*network.Transmitter // by link; made when first needed
}

// Links returns new ones.
func (n *Network) Links() *Links {
	return &Links{network: n, transmitters: make([]*network.Transmitter, len(n.Wirings))}
}

// Transmitter returns a new one for a link.
func (n *Network) Transmitter(link int) *network.Transmitter {
	return n.Wirings[link].Transmitter(n.kernels)
}

// Transmitter returns a link's.
func (l *Links) Transmitter(link int) *network.Transmitter {
	if l.transmitters[link] == nil {
		l.transmitters[link] = l.network.Transmitter(link)
	}
	return l.transmitters[link]
}

// Couple sums for all targets.
func (l *Links) Couple(link int, weighted bool, dst, src []float64) {
	l.Transmitter(link).Sum(dst, team.Span{Hi: len(dst)}, src, weighted)
}

// Cross serves all synapses.
func (l *Links) Cross(link int, way sym.Way, dst, src []float64) {
	t := l.Transmitter(link)
	l.CrossPart(link, way, dst, src, team.Span{Hi: t.Sources}, team.Span{Hi: t.Targets})
}

// CrossPart fills the synapses of some sources, or else sums for some targets.
func (l *Links) CrossPart(link int, way sym.Way, dst, src []float64, sources, targets team.Span) {
	switch t := l.Transmitter(link); {
	case way == sym.FromSource:
		t.FromSources(dst, sources, src)
	case way == sym.FromTarget:
		t.FromTargets(dst, sources, src)
	case !targets.Empty():
		t.OntoTargets(dst, targets, src)
	}
}

// unwired stands for the links while they are being built. What synapses read never comes through synapses.
type unwired struct{}

func (unwired) Couple(int, bool, []float64, []float64)   {}
func (unwired) Cross(int, sym.Way, []float64, []float64) {}
