// Package implied makes the records of the runs that list none.
package implied

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/expr"
	"linger/internal/sim"
	"linger/internal/spec"
)

// Models leads from a protocol to its model.
type Models interface {
	Resolve(*spec.Protocol) (sim.Model, error)
}

type run struct{ *spec.Run }

// AddRecords gives each run that has no record those of its model's
// state: the table trace, and for a population E either E_spikes or E_trace.
// One whose spikes are given, or Poisson, gets both. A run's name goes in front.
// A name that the file gives to a table stays that table's.
func AddRecords(e *spec.Experiment, models Models, notes *diag.Notes) error {
	var errs diag.List
	taken := tableNames(e)
	inputSpikes := map[run][]spec.Record{}
	for k := range e.Runs {
		r := run{&e.Runs[k]}
		if len(r.Records) > 0 {
			continue
		}
		records, err := r.stateRecords(r.Protocols[0], models)
		errs.Add(err)
		for _, record := range records {
			if slices.Contains(taken, record.Name.Text) {
				notes.Add(fmt.Sprintf("the default record %s is not made, because another table has that name; list what to record under record", record.Name.Text))
				continue
			}
			r.Records = append(r.Records, record)
			taken = append(taken, record.Name.Text)
		}
		inputSpikes[r] = r.inputSpikeRecords()
	}
	for k := range e.Runs {
		r := run{&e.Runs[k]}
		for _, record := range inputSpikes[r] {
			sameFile := func(name string) bool { return strings.EqualFold(name, record.Name.Text) }
			if !slices.ContainsFunc(taken, sameFile) {
				r.Records = append(r.Records, record)
				taken = append(taken, record.Name.Text)
			}
		}
	}
	return errs.Err()
}

func tableNames(e *spec.Experiment) (names []string) {
	for _, d := range e.Tables {
		names = append(names, d.Name.Text)
	}
	for _, r := range e.Runs {
		for _, record := range r.Records {
			names = append(names, record.Name.Text)
		}
		for _, s := range r.Search {
			names = append(names, s.Name.Text)
		}
	}
	for _, a := range e.Analyses {
		names = append(names, a.Name.Text)
	}
	return names
}

// An observable model lists what it can record.
type observable interface{ Outputs() []string }

func (r run) stateRecords(p *spec.Protocol, models Models) (records []spec.Record, err error) {
	trace := func(name, owner string, variables []string) {
		record := spec.Record{Name: r.defaultName(name, p)}
		for _, v := range variables {
			record.Values = append(record.Values, spec.Binding{Name: spec.Name{Text: v, Pos: p.Pos}, Value: spec.Expr{Text: owner + v, Pos: p.Pos}})
		}
		if len(variables) > 0 {
			records = append(records, record)
		}
	}
	if p.Model == nil {
		model, err := models.Resolve(p)
		if o, ok := model.(observable); ok {
			trace("trace", "", o.Outputs())
		}
		return records, err
	}
	trace("trace", "", variablesOf(p.Model.Group))
	for _, pop := range p.Model.Populations {
		if pop.Spike.Given() {
			records = append(records, r.spikeRecord(pop, p))
		} else {
			trace(pop.Name.Text+"_trace", pop.Name.Text+".", variablesOf(pop.Group))
		}
	}
	return records, nil
}

// inputSpikeRecords records the populations with poisson or spikes that fire in every case.
func (r run) inputSpikeRecords() (records []spec.Record) {
	first := r.Protocols[0]
	if first.Model == nil {
		return nil
	}
	for _, pop := range first.Model.Populations {
		firesAlike := func(other spec.Population) bool { return other.Name.Text == pop.Name.Text && other.Fires() }
		lacks := func(p *spec.Protocol) bool {
			return p.Model == nil || !slices.ContainsFunc(p.Model.Populations, firesAlike)
		}
		if !pop.Spike.Given() && !slices.ContainsFunc(r.Protocols, lacks) {
			records = append(records, r.spikeRecord(pop, first))
		}
	}
	return records
}

func (r run) spikeRecord(pop spec.Population, p *spec.Protocol) spec.Record {
	return spec.Record{Name: r.defaultName(pop.Name.Text+"_spikes", p), Kind: spec.Spikes, Of: pop.Name}
}

var notInNames = regexp.MustCompile(`[^\pL\d_]+`)

func (r run) defaultName(name string, p *spec.Protocol) spec.Name {
	if r.Name.Text != "" {
		name = notInNames.ReplaceAllString(r.Name.Text, "_") + "_" + name
	}
	return spec.Name{Text: name, Pos: p.Pos}
}

// variablesOf lists a group's state, or its formulas if it has none.
func variablesOf(g spec.Group) (variables []string) {
	for _, b := range g.State {
		variables = append(variables, b.Name.Text)
	}
	for _, line := range g.Equations {
		if s, err := expr.ParseStatement(line); err == nil && len(g.State) == 0 && !s.Derivative && !s.Function {
			variables = append(variables, s.Name.Text)
		}
	}
	return variables
}
