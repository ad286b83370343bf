// Package verdict says how a check came out, in the same words on the terminal and in the report.
package verdict

import "fmt"

// Paper is the kind of check that states a paper's own claim.
const Paper = "paper"

// Kinds lists those that a check may have.
var Kinds = []string{Paper, "control", "theory", "reference"}

// A Verdict is how a check came out.
type Verdict string

// The verdicts. A check differs if it does not pass, and its file says why.
const (
	Holds   Verdict = "holds"
	Fails   Verdict = "fails"
	Differs Verdict = "differs"
)

// Of returns the verdict on a check, given the reason that it has under differs, if any.
func Of(passed bool, differs string) Verdict {
	switch {
	case passed:
		return Holds
	case differs != "":
		return Differs
	}
	return Fails
}

// A Count is checks by their verdicts.
type Count struct{ Hold, Fail, Differ int }

// All counts the checks.
func (c Count) All() int { return c.Hold + c.Fail + c.Differ }

func (c Count) describe(noun string) string {
	text := fmt.Sprintf("%d of %d %ss hold", c.Hold, c.All(), noun)
	if c.All() == 1 {
		text = fmt.Sprintf("%d of 1 %s holds", c.Hold, noun)
	}
	if c.Differ > 0 {
		text += fmt.Sprintf(", %d marked as differing", c.Differ)
	}
	return text
}

// A Tally counts a paper's own claims apart from the other checks.
type Tally struct{ Paper, Other Count }

// Add counts a check.
func (t *Tally) Add(kind string, v Verdict) {
	count := &t.Other
	if kind == Paper {
		count = &t.Paper
	}
	switch v {
	case Holds:
		count.Hold++
	case Fails:
		count.Fail++
	case Differs:
		count.Differ++
	}
}

func (t Tally) String() string {
	switch papers, others := t.Paper.All(), t.Other.All(); {
	case papers+others == 0:
		return "no checks"
	case papers == 0:
		return t.Other.describe("check")
	case others == 0:
		return t.Paper.describe("paper claim")
	}
	return t.Paper.describe("paper claim") + "; " + t.Other.describe("other check")
}
