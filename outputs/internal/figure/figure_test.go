package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"linger/internal/spec"
	"linger/internal/table"
)

func (e *example) scene(t *testing.T) *scene {
	t.Helper()
	s, _, err := compose(e.Figure, e.data)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func (e *example) panels(t *testing.T) []*panel {
	t.Helper()
	panels, err := newPanels(e.Figure, e.data)
	if err != nil {
		t.Fatal(err)
	}
	return panels
}

func shapesOf[T shape](s *scene) (all []T) {
	for _, shape := range s.shapes {
		if one, ok := shape.(T); ok {
			all = append(all, one)
		}
	}
	return all
}

// checkLabels fails if a label leaves the page or touches another.
func checkLabels(t *testing.T, s *scene) {
	t.Helper()
	var boxes []box
	var texts []string
	for _, shape := range s.shapes {
		l, ok := shape.(label)
		if !ok {
			continue
		}
		b := box{l.x, l.y - 0.75*l.Size, l.x + l.Width, l.y + 0.2*l.Size}
		if l.upright {
			b = box{l.x - 0.75*l.Size, l.y - l.Width, l.x + 0.2*l.Size, l.y}
		}
		if !(b.left >= 0 && b.top >= 0 && b.right <= s.width && b.bottom <= s.height) {
			t.Errorf("%q is clipped", l.Line)
		}
		for k, o := range boxes {
			if b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom {
				t.Errorf("%q overlaps %q", l.Line, texts[k])
			}
		}
		boxes = append(boxes, b)
		texts = append(texts, l.String())
	}
}

// Run with -artifacts to keep the figures.
func TestFilesAreValidAndSmall(t *testing.T) {
	dir := t.ArtifactDir()
	for name, e := range map[string]*example{"facets": facets(), "gallery": gallery(1_000_000)} {
		checkLabels(t, e.scene(t))
		images, err := Draw(e.Figure, e.data)
		if err != nil {
			t.Fatal(err)
		}
		for ext, content := range map[string][]byte{".svg": images.SVG, ".png": images.PNG, ".pdf": images.PDF} {
			if len(content) > 1<<20 {
				t.Errorf("%s%s has %d bytes", name, ext, len(content))
			}
			if err := os.WriteFile(filepath.Join(dir, name+ext), content, 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if _, err := png.Decode(bytes.NewReader(images.PNG)); err != nil {
			t.Error(err)
		}
		if !bytes.HasPrefix(images.PDF, []byte("%PDF")) {
			t.Error("not a PDF")
		}
		for decoder := xml.NewDecoder(bytes.NewReader(images.SVG)); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if start, ok := token.(xml.StartElement); ok && start.Name.Local == "b" {
				t.Error("a title became markup")
			}
		}
	}
}

func TestAnyValuesGiveAClearFigure(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pools := [][]float64{
		{0}, {1}, {math.NaN(), table.Null}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {1, 1 + 1e-15}, {1e9, 1e9 + 7}, {-1e-300, 1e-300},
		{-5, 0, 0.25, 1e4, math.Inf(1), math.Inf(-1), math.NaN()}, {-1e308, 1e308, 3}, {1e-30, 1e30}, {0.0101, 0.0102},
	}
	pool := func() []float64 { return pools[random.IntN(len(pools))] }
	pick := func(from []float64) float64 { return from[random.IntN(len(from))] }
	scale := func() spec.Scale {
		s := spec.Scale{Log: random.IntN(3) == 0}
		if random.IntN(4) == 0 {
			s.Limits = []float64{pick(pool()), pick(pool())}
			s.Marks = []float64{pick(pool())}
		}
		return s
	}
	all := []string{spec.Line, spec.Scatter, spec.Raster, spec.Heatmap, spec.Histogram, spec.Bar, spec.Arrows}
	for round := range 600 {
		p := spec.Panel{X: scale(), Y: scale(), Color: scale()}
		var tables []*table.Table
		for range 1 + random.IntN(2) {
			p.Layers = append(p.Layers, spec.Layer{Kind: all[random.IntN(len(all))], Density: random.IntN(2) == 0})
			p.Layers[len(p.Layers)-1].Shaded = []spec.Span{{Start: pick(pool()), Stop: pick(pool()), Everywhere: true}}
			fields := []string{"x:t:ms", "y", "value", "dx", "dy", "color", "low", "high", "facet", "dash"}[:5+random.IntN(6)]
			from := [][]float64{pool(), pool(), pool(), pool(), pool(), pool(), pool(), pool(), pools[random.IntN(3)], pool()}
			tables = append(tables, rows(random.IntN(30), func(int) (row []float64) {
				for k := range fields {
					row = append(row, pick(from[k]))
				}
				return row
			}, fields...))
		}
		s := new(example).add(p, tables...).scene(t)
		checkLabels(t, s)
		for _, shape := range s.shapes {
			line, _ := shape.(stroke)
			area, _ := shape.(fill)
			for _, q := range slices.Concat(slices.Concat(line.lines, area.polygons)...) {
				if !(box{0, 0, s.width, s.height}).holds(q) {
					t.Fatalf("round %d: the point %v is off the page", round, q)
				}
			}
		}
	}
}

func TestTicks(t *testing.T) {
	for want, ticks := range map[string][]tick{
		"0 0.2 0.4 0.6 0.8 1.0": linearTicks(0, 1, 6, false),
		"−1 0 1":                linearTicks(-1.2, 1.2, 8, true),
		"0 2×10−6 4×10−6":       linearTicks(0, 5e-6, 4, false),
		"0.1 1 10 100":          logTicks(-1, 2, 6),
		"1 2 5 10":              logTicks(0, 1, 6),
	} {
		var got []string
		for _, tick := range ticks {
			if tick.label != nil {
				got = append(got, tick.label[0].String())
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestThinnedLineKeepsItsPeakAndGap(t *testing.T) {
	data := rows(200_000, func(k int) []float64 {
		return []float64{float64(k), map[int]float64{70_001: 1, 150_000: math.NaN()}[k]}
	}, "x", "y")
	s := new(example).add(spec.Panel{Layers: kinds(spec.Line)}, data).scene(t)
	line, _ := s.shapes[0].(stroke)
	if len(line.lines) != 2 || len(line.lines[0]) > 4000 {
		t.Fatalf("%d parts", len(line.lines))
	}
	peak := line.lines[0][0].Y
	for _, q := range line.lines[0] {
		peak = min(peak, q.Y)
	}
	if rise := float64(line.lines[0][0].Y - peak); math.Abs(rise-210/1.1) > 1 {
		t.Errorf("the peak rises %g points", rise)
	}
}

func TestDensityHasAreaOneInTheUnitShown(t *testing.T) {
	data := rows(1000, func(k int) []float64 { return []float64{float64(k) / 999 * 0.02} }, "x:t:ms")
	p := new(example).add(spec.Panel{Layers: []spec.Layer{{Kind: spec.Histogram, Density: true, Bins: 4}}}, data).panels(t)[0]
	heights := p.layers[0].series[0][0].heights
	if p.y.title() != "density (1/ms)" || len(heights) != 4 || slices.ContainsFunc(heights, func(h float64) bool { return math.Abs(h-0.05) > 1e-9 }) {
		t.Errorf("%s: %v", p.y.title(), heights)
	}
}

func TestHeatmapCells(t *testing.T) {
	values := []float64{-2, 0, table.Null, 2}
	data := rows(4, func(k int) []float64 { return []float64{float64(k % 2), float64(k / 2), values[k]} }, "x", "y", "value")
	img := shapesOf[picture](new(example).add(spec.Panel{Layers: kinds(spec.Heatmap)}, data).scene(t))[0].image
	right, bottom := img.Rect.Dx()-1, img.Rect.Dy()-1
	if img.NRGBAAt(0, bottom) != diverging[0] || img.NRGBAAt(right, bottom) != diverging[4] || img.NRGBAAt(0, 0).A != 0 || img.NRGBAAt(right, 0) != diverging[8] {
		t.Error("a corner has the wrong colour")
	}
}

func BenchmarkDraw(b *testing.B) {
	twenty := &example{}
	for range 20 {
		one := facets()
		twenty.add(one.Panels[0], &table.Table{Fields: one.data[0][0].Fields[:3], Columns: table.Batch{
			one.data[0][0].Columns[0][:1650], one.data[0][0].Columns[1][:1650], one.data[0][0].Columns[2][:1650],
		}})
	}
	for name, e := range map[string]*example{"facets": facets(), "twenty": twenty, "gallery": gallery(1_000_000)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Draw(e.Figure, e.data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestValueKeepsItsColourAcrossPanels(t *testing.T) {
	layer := func(field string, values ...float64) []*table.Table {
		return []*table.Table{rows(len(values), func(k int) []float64 { return []float64{0, 0, values[k]} }, "x", "y", field)}
	}
	layers := [][]*table.Table{layer("color:c", 0, 0.9), layer("color:c", 0, 0.3, 0.9), layer("color:w", 0, 0.9), layer("color:c", 0.9, 2)}
	want := []ramp{{distinct[0], distinct[2]}, distinct[:3], distinct[:2], distinct[:2]}
	e := new(example)
	for _, tables := range layers {
		e.add(spec.Panel{Layers: kinds(spec.Scatter)}, tables...)
	}
	for k, p := range e.panels(t) {
		if !slices.Equal(p.classColors, want[k]) {
			t.Errorf("panel %s has the colours %v, want %v", letter(k), p.classColors, want[k])
		}
	}
}
