package plan

import (
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
)

// A Key is a hash of what decides some results, and of nothing cosmetic.
type Key = [16]byte

// walk visits a part of a spec in a fixed order, without its positions. It
// reflects, so that a field that is added to a spec cannot be left out of a key.
func walk(part any, onExpr func(spec.Expr), other func(string)) {
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		switch kind := v.Kind(); {
		case v.Type() == reflect.TypeFor[diag.Pos]():
		case v.Type() == reflect.TypeFor[spec.Expr]():
			src, _ := reflect.TypeAssert[spec.Expr](v)
			onExpr(src)
		case kind == reflect.Struct:
			for k := range v.NumField() {
				visit(v.Field(k))
			}
		case kind == reflect.Slice:
			other(fmt.Sprint(v.Len()))
			for k := range v.Len() {
				visit(v.Index(k))
			}
		case kind == reflect.Pointer || kind == reflect.Interface:
			if other(fmt.Sprint(v.IsNil())); !v.IsNil() {
				visit(v.Elem())
			}
		default:
			other(fmt.Sprint(v))
		}
	}
	visit(reflect.ValueOf(part))
}

// digest hashes parts of specs and plain values.
func digest(parts ...any) Key {
	var text []byte
	add := func(s string) { text = append(binary.AppendUvarint(text, uint64(len(s))), s...) }
	walk(parts, func(src spec.Expr) {
		if strings.ContainsAny(src.Text, `"'“‘`) {
			add(src.Text)
		} else {
			add(strings.Join(strings.Fields(src.Text), " "))
		}
	}, add)
	return xxh3.Hash128(text).Bytes()
}

// appendValue writes a value so that it means the same in another process.
func appendValue(to []byte, x float64, kind table.Kind) []byte {
	if kind == table.Text {
		text := table.TextOf(x)
		return append(binary.AppendUvarint(to, uint64(len(text))), text...)
	}
	return binary.LittleEndian.AppendUint64(to, math.Float64bits(x))
}

// A versioned model has code of its own, which its version stands for.
type versioned interface{ Version() string }

// makeKey sets v.Key, and returns the slots whose values go into each point's
// key: before they are perturbed, and after.
func (v *Variant) makeKey(tables []Key) (plain, perturbed []int) {
	p := *v.protocol
	p.ModelName, p.Parameters, p.Draws, p.Seed, p.NetworkSeed = spec.Name{}, nil, nil, spec.Expr{}, spec.Expr{}
	parts := []any{sim.Numerics, &p, v.run.MarkDiverged, tables}
	if p.Model != nil {
		m := *p.Model
		m.Title, m.Source, m.Description, m.Parameters = "", "", "", nil
		p.Model = &m
	} else if model, ok := v.model.(versioned); ok {
		parts = append(parts, v.protocol.ModelName, model.Version())
	}
	for _, record := range v.run.Records {
		record.Name, record.Discard = spec.Name{}, false
		parts = append(parts, record)
	}
	// A value that is drawn is known by its expression, and by what that reads.
	needed := map[string]bool{}
	var need func(slot int)
	need = func(slot int) {
		n := v.all[slot]
		if seen := needed[n.Name.Text]; !seen {
			if needed[n.Name.Text] = true; n.level == perTrial && n.node != nil {
				reads(n.node, need)
			}
		}
	}
	for _, text := range slices.Sorted(maps.Keys(v.slots)) {
		slot := v.slots[text]
		if !v.modelReads(slot) {
			continue
		}
		if parts = append(parts, text, v.all[slot].unit.String(), v.all[slot].kind); v.finalLevel(slot) < perTrial {
			perturbed = append(perturbed, slot)
			continue
		}
		need(slot)
		for _, c := range v.changes {
			if c.slot == slot {
				reads(c.by, need)
			}
		}
	}
	for _, text := range slices.Sorted(maps.Keys(needed)) {
		if n := v.find(text); n.level == perTrial {
			parts = append(parts, n.Binding)
		} else {
			parts, plain = append(parts, text), append(plain, v.slots[text])
		}
	}
	v.Key = digest(parts...)
	return plain, perturbed
}

// Key stands for all the trials of a resolved run.
func (r *Run) Key() Key {
	all := binary.AppendUvarint(nil, uint64(r.Trials))
	for _, p := range r.Points {
		all = append(append(all, p.Variant.Key[:]...), p.Key[:]...)
	}
	return xxh3.Hash128(all).Bytes()
}

// tableKeys hashes the contents of the tables that the run's variants read.
func (r *Run) tableKeys() ([]Key, error) {
	var keys []Key
	for _, name := range r.tables.Reads() {
		fields, err := r.experiment.Catalog.Fields(spec.Name{Text: name})
		if err != nil {
			return nil, err
		}
		var row []byte
		hash := xxh3.New()
		err = r.experiment.Catalog.Scan(name, func(b table.Batch) error {
			for k := range b.Rows() {
				row = row[:0]
				for c, f := range fields {
					row = appendValue(row, b[c][k], f.Kind)
				}
				_, _ = hash.Write(row) // it cannot fail
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		keys = append(keys, digest(name, table.Names(fields)), hash.Sum128().Bytes())
	}
	return keys, nil
}
