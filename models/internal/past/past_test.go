package past_test

import (
	"fmt"
	"testing"

	"linger/models/internal/enginetest"
	"linger/models/internal/observe"
	"linger/models/internal/past"
	"linger/models/internal/step"
)

func TestADelayThatIsMeantToBeWholeIs(t *testing.T) {
	for _, c := range [][3]float64{{0.0003, 0.0001, 3}, {0.1 + 0.2, 0.1, 3}, {700, 0.0007, 1e6}, {0.25, 0.1, 2.5}, {0, 0.1, 0}} {
		if got := past.InSteps(c[0], c[1]); got != c[2] {
			t.Errorf("%g is %v steps of %g", c[0], got, c[1])
		}
	}
}

// Each model has one history, of 100 units over about 1,000 steps.
func TestTheEstimateCountsTheHistoryThatATrialKeeps(t *testing.T) {
	const text = `
model:
  populations: {E: {size: 100, constants: {own: (1 + i)*10 ms}, inputs: {J: 1}, state: {x: 1}, equations: dx/dt = (J - %s)/s}}
  projections: {p: {from: E, to: E, sum: {J: pre.x}, delay: "%s"}}
dt: 1 ms
duration: 0 s
record: {out: {values: [x]}}`
	for _, c := range [][2]string{{"x(t - 1 s)", "0.5 s"}, {"x(t - own)", "0 s"}, {"x", "pre.own"}, {"x", "uniform(0 s, 1 s)"}} {
		model := fmt.Sprintf(text, c[0], c[1])
		design, s := enginetest.Design(t, model)
		settings, err := design.Settle(s)
		if err != nil {
			t.Fatal(err)
		}
		size, err := settings.Size(s.Backend, observe.Costs(settings))
		if err != nil {
			t.Fatal(err)
		}
		b, err := step.Begin(enginetest.Network(t, model, 1))
		if err != nil {
			t.Fatal(err)
		}
		kept := 8 * int64(len(b.Save(0).Parts["history of E.x"])-1)
		if want := int64(100 * 1000 * past.StepBytes); kept != want || size.TrialBytes < want*99/100 || size.TrialBytes > want*11/10 {
			t.Errorf("%v: a trial keeps %d bytes, the estimate is %d, and both should be about %d", c, kept, size.TrialBytes, want)
		}
	}
}
