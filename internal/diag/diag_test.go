package diag

import (
	"fmt"
	"slices"
	"testing"
)

func TestAnErrorShowsItsPlace(t *testing.T) {
	file := &File{Name: "leak.yaml", Text: "a: 1\nτ: \x1b + I\n"}
	got := Errorf(Pos{file, 2, 6}, "cannot add").Note("I is in %s", "nA").Hint("multiply").Error()
	if want := "leak.yaml:2:6: cannot add\n  2 | τ:   + I\n    |      ^\n  note: I is in nA\n  hint: multiply"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSuggestions(t *testing.T) {
	for got, want := range map[string]string{"gian": "did you mean gain?", "TAU": "did you mean tau?", "x": "choose from gain, tau"} {
		if hints := new(Error).Suggest(got, []string{"tau", "gain"}).Hints; !slices.Equal(hints, []string{want}) {
			t.Errorf("%s: %q", got, hints)
		}
	}
}

func TestAListHasEachMistakeOnceAndInOrder(t *testing.T) {
	file := &File{Name: "f"}
	var inner, list List
	if list.Add(nil) || !list.Add(ErrReported) || list.Err() != nil {
		t.Error("only a new mistake makes a list an error")
	}
	inner.Addf(Pos{file, 9, 1}, "late")
	inner.Addf(Pos{file, 2, 1}, "early")
	list.Addf(Pos{file, 9, 1}, "late")
	list.Add(fmt.Errorf("wrapped: %w", inner.Err()))
	if err := list.Err(); !Is(err) || err.Error() != "f:2:1: early\nf:9:1: late" {
		t.Errorf("got %v", err)
	}
}

func TestNotesAreSortedWithoutRepeats(t *testing.T) {
	var notes Notes
	notes.Add("b", "a")
	notes.Add("b")
	if got := notes.Sorted(); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("got %q", got)
	}
}
