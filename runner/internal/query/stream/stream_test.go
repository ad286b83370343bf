package stream

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"testing"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/table"
	"linger/runner/internal/query/stats"
)

// sums adds up slot 2 for each value of slot 1, in blocks of slot 0.
func sums(limit int) *Program {
	column := func(k int) *expr.Node { return &expr.Node{Op: expr.Var, Slot: k} }
	return &Program{
		What: "the sums", Limits: &Limits{context.Background(), limit}, Inputs: 3,
		Slots:    []Slot{{Used: true}, {Used: true}, {Used: true, Varies: true}, {Folded: true}},
		Steps:    []*Step{{Args: []*expr.Node{column(2)}, Outs: []int{3}, Fold: stats.Sum}},
		Captured: []int{0, 1}, Block: []int{0}, Hashed: []int{1},
		Outputs: []*expr.Node{column(1), column(3)}, Grouped: true,
	}
}

func run(p *Program, rows table.Batch) (table.Batch, error) {
	out := table.New(make([]table.Field, len(p.Outputs)))
	s := p.Start(nil, func(b table.Batch) error {
		out.Append(b)
		return nil
	})
	err := cmp.Or(s.Add(rows), s.Flush())
	return out.Columns, err
}

func TestGroupsAreSortedWithinTheirBlock(t *testing.T) {
	rows := table.Batch{{0, 0, 0, 1, 1, 1}, {7, 5, 7, 5, 5, 3}, {1, 2, 4, 8, table.Null, 16}}
	for ranked, want := range map[bool]string{false: "[[5 7 3 5] [2 5 16 8]]", true: "[[7 5 5 3] [5 2 8 16]]"} {
		p := sums(1000)
		p.Slots[1].Ranked = ranked
		if got, err := run(p, rows); err != nil || fmt.Sprint(got) != want {
			t.Errorf("ranked %v: got %v, %v", ranked, got, err)
		}
	}
}

func TestOnlyOpenGroupsTakeMemory(t *testing.T) {
	const count = 50 * ChunkRows
	distinct := make([]float64, count)
	for row := range distinct {
		distinct[row] = float64(row)
	}
	alike := make([]float64, count)
	if got, err := run(sums(count), table.Batch{distinct, alike, distinct}); err != nil || !slices.Equal(got[1], distinct) {
		t.Errorf("many blocks: %v", err)
	}
	if _, err := run(sums(count), table.Batch{alike, distinct, distinct}); !diag.Is(err) {
		t.Errorf("one block of many groups: %v", err)
	}
}
