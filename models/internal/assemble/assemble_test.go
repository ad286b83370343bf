package assemble_test

import (
	"fmt"
	"strings"
	"testing"

	"linger/models/internal/enginetest"
)

// Package check holds whole programs as text. This holds what a step may leave out.
func TestAStepDoesOnlyWhatItsModelNeeds(t *testing.T) {
	const text = "model: {state: {x: 1, still: 0}, equations: dx/dt = -%s/s}\nmethod: %s\ndt: 1 ms\nduration: 1 s"
	for _, c := range []struct{ read, method, has, lacks string }{
		{"x", "rk4", "x <-", "still <-"},
		{"x(t)", "rk4", "x <-", "x_past"},
		{"x(t - 1 s)", "euler", "x_cubic3 <- 0", "x_past_middle"},
		{"x(t - 1 s)", "rk2", "x_past_middle", "x_past_end"},
		{"x(t - 1 s)", "rk4", "x_past_end", "_slope"},
	} {
		design, _ := enginetest.Design(t, fmt.Sprintf(text, c.read, c.method))
		step := design.Model.Plan.ProgramText(design.Model.Programs.Step)
		if !strings.Contains(step, c.has) || strings.Contains(step, c.lacks) {
			t.Errorf("a step of %s that reads %s should have %q and not %q:\n%s", c.method, c.read, c.has, c.lacks, step)
		}
	}
}
