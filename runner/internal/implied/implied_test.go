package implied

import (
	"fmt"
	"testing"

	"linger/internal/diag"
	"linger/schema"
)

func TestEachPartOfTheStateGetsATableUnlessTheNameIsTaken(t *testing.T) {
	doc, err := schema.Parse("e.yaml", []byte(`
model:
  state: {x: 0}
  populations: {E: {size: 1, state: {V: 0}, spike: V > 1}, P: {size: 1, state: {u: 0}, poisson: 1 Hz}}
tables: {b_trace: {columns: {y: [1]}}}
runs: {a: {record: {own: {values: [x]}}}, b: {}}
`), schema.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var notes diag.Notes
	if err := AddRecords(doc.Experiment, nil, &notes); err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(tableNames(doc.Experiment), len(notes.Sorted())); got != "[b_trace own b_E_spikes b_P_trace b_P_spikes] 1" {
		t.Errorf("got %s", got)
	}
}
