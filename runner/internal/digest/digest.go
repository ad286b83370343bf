// Package digest hashes specs, values and tables for the keys of the cache. It leaves out positions and spaces.
package digest

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/zeebo/xxh3"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// A Key is a hash.
type Key = [16]byte

// Sum hashes bytes.
func Sum(text []byte) Key { return xxh3.Hash128(text).Bytes() }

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

// Of hashes parts of specs and plain values.
func Of(parts ...any) Key {
	var text []byte
	add := func(s string) { text = append(binary.AppendUvarint(text, uint64(len(s))), s...) }
	walk(parts, func(src spec.Expr) {
		if strings.ContainsAny(src.Text, `"'“‘`) {
			add(src.Text)
		} else {
			add(strings.Join(strings.Fields(src.Text), " "))
		}
	}, add)
	return Sum(text)
}

// AppendValue writes a value so that it means the same in another process.
func AppendValue(to []byte, x float64, kind table.Kind) []byte {
	if kind == table.Text {
		if math.IsNaN(x) { // which is not the empty text
			return append(to, 0)
		}
		text := table.TextOf(x)
		return append(binary.AppendUvarint(to, uint64(len(text))+1), text...)
	}
	return binary.LittleEndian.AppendUint64(to, math.Float64bits(x))
}

// Table hashes a table's columns and rows.
func Table(catalog *query.Catalog, name string) (Key, error) {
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
				row = AppendValue(row, b[c][k], f.Kind)
			}
			_, _ = hash.Write(row) // it cannot fail
		}
		return nil
	})
	parts := []any{name, fmt.Sprint(hash.Sum128())}
	for _, f := range fields {
		parts = append(parts, f.Name, f.Kind, f.Unit.String(), f.Key)
	}
	return Of(parts...), err
}

// Parameter hashes a parameter at each point, with the axes by which a row finds its point.
func Parameter(run *query.Run, parameter string) (Key, error) {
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
			column = AppendValue(column, x, f.Kind)
		}
		parts = append(parts, name, f.Unit.String(), string(column))
	}
	return Of(parts...), nil
}

// Words returns the names in all expressions of some parts of specs.
func Words(parts ...any) map[string]bool {
	words := map[string]bool{}
	walk(parts, func(src spec.Expr) {
		if s, err := expr.Parse(src); err == nil {
			s.Walk(func(s *expr.Syntax) { words[s.Name] = true })
		}
	}, func(string) {})
	return words
}
