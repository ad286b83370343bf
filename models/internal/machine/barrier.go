package machine

import (
	"slices"

	"linger/internal/expr"
	"linger/internal/rng"
	"linger/models/internal/sym"
)

func (m *Machine) barrier(n *sym.Node) error {
	dst := m.columns[n.ID]
	switch n.Op {
	case sym.Reduce:
		for trial := range dst {
			switch units := m.Of(n.Args[0], trial); {
			case len(units) == 0:
			case n.Name == "min":
				dst[trial] = slices.Min(units)
			case n.Name == "max":
				dst[trial] = slices.Max(units)
			default:
				dst[trial] = sum(units)
			}
		}
		return nil
	case sym.Couple:
		link, weighted := n.Link()
		for trial := range m.Seeds {
			m.Links.Couple(link, weighted, m.Of(n, trial), m.Of(n.Args[0], trial))
		}
		return nil
	case sym.Cross:
		for trial := range m.Seeds {
			m.Links.Cross(int(n.Tag), sym.Way(n.Name), m.Of(n, trial), m.Of(n.Args[0], trial))
		}
		return nil
	}
	args := make([][]float64, len(n.Args))
	for k, arg := range n.Args {
		args[k] = m.columns[arg.ID][:len(dst)]
	}
	if n.Op == sym.Func {
		return n.Call.Fn(dst, args)
	}
	return expr.Sample(n.Call, dst, m.Keys(n.Domain, n.Name, n.Tag), args)
}

// Keys returns a seed for each lane of a domain, from a stream of the trial's seed or the network's.
func (m *Machine) Keys(domain sym.Domain, seed string, stream uint64) []uint64 {
	keys := make([]uint64, 0, m.Lanes(domain))
	for _, root := range m.Seeds {
		if seed == sym.NetworkSeed {
			root = m.NetworkSeed
		}
		root = rng.Mix(root, stream)
		for unit := range m.Sizes[domain] {
			keys = append(keys, rng.Mix(root, uint64(unit)))
		}
	}
	return keys
}

// sumBlock is how many units have a sum of their own, which any core may compute.
const sumBlock = 256

// sum adds in one fixed order: each block, and then the blocks from first to last.
func sum(x []float64) float64 {
	total := blockSum(x[:min(len(x), sumBlock)])
	for first := sumBlock; first < len(x); first += sumBlock {
		total += blockSum(x[first:min(len(x), first+sumBlock)])
	}
	return total
}

// blockSum takes eight partial sums by index, and then the rest.
func blockSum(x []float64) float64 {
	var a, b, c, d, e, f, g, h float64
	for ; len(x) >= 8; x = x[8:] {
		a += x[0]
		b += x[1]
		c += x[2]
		d += x[3]
		e += x[4]
		f += x[5]
		g += x[6]
		h += x[7]
	}
	total := ((a + b) + (c + d)) + ((e + f) + (g + h))
	for _, rest := range x {
		total += rest
	}
	return total
}
