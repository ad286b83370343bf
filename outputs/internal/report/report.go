// Package report makes the page that shows a folder of results.
//
// The page opens with what failed or differs. It needs no network and runs no
// script, and whatever a user wrote stays text. Experiments are folded away
// where there are many, so that it stays short and loads few figures.
package report

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"linger/internal/verdict"
)

// Mark tells linger's report from a user's own page.
const Mark = `<meta name="generator" content="linger">`

//go:embed report.html
var layout string

// A page is experiments, sorted for the template.
type page struct {
	Papers             []*paper
	Count              int
	Tally              verdict.Tally
	Broken, Overridden []*Experiment // those whose last run failed, and those that were not run as their files say
	Failed, Differing  []finding
	SameOverrides      string // where all experiments have the same
}

// A paper is the experiments in one top folder, or those in none.
type paper struct {
	Name        string
	Tally       verdict.Tally
	Experiments []*Experiment
}

// A finding is a claim that does not hold.
type finding struct {
	Of *Experiment
	Claim
	Anchor string
}

// Render returns the page.
func Render(experiments []*Experiment) ([]byte, error) {
	t, err := template.New("report").Parse(layout)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = t.Execute(&text, newPage(experiments))
	return text.Bytes(), err
}

var digits = regexp.MustCompile(`\d+`)

// byName puts run2 before run10.
func byName(a, b *Experiment) int {
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(n string) string { return strings.Repeat("0", max(0, 12-len(n))) + n })
	}
	return strings.Compare(padded(a.Name), padded(b.Name))
}

func newPage(experiments []*Experiment) *page {
	p := &page{Count: len(experiments)}
	for _, e := range slices.SortedStableFunc(slices.Values(experiments), byName) {
		p.add(e)
	}
	differ := func(e *Experiment) bool { return e.Flags() != experiments[0].Flags() }
	if len(experiments) > 1 && !slices.ContainsFunc(experiments, differ) {
		p.SameOverrides = experiments[0].Flags()
	}
	unfold(experiments)
	return p
}

func (p *page) add(e *Experiment) {
	paper := p.paperOf(e)
	paper.Experiments = append(paper.Experiments, e)
	if e.Flags() != "" {
		p.Overridden = append(p.Overridden, e)
	}
	if e.Failure != nil { // its claims are of an earlier run, and count for nothing
		p.Broken = append(p.Broken, e)
		return
	}
	for k, c := range e.Claims {
		p.Tally.Add(c.Kind, c.Verdict)
		paper.Tally.Add(c.Kind, c.Verdict)
		switch found := (finding{e, c, e.Anchor(k)}); c.Verdict {
		case verdict.Fails:
			p.Failed = append(p.Failed, found)
		case verdict.Differs:
			p.Differing = append(p.Differing, found)
		}
	}
}

func (p *page) paperOf(e *Experiment) *paper {
	name, _, nested := strings.Cut(e.Name, "/")
	if !nested {
		name = "Experiments"
	}
	k := slices.IndexFunc(p.Papers, func(p *paper) bool { return p.Name == name })
	if k < 0 {
		k = len(p.Papers)
		p.Papers = append(p.Papers, &paper{Name: name})
	}
	return p.Papers[k]
}

// unfold opens all experiments if they are few, and otherwise those that failed, if they are few.
func unfold(experiments []*Experiment) {
	const few = 5
	if len(experiments) > few {
		experiments = slices.DeleteFunc(slices.Clone(experiments), func(e *Experiment) bool { return e.Status() != verdict.Fails })
	}
	for _, e := range experiments {
		e.isOpen = len(experiments) <= few
	}
}

// Anchor is the id of one of an experiment's claims. No experiment's name can end so.
func (e *Experiment) Anchor(claim int) string { return fmt.Sprintf("%s/.%d", e.Name, claim+1) }
