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
	"linger/runner/internal/query"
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
			other(fmt.Sprint(v.IsNil()))
			if !v.IsNil() {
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
		if math.IsNaN(x) { // which is not the empty text
			return append(to, 0)
		}
		text := table.TextOf(x)
		return append(binary.AppendUvarint(to, uint64(len(text))+1), text...)
	}
	return binary.LittleEndian.AppendUint64(to, math.Float64bits(x))
}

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
	return variantKey{digest(parts...), keyed}
}

// Key stands for all the trials of a batch.
func (b *Batch) Key() Key {
	all := binary.AppendUvarint(nil, uint64(b.Trials))
	for _, p := range b.Points {
		all = append(append(all, p.Variant.Key[:]...), p.Key[:]...)
	}
	return xxh3.Hash128(all).Bytes()
}

// inputKeys hashes all that the run's variants read from tables: their rows,
// and the parameters of the runs that recorded them.
func (r *Run) inputKeys(c *query.Catalog) ([]Key, error) {
	var keys []Key
	for _, name := range r.inputs.Tables {
		key, err := tableKey(c, name)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	for _, p := range r.inputs.Parameters {
		owner := slices.IndexFunc(r.Needs, func(other *Run) bool { return other.Name.Text == p.Run })
		key, err := parameterKey(r.Needs[owner].sweep, p.Name)
		if err != nil {
			return nil, err
		}
		keys = append(keys, key)
	}
	return keys, nil
}

func tableKey(catalog *query.Catalog, name string) (Key, error) {
	fields, err := catalog.Fields(spec.Name{Text: name})
	if err != nil {
		return Key{}, err
	}
	var row []byte
	hash := xxh3.New()
	err = catalog.Scan(name, func(b table.Batch) error {
		for k := range b.Rows() {
			row = row[:0]
			for c, f := range fields {
				row = appendValue(row, b[c][k], f.Kind)
			}
			_, _ = hash.Write(row) // it cannot fail
		}
		return nil
	})
	parts := []any{name, fmt.Sprint(hash.Sum128())}
	for _, f := range fields {
		parts = append(parts, f.Name, f.Kind, f.Unit.String(), f.Key)
	}
	return digest(parts...), err
}

// parameterKey hashes a parameter at each point, with the axes by which a row finds its point.
func parameterKey(run *query.Run, parameter string) (Key, error) {
	names := []string{parameter}
	for _, a := range run.Axes {
		names = append(names, a.Columns...)
	}
	var parts []any
	for _, name := range names {
		values, err := run.Points.Values(name)
		if err != nil {
			return Key{}, err
		}
		f := run.Parameters[table.Index(run.Parameters, name)]
		var column []byte
		for _, x := range values {
			column = appendValue(column, x, f.Kind)
		}
		parts = append(parts, name, f.Unit.String(), string(column))
	}
	return digest(parts...), nil
}

// pointKey hashes what a point adds to its variant's key.
func (v *Variant) pointKey(number int, setup sim.Setup) Key {
	point := &v.batch.Points[number]
	text := binary.LittleEndian.AppendUint64(make([]byte, 0, 256), setup.NetworkSeed)
	text = appendValue(text, setup.Dt, table.Float)
	text = binary.LittleEndian.AppendUint64(text, point.seed)
	for _, slot := range v.keyed.plain {
		text = appendValue(text, at(v.plain[slot], int(point.row)), v.all[slot].kind)
	}
	for _, slot := range v.keyed.perturbed {
		text = appendValue(text, at(v.perturbed[slot], int(point.row)), v.all[slot].kind)
	}
	return xxh3.Hash128(v.batch.appendOrigin(text, number)).Bytes()
}
