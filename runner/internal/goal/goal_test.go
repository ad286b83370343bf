package goal

import (
	"context"
	"fmt"
	"testing"

	"linger/internal/table"
	"linger/runner/internal/query"
	"linger/schema"
)

// world has the record r, with a parameter p, and the data d, whose readings it counts.
type world struct{ readings int }

func (*world) Describe(name string) (query.Source, error) {
	if name == "d" {
		return query.Source{Fields: []table.Field{{Name: "y"}}}, nil
	}
	run := &query.Run{Parameters: []table.Field{{Name: "p"}}}
	return query.Source{Fields: []table.Field{{Name: "point", Key: true}, {Name: "x"}}, Run: run}, nil
}

func (w *world) Scan(_ context.Context, _ string, yield func(table.Batch) error) error {
	w.readings++
	return yield(table.Batch{{10, 20}})
}

// A candidate is its value of p, and has x = p and x = 2p.
type candidate float64

func (c candidate) Value(string) float64   { return float64(c) }
func (candidate) Repeats(string) []float64 { return nil }

func (c candidate) Scan(_ int, yield func(table.Batch) error) error {
	return yield(table.Batch{{5, 5}, {float64(c), 2 * float64(c)}})
}

func TestEachCandidateIsJudgedAnewAndDataAreReadOnce(t *testing.T) {
	doc, err := schema.Parse("e.yaml", []byte(`
model: {state: {x: 0}}
tables: {d: {columns: {y: [10, 20]}}}
record: {unread: {values: [x]}, r: {values: [x]}}
analyses: {sums: {from: r, compute: {total: sum(x*p)}}}
search: {s: {vary: {p: [0, 1]}, solve: sums.total + max(r.x) == mean(d.y) + p}}
`), schema.Options{})
	if err != nil {
		t.Fatal(err)
	}
	e, w := doc.Experiment, new(world)
	g, err := Check(t.Context(), Setting{Experiment: e, Run: &e.Runs[0], Search: e.Runs[0].Search[0], World: w})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(g.Records, g.Others)
	for _, c := range []candidate{1, 2, 1} {
		got += fmt.Sprint(g.Of(c))
	}
	if want := "[false true] [d][5 16] <nil>[16 17] <nil>[5 16] <nil>"; got != want || w.readings != 1 {
		t.Errorf("got %s after %d readings", got, w.readings)
	}
}
