package query

import (
	"cmp"
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/query/batch"
	"linger/runner/internal/query/stats"
)

// afterSpectrum finishes a query that has a spectrum. Its compute and having read the spectrum's rows.
func (c *Catalog) afterSpectrum(b *builder, q spec.Query) (*program, error) {
	over := q.Spectrum.Over
	if !over.Given() {
		over = spec.Expr{Text: "t", Pos: q.Spectrum.Pos}
	}
	st := &step{fold: func() stats.Fold { return new(stats.Holder) }}
	for _, src := range []spec.Expr{q.Spectrum.Of, over} {
		n, err := b.check(src)
		if err != nil {
			return nil, err
		}
		st.args = append(st.args, n)
	}
	if err := numeric("a spectrum", st.args...); err != nil {
		return nil, err
	}
	b.addStep(st)
	b.spectrum = st
	b.grouped = true
	b.outputKeys()
	frequency := st.args[1].Unit.Pow(-1)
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
	for _, f := range []table.Field{{Name: "frequency", Unit: frequency, Key: true}, {Name: "power", Unit: st.args[0].Unit.Pow(2).Div(frequency)}} {
		if err := b.free(spec.Name{Text: f.Name, Pos: q.Spectrum.Pos}); err != nil {
			return nil, err
		}
		b.fields = append(b.fields, f)
	}
	if len(q.Compute) == 0 && !q.Having.Given() && q.Fit == nil {
		return b.program, nil
	}
	return c.query(rest, b.frame(), b.what)
}

func (s *stream) emitSpectra() {
	rowsOf := s.folds[slices.Index(s.steps, s.spectrum)].(*stats.Holder).Split()
	keys := s.evalAll(&s.groups, s.outputs...)
	out := make(table.Batch, len(keys)+2)
	var p stats.Periodogram
	for _, g := range s.groupOrder() {
		rows := rowsOf(int(g))
		if s.err != nil || rows.Rows() < 2 {
			continue
		}
		frequency, power := p.Density(rows[0], rows[1])
		if frequency == nil {
			s.err = diag.Errorf(s.pos, "%s needs evenly spaced samples, as many in each trial, for its spectrum", s.what).
				Hint("add unit to by, or bin the samples in an earlier analysis")
			return
		}
		for k, key := range keys {
			out[k] = batch.Sized(out[k], len(power))
			for row := range power {
				out[k][row] = key[g]
			}
		}
		out[len(keys)] = frequency
		out[len(keys)+1] = power
		s.err = cmp.Or(s.yield(out), s.catalog.ctx.Err())
	}
}
