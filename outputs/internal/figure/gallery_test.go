package figure

import (
	"math"
	"math/rand/v2"
	"strings"

	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

// rows makes a table. A field is "role:label:unit", where the unit may be text or int.
func rows(n int, row func(k int) []float64, fields ...string) *table.Table {
	t := &table.Table{Columns: make(table.Batch, len(fields))}
	for _, text := range fields {
		parts := strings.Split(text+"::", ":")
		f := table.Field{Name: parts[0], Label: parts[1], Kind: map[string]table.Kind{"text": table.Text, "int": table.Int}[parts[2]]}
		f.Unit, _ = unit.Parse(parts[2])
		t.Fields = append(t.Fields, f)
	}
	for k := range n {
		for c, x := range row(k) {
			t.Columns[c] = append(t.Columns[c], x)
		}
	}
	return t
}

type example struct {
	spec.Figure
	data [][]*table.Table
}

func (e *example) add(p spec.Panel, tables ...*table.Table) *example {
	e.Panels = append(e.Panels, p)
	e.data = append(e.data, tables)
	return e
}

func kinds(names ...string) []spec.Layer {
	var layers []spec.Layer
	for _, name := range names {
		layers = append(layers, spec.Layer{Kind: name})
	}
	return layers
}

func condition(k int) float64 {
	return table.Intern([]string{"control", "all_excitatory", "only_E_to_E"}[k%3])
}

func facets() *example {
	e := &example{Figure: spec.Figure{Title: "Memory survives a 5% change of excitatory synapses"}}
	return e.add(spec.Panel{Layers: kinds(spec.Line)}, rows(9*550, func(k int) []float64 {
		t, line := float64(k%550)/100, k/550
		r := float64(1+line/3) * 10 * math.Exp(-(t-0.5)/[]float64{40, 20, 0.8}[line%3]) / (1 + math.Exp((0.55-t)*50))
		return []float64{t, r, condition(line), float64(1+line/3) * 1500}
	}, "x:t:s", "y:r_E:Hz", "color:condition:text", "facet:strength:Hz"))
}

func gallery(spikes int) *example {
	random := rand.New(rand.NewPCG(1, 2))
	e := &example{Figure: spec.Figure{Title: "Every kind of panel, with µA/cm², s⁻¹, ⟨r⟩, τₘ and <b>markup</b> & a title that is long enough to need a second line at the top of the figure"}}
	e.add(spec.Panel{Title: "Bands and theory", Y: spec.Scale{Marks: []float64{0.5e-2}}, Layers: []spec.Layer{{}, {Label: "theory", Style: "dashed"}}},
		rows(300, func(k int) []float64 {
			t, c := float64(k%100)*1e-3, float64(1+k/100)
			y := 1e-2 * (1 - math.Exp(-t*c*20))
			if k > 40 && k < 50 {
				return []float64{t, math.NaN(), c * 1e-2, table.Null, table.Null}
			}
			return []float64{t, y, c * 1e-2, y * 0.9, y * 1.1}
		}, "x:t:ms", "y:I:uA/cm^2", "color:tau_m:ms", "low", "high"),
		rows(2, func(k int) []float64 { return []float64{float64(k) * 0.1, float64(k) * 1e-2} }, "x:t:ms", "y:I:uA/cm^2"))
	e.add(spec.Panel{Title: "A bump that drifts upward", Layers: kinds(spec.Raster)}, rows(spikes, func(k int) []float64 {
		t, u := 4*random.Float64(), 2000*random.Float64()
		if k%2 == 0 {
			u = 700 + 150*t + 100*random.NormFloat64()
		}
		return []float64{t, math.Floor(u)}
	}, "x:t:s", "y:unit:int"))
	e.add(spec.Panel{Title: "Red at the top right", X: spec.Scale{Log: true}, Layers: kinds(spec.Heatmap)}, rows(80, func(k int) []float64 {
		x, y := float64(k%10), float64(k/10)
		if k == 33 {
			return []float64{math.Pow(10, x/3), y * y, table.Null}
		}
		return []float64{math.Pow(10, x/3), y * y, x + y - 6}
	}, "x:gain", "y:J_EE", "value:growth:1/s"))
	e.add(spec.Panel{Layers: []spec.Layer{{Kind: spec.Histogram, Density: true}}}, rows(6000, func(k int) []float64 {
		return []float64{(random.NormFloat64()*2 + float64(k%2)*5 - 60) * 1e-3, condition(k % 2)}
	}, "x:V:mV", "color:condition:text"))
	e.add(spec.Panel{Title: "Bars with a title that is far too long for one line of such a panel", Layers: kinds(spec.Bar)}, rows(6, func(k int) []float64 {
		return []float64{condition(k), float64(k - 1), float64(k / 3), float64(k) - 1.4, float64(k) - 0.6}
	}, "x:condition:text", "y:change:Hz", "color:trial:int", "low", "high"))
	e.add(spec.Panel{X: spec.Scale{Log: true}, Y: spec.Scale{Log: true}, Layers: []spec.Layer{{Kind: spec.Scatter, Label: "simulation", Style: "open"}, {Label: "1/N"}}},
		rows(8, func(k int) []float64 {
			n := 100 * math.Pow(2, float64(k))
			return []float64{n, 0.011 / n, 0.007 / n, 0.015 / n}
		}, "x:N", "y:D:rad^2/s", "low", "high"),
		rows(3, func(k int) []float64 { return []float64{float64(k*k*k*k) * 800, 0.01 / (float64(k*k*k*k) * 800)} }, "x:N", "y:D:rad^2/s"))
	walk := 0.0
	e.add(spec.Panel{Title: "Many trials", Layers: kinds(spec.Line)}, rows(200*300, func(k int) []float64 {
		walk += random.NormFloat64()
		if k%300 == 0 {
			walk = 0
		}
		return []float64{float64(k%300) / 100, walk, float64(k / 300)}
	}, "x:t:s", "y:x", "group"))
	e.add(spec.Panel{Y: spec.Scale{Limits: []float64{-0.8, 0.8}}, Layers: kinds(spec.Line)}, rows(20*60, func(k int) []float64 {
		return []float64{float64(k%60) * 1e4, math.Sin(float64(k%60)/9) * float64(k/60) / 15, float64(k/60) / 20}
	}, "x:steps", "y:a very long name for an axis that has to wrap", "color:w"))
	e.add(spec.Panel{Title: "No rows", Layers: kinds(spec.Line)}, rows(0, nil, "x:t:s", "y:r:Hz"))
	e.add(spec.Panel{Layers: kinds(spec.Raster)}, rows(300, func(k int) []float64 {
		return []float64{random.Float64(), float64(k % 12), float64(k % 2), condition(k % 12 / 9)}
	}, "x:t:ms", "y:unit:int", "facet:trial:int", "color:population:text"))
	e.add(spec.Panel{Layers: kinds(spec.Scatter)}, rows(60, func(k int) []float64 {
		return []float64{table.Intern("condition " + letter(k%12)), random.Float64() * 1e-6}
	}, "x:case:text", "y:error"))
	return e
}
