package listing

import (
	"slices"
	"testing"

	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/models/internal/ir"
)

func TestAColumnIsAKeyByItsName(t *testing.T) {
	c := Checker{Model: &ir.Model{Values: []ir.Value{{Value: sim.Value{Name: "gain", Axis: true}}}}}
	fields := []table.Field{{Name: "gain"}, {Name: "trial"}, {Name: "i"}, {Name: "j"}, {Name: "weight"}}
	keys := c.Keys(&ir.Link{}, spec.Name{Text: "synapses"}, fields)
	if !slices.Equal(keys.Axes, []ir.TableAxis{{}}) || !slices.Equal(keys.Origins, []int{1}) || !c.Model.Values[0].Shapes {
		t.Errorf("the keys are %+v", keys)
	}
	if got := Ignored(&spec.Projection{}, fields); !slices.Equal(got, []string{"weight"}) {
		t.Errorf("the ignored columns are %v", got)
	}
}
