package plan

import (
	"encoding/binary"
	"maps"
	"slices"

	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/digest"
	"linger/runner/internal/query"
)

// A Key is a hash of what decides some results, and of nothing cosmetic.
type Key = digest.Key

// A versioned model has code of its own, which its version stands for.
type versioned interface{ Version() string }

// keyedSlots are the slots whose values go into each point's key: before they are perturbed, and after.
type keyedSlots struct{ plain, perturbed []int }

// A variantKey stands for all that decides the bits of a variant's trials, apart from their points' keys.
type variantKey struct {
	Key   Key
	keyed keyedSlots // what is left for those
}

func (v *variant) makeKey(inputs []Key, reach float64) variantKey {
	var keyed keyedSlots
	p := *v.protocol
	p.ModelName = spec.Name{}
	// These count by their values.
	p.Parameters = nil
	p.Draws = nil
	p.Seed = spec.Expr{}
	p.NetworkSeed = spec.Expr{}
	parts := append([]any{sim.Numerics, &p, v.run.MarkDiverged, inputs}, v.chainKey(reach)...)
	if p.Model != nil {
		m := *p.Model
		m.Title = ""
		m.Source = ""
		m.Description = ""
		m.Parameters = nil
		p.Model = &m
	} else if model, ok := v.model.(versioned); ok {
		parts = append(parts, v.protocol.ModelName, model.Version())
	}
	for _, record := range v.run.Records {
		record.Name = spec.Name{}
		record.Discard = false
		parts = append(parts, record)
	}
	// A value that is drawn is known by its expression, and by what that reads.
	needed := map[string]bool{}
	var need func(slot int)
	need = func(slot int) {
		n := v.all[slot]
		if needed[n.Name.Text] {
			return
		}
		needed[n.Name.Text] = true
		if n.level == perTrial && n.node != nil {
			reads(n.node, need)
		}
	}
	for _, text := range slices.Sorted(maps.Keys(v.slots)) {
		slot := v.slots[text]
		if !v.modelReads(slot) {
			continue
		}
		parts = append(parts, text, v.all[slot].unit.String(), v.all[slot].kind, v.all[slot].role == swept)
		if v.formula(v.all[slot]) != nil {
			parts = append(parts, v.all[slot].Binding)
		}
		if v.finalLevel(slot) < perTrial {
			keyed.perturbed = append(keyed.perturbed, slot)
			continue
		}
		need(slot)
		for _, c := range v.changesOf[slot] {
			reads(c.by, need)
		}
	}
	for _, text := range slices.Sorted(maps.Keys(needed)) {
		if n := v.find(text); n.level == perTrial {
			parts = append(parts, n.Binding, n.unit.String())
		} else {
			parts = append(parts, text, n.unit.String())
			keyed.plain = append(keyed.plain, v.slots[text])
		}
	}
	return variantKey{digest.Of(parts...), keyed}
}

// Key stands for all the trials of a batch.
func (b *Batch) Key() Key {
	all := binary.AppendUvarint(nil, uint64(b.Trials))
	for _, p := range b.Points {
		all = append(append(all, p.Variant.Key[:]...), p.Key[:]...)
	}
	return digest.Sum(all)
}

// inputKeys hashes all that the run's variants read from tables: their rows,
// and the parameters of the runs that recorded them.
func (r *Run) inputKeys(c *query.Catalog) ([]Key, error) {
	var keys []Key
	for _, name := range r.inputs.Tables {
		key, err := digest.Table(c, name)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	for _, p := range r.inputs.Parameters {
		owner := slices.IndexFunc(r.Needs, func(other *Run) bool { return other.Name.Text == p.Run })
		key, err := digest.Parameter(r.Needs[owner].sweep, p.Name)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// pointKey hashes what a point adds to its variant's key.
func (v *Variant) pointKey(number int, setup sim.Setup) Key {
	point := &v.batch.Points[number]
	text := binary.LittleEndian.AppendUint64(make([]byte, 0, 256), setup.NetworkSeed)
	text = digest.AppendValue(text, setup.Dt, table.Float)
	text = binary.LittleEndian.AppendUint64(text, point.seed)
	for _, slot := range v.keyed.plain {
		text = digest.AppendValue(text, at(v.plain[slot], int(point.row)), v.all[slot].kind)
	}
	for _, slot := range v.keyed.perturbed {
		text = digest.AppendValue(text, at(v.perturbed[slot], int(point.row)), v.all[slot].kind)
	}
	return digest.Sum(v.batch.appendOrigin(text, number))
}
