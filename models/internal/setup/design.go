// Package setup gives a checked model its values.
//
// Settling evaluates what a batch of trials shares: the step, the sizes and the
// sample times. That is cheap, and is all that an estimate needs. Preparing also
// wires the synapses and compiles, and gives a Network, which workers only read.
package setup

import (
	"math"
	"sync"

	"linger/internal/kernel"
	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// A Design is a checked model, with what all its setups share: machine code and tables.
// It is safe for concurrent use.
type Design struct {
	Model   *ir.Model
	tables  map[*ir.Table]*keyedTable
	rosters map[*ir.Group]func() (roster, error)
	times   map[ir.Column]func() ([]float64, error)
	// couplings has, by link, the sums that a step takes through it.
	couplings map[int]int

	mutex sync.Mutex
	codes map[codeKey]*machine.Code
}

type codeKey struct {
	backend kernel.Backend
	single  bool
	varying string // a byte for each value
}

// NewDesign loads no table until a setup needs it.
func NewDesign(m *ir.Model, tables sim.Tables) *Design {
	d := &Design{Model: m, tables: map[*ir.Table]*keyedTable{}, rosters: map[*ir.Group]func() (roster, error){}, codes: map[codeKey]*machine.Code{}}
	d.couplings = m.Plan.Couplings(m.Programs.Step)
	for _, g := range m.Groups {
		d.rosters[g] = sync.OnceValues(func() (roster, error) { return d.makeRoster(g) })
		if g.Firing != nil && g.Firing.Table != nil {
			d.tables[g.Firing.Table.Table] = newKeyedTable(g.Firing.Table.Table, tables)
		}
	}
	d.times = map[ir.Column]func() ([]float64, error){}
	for _, r := range m.Records {
		for _, column := range r.AtColumns {
			d.times[column] = sync.OnceValues(func() ([]float64, error) { return loadTimes(column, tables) })
		}
	}
	for _, l := range m.Links {
		if l.Connect.Table != nil {
			d.tables[l.Connect.Table] = newKeyedTable(l.Connect.Table, tables)
		}
	}
	return d
}

// Code returns the machine code for a batch of trials.
func (d *Design) Code(backend kernel.Backend, trials []sim.Trial) (*machine.Code, error) {
	key := codeKey{backend: backend, single: len(trials) <= 1}
	var varies func(*sym.Node) bool
	if !key.single {
		varying := d.varying(trials)
		key.varying = string(varying)
		same := d.sharedLeaves(varying)
		varies = func(leaf *sym.Node) bool { return !same[leaf] }
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if code := d.codes[key]; code != nil {
		return code, nil
	}
	code, err := d.Model.Plan.Compile(backend, varies)
	d.codes[key] = code
	return code, err
}

// varying has a 1 for each value that is read and differs between some trials.
func (d *Design) varying(trials []sim.Trial) []byte {
	varying := make([]byte, len(d.Model.Values))
	for k, v := range d.Model.Values {
		for _, t := range trials {
			if v.Read && math.Float64bits(t.Values[k]) != math.Float64bits(trials[0].Values[k]) {
				varying[k] = 1
				break
			}
		}
	}
	return varying
}

// sharedLeaves returns the leaves that are the same in all trials of a batch.
func (d *Design) sharedLeaves(varying []byte) map[*sym.Node]bool {
	clock := d.Model.Clock
	inStep := d.Model.Adaptive == nil
	same := map[*sym.Node]bool{clock.Start: inStep, clock.Middle: true, clock.End: true, clock.Step: inStep, clock.Dt: true}
	for _, g := range d.Model.Groups {
		same[g.Index] = true
		same[g.Count] = true
		same[g.Rank] = true
	}
	for k, v := range d.Model.Values {
		same[v.Leaf] = varying[k] == 0
	}
	return same
}
