package synapse

import (
	"testing"

	"linger/models/internal/sym"
)

func TestOnlyLinearEquationsWithSteadyCoefficientsDecay(t *testing.T) {
	const synapses sym.Domain = 1
	g := &sym.Graph{}
	x, other := g.Leaf("x", synapses, sym.Step), g.Leaf("y", synapses, sym.Step)
	tau, pulse := g.Leaf("tau", synapses, sym.Fixed), g.Leaf("pulse", sym.Trial, sym.Event)
	for derivative, want := range map[*sym.Node]bool{
		g.Div(g.Sub(pulse, x), tau):             true,
		g.Select(pulse, g.Neg(x), g.Const(1)):   true,
		g.Mul(x, x):                             false,
		g.Div(tau, x):                           false,
		g.Sub(other, x):                         false,
		g.Math("abs", x):                        false,
		g.Select(g.Less(x, tau), x, g.Const(0)): false,
	} {
		if decays(x, derivative) != want {
			t.Errorf("it should be %t that %s decays", want, derivative.Brief(3))
		}
	}
}
