package query

import (
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query/stats"
	"linger/runner/internal/query/stream"
)

// afterSpectrum finishes a query that has a spectrum. Its compute and having read the spectrum's rows.
func (c *Catalog) afterSpectrum(b *builder, q spec.Query) (*program, error) {
	over := q.Spectrum.Over
	if !over.Given() {
		over = spec.Expr{Text: "t", Pos: q.Spectrum.Pos}
	}
	st := &stream.Step{Fold: func() stats.Fold { return new(stats.Holder) }}
	for _, src := range []spec.Expr{q.Spectrum.Of, over} {
		n, err := b.check(src)
		if err != nil {
			return nil, err
		}
		st.Args = append(st.Args, n)
	}
	if err := numeric("a spectrum", st.Args...); err != nil {
		return nil, err
	}
	b.addStep(st)
	b.Spectrum = st
	b.Grouped = true
	b.outputKeys()
	frequency := st.Args[1].Unit.Pow(-1)
	if frequency.Matches(unit.Hertz) {
		frequency = unit.Hertz
	}
	rest := spec.Query{Pos: q.Pos, Compute: q.Compute, Having: q.Having, Fit: q.Fit}
	for _, f := range b.fields {
		name := spec.Name{Text: f.Name, Pos: q.Pos}
		if f.Key {
			rest.By = append(rest.By, spec.Binding{Name: name, Value: spec.Expr(name)})
		}
	}
	for _, f := range []table.Field{{Name: "frequency", Unit: frequency, Key: true}, {Name: "power", Unit: st.Args[0].Unit.Pow(2).Div(frequency)}} {
		if err := b.free(spec.Name{Text: f.Name, Pos: q.Spectrum.Pos}); err != nil {
			return nil, err
		}
		b.fields = append(b.fields, f)
	}
	if len(q.Compute) == 0 && !q.Having.Given() && q.Fit == nil {
		return b.program, nil
	}
	return c.query(rest, b.frame(), b.What)
}
