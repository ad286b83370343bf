package cli

import (
	"context"
	"encoding/json"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/spf13/cobra"

	"linger/internal/diag"
	"linger/internal/verdict"
	"linger/outputs"
	"linger/runner"
	"linger/schema"
)

// An answer is the document that --json writes.
type answer struct {
	Status      int        `json:"status"`
	Experiments []outcome  `json:"experiments"`
	Errors      []fault    `json:"errors"`
	Notes       []string   `json:"notes"`
	Estimates   []estimate `json:"estimates,omitempty"`

	noting sync.Mutex
}

type outcome struct {
	Name        string          `json:"name"`
	Title       string          `json:"title"`
	Folder      string          `json:"folder"`
	Figure      string          `json:"figure"`
	Fingerprint string          `json:"fingerprint"`
	Holds       bool            `json:"holds"`
	UpToDate    bool            `json:"up_to_date"`
	Computed    int             `json:"computed"`
	Reused      int             `json:"reused"`
	Tables      []outputs.Table `json:"tables"`
	Checks      []judged        `json:"checks"`
}

type judged struct {
	outputs.Check
	Verdict verdict.Verdict `json:"verdict"`
	Text    string          `json:"text"`
}

type fault struct {
	Experiment string   `json:"experiment"`
	BadInput   bool     `json:"bad_input"`
	Message    string   `json:"message"`
	Notes      []string `json:"notes"`
	Hints      []string `json:"hints"`
	Text       string   `json:"text"`
	File       string   `json:"file,omitempty"`
	Line       int      `json:"line,omitempty"`
	Column     int      `json:"column,omitempty"`
	KeyPath    string   `json:"key_path,omitempty"`
	At         string   `json:"at,omitempty"`
}

type estimate struct {
	Name    string   `json:"name"`
	Points  int      `json:"points"`
	Trials  int      `json:"trials"`
	Cached  int      `json:"cached"`
	Rows    float64  `json:"rows"`
	Disk    float64  `json:"disk_bytes"`
	Memory  float64  `json:"memory_bytes"`
	Seconds float64  `json:"seconds"`
	Waiting []string `json:"waiting"`
}

func (p *program) jsonFlag(command *cobra.Command) {
	asJSON := command.Flags().Bool("json", false, "write one JSON document in place of all messages")
	command.PreRun = func(*cobra.Command, []string) {
		if *asJSON {
			p.beginAnswer()
		}
	}
}

func (p *program) beginAnswer() {
	p.answer = &answer{Experiments: []outcome{}, Errors: []fault{}, Notes: []string{}}
	p.screen.silent = true
}

func (p *program) finishAnswer() {
	a := p.answer
	a.Status = p.status
	input := &diag.File{Text: string(p.options.Input)}
	byKeys := func(texts []string) {
		for k, text := range texts {
			texts[k] = placesAsKeys(text, input)
		}
	}
	byKeys(a.Notes)
	for k, f := range a.Errors {
		a.Errors[k].Message = placesAsKeys(f.Message, input)
		byKeys(f.Notes)
		byKeys(f.Hints)
	}
	p.screen.clear()
	p.screen.silent = false
	p.answer = nil
	encoder := json.NewEncoder(p.screen.out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(a); err != nil {
		p.report("", err)
	}
}

var placeInInput = regexp.MustCompile(diag.StandardInput + `:(\d+):(\d+)`)

// placesAsKeys replaces the places in standard input that a text names, since a program wrote those lines.
func placesAsKeys(text string, input *diag.File) string {
	return placeInInput.ReplaceAllStringFunc(text, func(place string) string {
		parts := placeInInput.FindStringSubmatch(place)
		pos := diag.Pos{File: input}
		pos.Line, _ = strconv.Atoi(parts[1])
		pos.Col, _ = strconv.Atoi(parts[2])
		if path, _ := schema.KeyPath(pos); path != "" {
			return path
		}
		return "the top level"
	})
}

func (a *answer) note(text string) {
	a.noting.Lock()
	defer a.noting.Unlock()
	a.Notes = append(a.Notes, text)
}

func (a *answer) fault(experiment string, err error) {
	var mistakes diag.List
	mistakes.Add(err)
	for _, e := range mistakes.Errors {
		f := fault{
			Experiment: experiment, BadInput: runner.BadInput(err), Message: e.Message, Text: e.Error(),
			Notes: append([]string{}, e.Notes...), Hints: append([]string{}, e.Hints...), Line: e.Pos.Line, Column: e.Pos.Col,
		}
		if e.Pos.File != nil {
			f.File = e.Pos.File.Name
			f.KeyPath, f.At = schema.KeyPath(e.Pos)
		}
		a.Errors = append(a.Errors, f)
	}
}

func outcomeOf(r runner.Result) outcome {
	const picture = "figure.png"
	m := r.Manifest
	o := outcome{
		Name: r.Name, Title: m.Title, Folder: r.Folder, Fingerprint: m.Fingerprint, Holds: r.Holds(), UpToDate: r.UpToDate,
		Computed: r.Computed, Reused: r.Reused, Tables: append([]outputs.Table{}, m.Tables...), Checks: []judged{},
	}
	if slices.ContainsFunc(m.Files, func(f outputs.File) bool { return f.Path == picture }) {
		o.Figure = filepath.Join(r.Folder, picture)
	}
	for _, c := range m.Checks {
		o.Checks = append(o.Checks, judged{c, verdict.Of(c.Passed, c.Differs), measured(c) + failingRow(c)})
	}
	return o
}

func estimateOf(e runner.Estimate) estimate {
	return estimate{
		e.Name, e.Points, e.Trials, e.Cached, math.Round(e.Rows), math.Round(e.Disk), math.Round(e.Memory), e.Seconds,
		append([]string{}, e.Waiting...),
	}
}

// describeCommand gives the Python package the document of results that exist.
func (p *program) describeCommand() *cobra.Command {
	return &cobra.Command{Use: "describe FOLDER", Hidden: true, Args: cobra.ExactArgs(1), Run: p.action(func(_ context.Context, arguments []string) error {
		p.beginAnswer()
		m, err := outputs.ReadManifest(arguments[0])
		if err != nil {
			return diag.Errorf(diag.Pos{}, "%s holds no results of an experiment: %v", arguments[0], err)
		}
		p.answer.Experiments = append(p.answer.Experiments, outcomeOf(runner.Result{Name: m.Name, Folder: arguments[0], Manifest: m}))
		p.answer.Notes = append(p.answer.Notes, m.Notes...)
		return nil
	})}
}
