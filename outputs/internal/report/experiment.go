package report

import (
	"encoding/base64"
	"html/template"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"

	"linger/internal/verdict"
)

// An Experiment is what the page tells of one folder of results.
type Experiment struct {
	Name                       string // the folder, from the page
	Title, Source, Description string
	Quick                      bool
	Overrides                  []string // as NAME=VALUE
	// Failure is nil unless the last run failed. All else is then of an earlier run, or empty.
	Failure *Failure
	Figure  *Figure
	Claims  []Claim
	Notes   []string
	Runs    []Run
	Tables  []Table
	YAML    string
	Footer  string // how it was run; empty where there are no results
	// Alone says that the page will travel without the folder, so it may link to none of its files.
	Alone bool

	isOpen bool
}

// A Failure is a run that gave no results.
type Failure struct {
	Message   string
	When      time.Time
	Quick     bool
	Overrides []string
}

// A Figure is an image of some size on the page.
type Figure struct {
	Width, Height int
	// Content is the image of a page that is alone, and Type its media type.
	Content []byte
	Type    string
}

// A Claim is a check with its numbers written out.
type Claim struct {
	Verdict                                verdict.Verdict
	Text, Kind, Value, Bounds, At, Differs string
}

// A Run is one simulation.
type Run struct {
	Name       string
	Settings   []string // "dt: 1 ms"
	Sweep      []string // a line for each axis
	Equations  string
	Parameters []Parameter
	Remarks    []string
}

// A Parameter is a row of a run's table.
type Parameter struct{ Name, Value, Origin, Doc string }

// A Table is a file of rows.
type Table struct {
	File    string
	Rows    int64
	Columns []string   // with their units
	Cells   [][]string // of a small table, by row
}

// IsOpen reports whether the experiment is unfolded when the page loads.
func (e *Experiment) IsOpen() bool { return e.isOpen }

// Tally counts the claims.
func (e *Experiment) Tally() (t verdict.Tally) {
	for _, c := range e.Claims {
		t.Add(c.Kind, c.Verdict)
	}
	return t
}

// Status is the worst that can be said of the experiment.
func (e *Experiment) Status() verdict.Verdict {
	switch t := e.Tally(); {
	case e.Failure != nil, t.Paper.Fail+t.Other.Fail > 0:
		return verdict.Fails
	case t.Paper.Differ+t.Other.Differ > 0:
		return verdict.Differs
	}
	return verdict.Holds
}

// Flags writes the overrides as a command line would.
func (e *Experiment) Flags() string { return flags(e.Quick, e.Overrides) }

// Flags writes the overrides as a command line would.
func (f *Failure) Flags() string { return flags(f.Quick, f.Overrides) }

func flags(quick bool, overrides []string) string {
	var words []string
	if quick {
		words = append(words, "--quick")
	}
	for _, assignment := range overrides {
		switch name, value, _ := strings.Cut(assignment, "="); {
		case strings.ContainsAny(value, " []{}()*"):
			words = append(words, "--set '"+assignment+"'")
		case name == "trials", name == "seed":
			words = append(words, "--"+name+" "+value)
		default:
			words = append(words, "--set "+assignment)
		}
	}
	return strings.Join(words, " ")
}

// Cause is the first line of the message.
func (f *Failure) Cause() string {
	first, _, _ := strings.Cut(f.Message, "\n")
	return first
}

// Link returns the address of one of the experiment's files, relative to the page.
func (e *Experiment) Link(file string) string {
	return (&url.URL{Path: "./" + e.Name + "/" + file}).EscapedPath()
}

// Loading returns the lines that read a table in Python and in R.
func (e *Experiment) Loading(t Table) string {
	kind, file := "parquet", strconv.Quote(path.Join(e.Name, t.File))
	if path.Ext(t.File) == ".arrow" {
		kind = "feather"
	}
	return "pandas.read_" + kind + "(" + file + ")  # Python\narrow::read_" + kind + "(" + file + ")  # R"
}

// Data returns the image as an address. An SVG that is shown as an image can run no script and fetch nothing.
func (f *Figure) Data() template.URL {
	return template.URL("data:" + f.Type + ";base64," + base64.StdEncoding.EncodeToString(f.Content))
}
