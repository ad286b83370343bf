package spec

import "linger/internal/diag"

// A Figure is a grid of panels, lettered in order.
type Figure struct {
	Title   string // the experiment's title if empty
	Columns int    // of the grid; 0 lets the drawing choose
	Panels  []Panel
}

// A Panel is layers on shared axes. A facet repeats it for each of its values.
// A file may write the keys of a single layer directly in the panel.
type Panel struct {
	Pos    diag.Pos
	Title  string
	X, Y   Scale // x_label, x_log, x_range, x_lines, and so for y
	Color  Scale // color_label, color_log, color_range: the legend or colour bar
	Layers []Layer
}

// A Scale is how an axis, or colour, shows its values.
type Scale struct {
	Label string // replaces the column's title; the unit is still added
	Log   bool
	Range []Expr // empty, or the lower and upper limit
	Lines []Expr // dashed reference lines at these values

	// Limits and Marks are Range and Lines in SI. The query package fills them.
	Limits []float64
	Marks  []float64
}

// The kinds of layer.
const (
	Line      = "line"
	Scatter   = "scatter"
	Raster    = "raster"
	Heatmap   = "heatmap"
	Histogram = "histogram"
	Bar       = "bar"
)

// A Layer maps the rows of a query to marks.
//
// The query package turns it into a table with one column for each role that
// is set, named "x", "y", "color", "facet", "group", "low", "high" and
// "value". Several Y expressions are stacked, with their text as "color".
// A raster's x and y default to t and unit. A heat map colours its cells by
// "value". A histogram counts "x". Lines join rows of equal color, facet and
// group, in the order of the rows.
type Layer struct {
	Query     Query
	Kind      string // Line if empty
	X         Expr
	Y         []Expr
	Color     Expr
	Facet     Expr
	Group     Expr   // separate lines of one colour, such as trials
	Low, High Expr   // band: [low, high] around a line, or error bars on points and bars
	Value     Expr   // a heat map's colour; a file may also call it color
	Label     string // names the layer in the legend
	Style     string // "solid", "dashed" or "dotted"; for scatter, "filled" or "open"
	Bins      int    // of a histogram; 0 lets the drawing choose
	Density   bool   // a histogram has area 1
}
