// Package xpp translates a model of XPPAUT 6.11 into an experiment. What it
// cannot translate, and what XPPAUT itself could not read, it refuses.
//
// The text becomes lines (lines.go) and those a model (read.go), whose formulas
// are parsed (formula.go) and bound to its names (bind.go). The model is then
// vetted (vet.go), evaluated where it starts (probe.go), and written (write.go).
package xpp

import (
	"errors"
	"strings"

	"linger/internal/diag"
)

// Bounds on what a file may expand to.
const (
	mostLines = 10_000
	mostBytes = 4 << 20
	mostNodes = 1_000_000
	mostDepth = 2000
)

// A Candidate is the YAML of an experiment.
type Candidate struct {
	Text string
	// Work counts the terms that a run evaluates, roughly.
	Work float64
}

// A Translation is what a file becomes.
type Translation struct {
	Candidate
	// Fallbacks are to be tried in order if a run of Text fails. One ends where XPPAUT
	// stops at its bound; another may have fixed steps in place of adaptive ones.
	Fallbacks []Candidate
	sources   []diag.Pos // for each line of Text
}

// Translate translates a file, whose unit of time is given as a quantity.
func Translate(file *diag.File, timeUnit string) (*Translation, error) {
	clock, err := readTimeUnit(timeUnit)
	if err != nil {
		return nil, err
	}
	file = &diag.File{Name: file.Name, Text: plainText(file.Text)}
	lines, err := expand(statements(file))
	if err != nil {
		return nil, err
	}
	m, err := read(file, lines)
	if err != nil {
		return nil, err
	}
	for _, phase := range []func() error{m.bind, m.vet, m.probe} {
		if err := phase(); err != nil {
			return nil, err
		}
	}
	translation := write(m, clock, false)
	if len(m.flags) > 0 && m.options.methodIsOneOf("rem") {
		translation.Fallbacks = append(translation.Fallbacks, write(m, clock, true).Candidate)
	}
	return translation, nil
}

// Blame turns a mistake in the translation into a refusal of the line that it came from.
func (t *Translation) Blame(err error) error {
	var mistake *diag.Error
	if !errors.As(err, &mistake) {
		return err
	}
	row := min(max(mistake.Pos.Line, 1), len(t.sources)) - 1
	written := strings.TrimSpace(strings.Split(t.Text, "\n")[row])
	return refuse(t.sources[row], "linger could not run this: %s", mistake.Message).Note("it was translated as %.200s", written)
}

func refuse(pos diag.Pos, format string, args ...any) *diag.Error {
	return diag.Errorf(pos, "cannot import: "+format, args...)
}
