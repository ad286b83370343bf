package spec

import (
	"image/color"

	"linger/internal/diag"
)

// A Figure is a grid of panels, lettered in order.
type Figure struct {
	Title    string // the experiment's title if empty
	Source   string // the experiment's, which stands under the title
	Untitled bool   // title: "" asks for neither
	Columns  int    // of the grid; 0 lets the drawing choose
	// Width, Height and FontSize are in points; 0 lets the drawing choose.
	Width, Height, FontSize float64
	Labels                  []Label // for all panels, after their own
	Panels                  []Panel
}

// A Panel is layers on shared axes. A facet repeats it for each of its values.
// A file may write the keys of a single layer directly in the panel.
type Panel struct {
	Pos     diag.Pos
	Title   string
	Letters []string // none, one for the panel, or one for each facet
	X, Y    Scale    // x_label, x_log, x_range, x_unit, x_lines, and so for y
	Color   Scale    // color_label, color_log, color_range, color_unit: the legend or colour bar
	Shade   Shade
	Labels  []Label
	Missing string // what a heat map's grey cells stand for
	Layers  []Layer
}

// A Label is the words that a figure shows for a value, or for the name of a column.
type Label struct {
	Of   Name
	Text string
}

// A Scale is how an axis, or colour, shows its values.
type Scale struct {
	Label string // replaces the column's title; the unit is still added
	Log   bool
	Unit  Expr   // replaces the column's unit
	Range []Expr // empty, or the lower and upper limit
	Lines []Expr // dashed reference lines at these values

	// Limits and Marks are Range and Lines in SI. The panels package fills them.
	Limits []float64
	Marks  []float64
}

// Shade is the stretches of the horizontal axis that a panel marks.
type Shade struct {
	Pos       diag.Pos
	Stimuli   bool     // the times at which they are on
	Intervals [][]Expr // each a start and a stop
}

// A Span is a shaded stretch, in SI.
type Span struct {
	Start, Stop float64
	// Facet is a value of the layer's facet. A span that is Everywhere has none.
	Facet      float64
	Everywhere bool
}

// The kinds of layer.
const (
	Line      = "line"
	Scatter   = "scatter"
	Raster    = "raster"
	Heatmap   = "heatmap"
	Histogram = "histogram"
	Bar       = "bar"
	Arrows    = "arrows"
)

// A Layer maps the rows of a query to marks.
//
// The panels package turns it into a table with one column for each role that
// is set, named "x", "y", "color", "facet", "group", "dash", "low", "high",
// "dx", "dy" and "value". Several Y expressions are stacked, with their text as "color".
// A raster's x and y default to t and unit. A heat map colours its cells by
// "value". A histogram counts "x". Lines join rows of equal color, facet, dash and
// group, in the order of the rows.
type Layer struct {
	Query     Query
	Kind      string // Line if empty
	X         Expr
	Y         []Expr
	Color     Expr
	Facet     Expr
	Group     Expr // separate lines of one colour, such as trials
	Dash      Expr // separate lines, each with dashes of its own
	Low, High Expr // band: [low, high] around a line, or error bars on points and bars
	DX, DY    Expr // where arrows point
	Value     Expr // a heat map's colour; a file may also call it color
	Colors    Colors
	Label     string  // names the layer in the legend
	Style     string  // "solid", "dashed" or "dotted"; for scatter, "filled" or "open"
	Width     float64 // of a line or a dot, in points; 0 lets the drawing choose
	Bins      int     // of a histogram; 0 lets the drawing choose
	Density   bool    // a histogram has area 1

	// Shaded is the panel's Shade at the points that this layer shows. The panels package fills it.
	Shaded []Span
}

// Colors are those that a file chose for a layer: one for all its marks, or one for each of some values.
type Colors struct {
	All    *color.NRGBA
	Values []ValueColor
}

// A ValueColor is the colour of one value of a layer's Color.
type ValueColor struct {
	Of    Name
	Color color.NRGBA
}
