package setup

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/rng"
	"linger/models/internal/ir"
	"linger/models/internal/network"
)

// pairKeys gives the synapses from j onto some targets the seeds that they share with those back.
func pairKeys(keys []uint64, seed rng.Whole, j int, targets []int32) {
	for k, i := range targets {
		keys[k] = rng.Mix(seed.Of(uint64(min(int(i), j))), uint64(max(int(i), j)))
	}
}

// connectBothWays draws once for each pair. Where the probabilities of its two ways differ, the higher counts.
func (w *wirer) connectBothWays(shape network.Shape, seed uint64) (oneWay *network.Synapses, err error) {
	same := w.settings.simple(w.link.Connect.Probability)
	if same {
		oneWay, err = network.Random(w.crew, shape, w.settings.chance(w.link), seed)
	} else {
		oneWay, err = network.Varied(w.crew, shape, seed, func() network.Chances { return w.decided(shape, seed) })
	}
	if err != nil {
		return nil, err
	}
	return oneWay.Mirrored(w.crew, same)
}

// decided turns each probability into 1 or 0, by the draw of its pair.
func (w *wirer) decided(shape network.Shape, seed uint64) network.Chances {
	chances, targets := w.chances(shape), network.EveryUnit(shape.Targets)
	keys, outcomes := make([]uint64, shape.Targets), make([]float64, shape.Targets)
	pairs := rng.Parts(rng.Named(seed, "pair"))
	return func(j int) ([]float64, error) {
		row, err := chances(j)
		pairKeys(keys, pairs, j, targets)
		clear(outcomes)
		for i, p := range row {
			if stream := rng.Stream(keys[i]); stream.Float() < p {
				outcomes[i] = 1
			}
		}
		return outcomes, err
	}
}

// mirror adds the way back of each pair that a table lists only one way. One that it lists both ways must be alike in what the link reads.
func (e *edges) mirror(m *ir.Model, l *ir.Link) error {
	var read []int
	for _, n := range formulasOf(l) {
		for _, r := range ir.RefsOf(m.Refs, n) {
			if r.Role == ir.TableColumn {
				read = append(read, r.Column)
			}
		}
	}
	alike := func(a, b int) bool {
		return !slices.ContainsFunc(read, func(column int) bool { return (rows{table: e.table}).differ(column, a, b) })
	}
	listed := map[[2]float64][]int{}
	for k, row := range e.rows {
		pair := [2]float64{e.i[k], e.j[k]}
		listed[pair] = append(listed[pair], row)
	}
	for k, row := range e.rows {
		i, j := e.i[k], e.j[k]
		back := listed[[2]float64{j, i}]
		if back == nil {
			e.add(j, i, row)
		} else if !slices.EqualFunc(back, listed[[2]float64{i, j}], alike) {
			name := l.Connect.Table.Name
			return diag.Errorf(name.Pos, "projection %s is symmetric, but in table %s the synapses from unit %g to unit %g differ from those back", l.Name.Text, name.Text, j, i).
				Hint("list each pair one way, or leave out symmetric")
		}
	}
	return nil
}
