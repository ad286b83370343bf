package typeset

import (
	"slices"
	"testing"
)

func TestSignsFallBackOnASecondFont(t *testing.T) {
	for _, r := range "aτ⟨∝∇≫⊥ℓ" {
		if Lacks(r) || len(Strong.Outline(string(r))) == 0 {
			t.Errorf("%c has no shape", r)
		}
	}
	if !Lacks('記') {
		t.Error("a Chinese character passes for one that the fonts have")
	}
}

func TestWrap(t *testing.T) {
	width := Body.Set("three pulses").Width
	var got []string
	lines := Body.Wrap("three pulses and tau_E is slower than all that", width, 3)
	for _, l := range lines {
		got = append(got, l.String())
	}
	if !slices.Equal(got[:2], []string{"three pulses", "and τE"}) || !lines[2].Shortened || lines.Width() > width {
		t.Errorf("got %q, %g wide for %g", got, lines.Width(), width)
	}
}
