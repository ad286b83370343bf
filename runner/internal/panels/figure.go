// Package panels computes the data of a figure: a table for each layer, and the
// limits and marks of each scale. Package outputs draws them.
package panels

import (
	"cmp"

	"linger/internal/diag"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/query"
)

// A Figure is the checked figure of an experiment.
type Figure struct {
	spec   spec.Figure
	panels []*panel
}

// Check finds the mistakes that need no rows. Its errors are from package diag. An
// experiment without a figure gets a default one, which has no panels if no table can be drawn.
func Check(c *query.Catalog, e *spec.Experiment) (*Figure, error) {
	if e.Figure == nil {
		return defaultFigure(c, e), nil
	}
	f := &Figure{spec: *e.Figure}
	f.spec.Title = cmp.Or(f.spec.Title, e.Title)
	f.spec.Source = e.Source
	var errs diag.List
	for _, p := range e.Figure.Panels {
		if checked, err := newPanel(c, p); !errs.Add(err) {
			f.panels = append(f.panels, checked)
		}
	}
	return f, errs.Err()
}

// Fill returns the figure, with Limits, Marks and Shaded filled in, and the tables of
// its layers, as outputs.Folder.Figure takes them.
func (f *Figure) Fill() (spec.Figure, [][]*table.Table, error) {
	fig := f.spec
	fig.Panels = nil
	var layers [][]*table.Table
	for _, p := range f.panels {
		filled, tables, err := p.fill()
		if p.automatic != nil && diag.Is(err) {
			continue
		} else if err != nil {
			return fig, nil, err
		}
		fig.Panels = append(fig.Panels, filled)
		layers = append(layers, tables)
	}
	return fig, layers, nil
}
