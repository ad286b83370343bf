package outputs

import (
	"bytes"
	"fmt"
	"image/png"
	"io/fs"
	"math"
	"path"
	"strconv"
	"strings"

	"linger/internal/table"
	"linger/internal/unit"
	"linger/internal/verdict"
	"linger/outputs/internal/data"
	"linger/outputs/internal/report"
)

// describe returns what the report tells of a folder of results.
func (m *Manifest) describe(folder fs.FS, alone bool) *report.Experiment {
	e := &report.Experiment{
		Title: m.Title, Source: m.Source, Description: m.Description, Quick: m.Quick, Overrides: m.Overrides,
		Notes: m.Notes, Figure: figureOf(folder, alone), YAML: yamlOf(folder), Alone: alone,
		Footer: fmt.Sprintf("linger %s · numerics %d · %s · %.1f s · %s", m.LingerVersion, m.NumericsVersion, m.Backend, m.Seconds, m.Started.Format("2006-01-02 15:04 MST")),
	}
	for _, c := range m.Checks {
		e.Claims = append(e.Claims, c.describe())
	}
	for _, r := range m.Runs {
		e.Runs = append(e.Runs, r.describe())
	}
	for _, t := range m.Tables {
		e.Tables = append(e.Tables, t.describe(folder))
	}
	return e
}

// readPlain returns nil for a file that is absent, or behind a link: a report that is sent on must hold nothing but results.
func readPlain(folder fs.FS, name string) []byte {
	if plainFile(folder, name) == nil {
		return nil
	}
	content, _ := fs.ReadFile(folder, name) // what cannot be read is left out
	return content
}

func yamlOf(folder fs.FS) string {
	const longest = 200_000
	text := string(readPlain(folder, ExperimentFile))
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "\n# The rest is in " + ExperimentFile
	}
	return text
}

// figureOf returns nil where there is no figure. A page that is alone gets the smaller of its two images.
func figureOf(folder fs.FS, alone bool) *report.Figure {
	if plainFile(folder, "figure.png") == nil {
		return nil
	}
	file, err := folder.Open("figure.png")
	if err != nil {
		return nil
	}
	size, err := png.DecodeConfig(file)
	_ = file.Close() // only read
	if err != nil {
		return nil
	}
	f := &report.Figure{Width: size.Width * 3 / 5, Height: size.Height * 3 / 5} // its text then matches the page's
	if !alone {
		return f
	}
	f.Content = readPlain(folder, "figure.png")
	f.Type = "image/png"
	if svg := readPlain(folder, "figure.svg"); bytes.Contains(svg, []byte("</svg>")) && len(svg) < len(f.Content) {
		f.Content = svg
		f.Type = "image/svg+xml"
	}
	return f
}

func (r Run) describe() report.Run {
	out := report.Run{Name: r.Name, Equations: strings.Join(r.Equations, "\n")}
	setting := func(name string, value any) {
		if value != "" {
			out.Settings = append(out.Settings, fmt.Sprintf("%s: %v", name, value))
		}
	}
	millisecond, _ := unit.Lookup("ms")
	var steps []string
	for _, dt := range r.Dt {
		steps = append(steps, millisecond.Format(dt))
	}
	setting("Model", r.Model)
	setting("dt", strings.Join(steps, ", "))
	setting("Method", r.Method)
	setting("Points", r.Points)
	setting("Trials a point", r.Trials)
	setting("Seed", r.Seed)
	setting("Network seed", r.NetworkSeed)
	for _, a := range r.Sweep {
		out.Sweep = append(out.Sweep, a.Name+": "+a.Values)
	}
	for _, m := range r.MovedTimes {
		out.Remarks = append(out.Remarks, fmt.Sprintf("Rounded to a step: %s, from %v s to %v s", m.What, m.Asked, m.Used))
	}
	for _, p := range r.Parameters {
		out.Parameters = append(out.Parameters, report.Parameter{Name: p.Name, Value: strings.TrimSpace(p.Value + " " + p.Unit), Origin: p.Origin, Doc: p.Doc})
	}
	return out
}

func (t Table) describe(folder fs.FS) report.Table {
	out := report.Table{File: t.Path, Rows: t.Rows}
	for _, c := range t.Columns {
		if c.Unit != "" {
			c.Name += " (" + c.Unit + ")"
		}
		out.Columns = append(out.Columns, c.Name)
	}
	if t.isSmall() && t.Name != "checks" && t.hasSameSum(folder) {
		out.Cells = cellsOf(t.Path, readPlain(folder, t.Path))
	}
	return out
}

// isSmall is true for a table that a reader can take in.
func (t Table) isSmall() bool {
	const mostRows, mostCells, mostBytes = 50, 600, 1 << 20
	return t.Rows <= mostRows && t.Rows*int64(len(t.Columns)) <= mostCells && t.Bytes <= mostBytes
}

func cellsOf(name string, content []byte) [][]string {
	read := data.Read
	if path.Ext(name) == "."+string(Arrow) {
		read = data.ReadArrow
	}
	t, err := read(name, content)
	if err != nil {
		return nil
	}
	cells := make([][]string, t.Columns.Rows())
	for row := range cells {
		for k, f := range t.Fields {
			cells[row] = append(cells[row], cell(t.Columns[k][row], f.Kind))
		}
	}
	return cells
}

func cell(x float64, kind table.Kind) string {
	switch {
	case table.IsNull(x):
		return ""
	case kind == table.Text:
		return table.TextOf(x)
	case kind == table.Bool:
		return strconv.FormatBool(x != 0)
	case kind == table.Int:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 6, 64)
}

func (c Check) describe() report.Claim {
	claim := report.Claim{Verdict: verdict.Of(c.Passed, c.Differs), Text: c.Claim, Kind: c.Kind, Value: c.quantity(c.Value), Bounds: c.bounds(), Differs: c.Differs}
	if !c.Passed {
		claim.At = c.At
	}
	return claim
}

// quantity writes a number with enough digits to tell the value from its bounds.
func (c Check) quantity(n Number) string {
	if math.IsNaN(float64(n)) {
		return "no value"
	}
	precision := 4
	text := func(n Number) string {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(n), 'g', precision, 64), 64)
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	confused := func(bound Number) bool { return bound.finite() && bound != c.Value && text(bound) == text(c.Value) }
	for precision < 17 && (confused(c.Low) || confused(c.High)) {
		precision++
	}
	if strings.HasPrefix(c.Unit, "1/") {
		return text(n) + c.Unit[1:]
	}
	return strings.TrimSpace(text(n) + " " + c.Unit)
}

func (c Check) bounds() string {
	switch {
	case c.Low.finite() && c.High.finite():
		return c.quantity(c.Low) + " to " + c.quantity(c.High)
	case c.Low.finite():
		return "above " + c.quantity(c.Low)
	case c.High.finite():
		return "below " + c.quantity(c.High)
	}
	return ""
}
