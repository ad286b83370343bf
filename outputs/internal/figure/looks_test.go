package figure

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"linger/internal/spec"
	"linger/internal/table"
)

const mm = 72 / 25.4

func TestAFigureFillsItsSize(t *testing.T) {
	for _, c := range []struct {
		*example
		width, height float64
		fits          bool
	}{{facets(), 85, 60, true}, {facets(), 180, 50, true}, {gallery(100), 180, 230, true}, {gallery(100), 85, 60, false}} {
		c.Width = c.width * mm
		c.Height = c.height * mm
		c.FontSize = 7
		s := c.scene(t)
		checkLabels(t, s)
		d, err := Draw(c.Figure, c.data)
		if err != nil {
			t.Fatal(err)
		}
		size, err := png.DecodeConfig(bytes.NewReader(d.PNG))
		if err != nil || math.Abs(float64(size.Width)-c.width/25.4*300) > 1 {
			t.Errorf("the PNG is %d wide: %v", size.Width, err)
		}
		if box := fmt.Sprintf("/MediaBox [0 0 %.2f %.2f]", c.Width, c.Height); !bytes.Contains(d.PDF, []byte(box)) {
			t.Errorf("the PDF lacks %s", box)
		}
		shrunk := strings.Contains(fmt.Sprint(d.Notes), "no room for text of 7 pt")
		if shrunk == c.fits || c.fits != bytes.Contains(d.SVG, []byte("font-size:7px")) {
			t.Errorf("%g by %g mm: %v", c.width, c.height, d.Notes)
		}
	}
}

// curves has a straight line for each slope, coloured by its number from 1.
func curves(color string, slopes ...float64) *table.Table {
	return rows(10*len(slopes), func(k int) []float64 {
		return []float64{float64(k % 10), slopes[k/10] * float64(k%10), float64(1 + k/10)}
	}, "x:t", "y:r", color)
}

func TestHiddenLinesAreWider(t *testing.T) {
	s := new(example).add(spec.Panel{Layers: kinds(spec.Line)}, curves("color:c", 1, 2, 1.001, 1)).scene(t)
	widths := map[int]float64{}
	for _, line := range shapesOf[stroke](s) {
		widths[slices.Index(distinct, line.color)] = line.width // the legend comes first
	}
	if !(widths[0] > widths[2]+1 && widths[2] > widths[3]+1 && widths[1] == lineWidth && widths[3] == lineWidth) {
		t.Errorf("got %v", widths)
	}
}

func legendText(p *panel) string {
	var parts []string
	for _, part := range p.legend {
		text := part.title + ":"
		for _, e := range part.entries {
			text += " " + e.text
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, " | ")
}

func TestLegends(t *testing.T) {
	text := func(field string, values ...string) *table.Table {
		return rows(len(values), func(k int) []float64 { return []float64{0, 0, table.Intern(values[k])} }, "x:t", "y:r", field+":text")
	}
	theory := rows(1, func(int) []float64 { return []float64{0, 0} }, "x:time", "y:theory")
	holes := rows(2, func(k int) []float64 { return []float64{float64(k), float64(k), 1} }, "x:t", "y:r", "value")
	labels := []spec.Label{{Of: spec.Name{Text: "J"}, Text: "strength"}, {Of: spec.Name{Text: "J = 2.0"}, Text: "strong"}}
	for want, tables := range map[string][]*table.Table{
		"a: 1 2 | b: 1 2":      {curves("color:a", 1, 2), curves("color:b", 3, 4)},
		"a: 1 2 | : theory":    {curves("color:a", 1, 2), theory},
		"strength: 1 strong":   {curves("dash:J", 1, 2)},
		": all excitatory r_E": {text("color:table", "all_excitatory", "r_E")},
		": up down":            {text(`color:if(r > 0, "up", "down")`, "up", "down")},
		"":                     {text(`color:"black"`, "black")},
		": unstable":           {holes},
	} {
		from := spec.Panel{Layers: make([]spec.Layer, len(tables)), Labels: labels, Missing: "unstable"}
		if tables[0] == holes {
			from.Layers = kinds(spec.Heatmap)
		}
		p := new(example).add(from, tables...).panels(t)[0]
		if got := legendText(p); got != want || p.x.title() != "t" || p.y.title() != "r" {
			t.Errorf("got %q on %s and %s, want %q", got, p.x.title(), p.y.title(), want)
		}
		if want == "" && p.layers[0].color != rgb(0) {
			t.Errorf("black is %v", p.layers[0].color)
		}
	}
}

func TestArrowsFollowTheFlowOnThePage(t *testing.T) {
	// In SI, x moves by a quarter of its axis while y moves by a quarter of its own.
	data := rows(1, func(int) []float64 { return []float64{0.002, 200, 0.001, 100} }, "x:V:mV", "y", "dx", "dy")
	p := spec.Panel{Layers: kinds(spec.Arrows), X: spec.Scale{Limits: []float64{0, 0.004}}, Y: spec.Scale{Limits: []float64{0, 400}}}
	strokes := shapesOf[stroke](new(example).add(p, data).scene(t))
	shaft, axes := strokes[0].lines[0], strokes[1].lines[0]
	along := shaft[1].Sub(shaft[0])
	diagonal := pt(float64(axes[2].X-axes[1].X), float64(axes[0].Y-axes[1].Y))
	if cosine := float64(along.Dot(diagonal)) / norm2(along) / norm2(diagonal); cosine < 1-1e-9 {
		t.Errorf("the arrow goes along %v, and the diagonal along %v", along, diagonal)
	}
}

func TestNotes(t *testing.T) {
	p := spec.Panel{Title: "記憶", Letters: []string{"a", "b", "c"}, Layers: kinds(spec.Line), X: spec.Scale{Log: true}, Y: spec.Scale{Limits: []float64{0, 15}}}
	e := new(example).add(p, curves("facet:c", 1, 2))
	_, notes, err := compose(e.Figure, e.data)
	for _, want := range []string{"x_log leaves out 2 of 20", "y_range cuts off 2 of 20 values, at 16 to 18", "3 letters for 2 facets", `lack "記憶"`} {
		if !strings.Contains(fmt.Sprint(notes), want) {
			t.Errorf("%q is not among %q: %v", want, notes, err)
		}
	}
}
