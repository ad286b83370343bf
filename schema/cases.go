package schema

import (
	"slices"

	"linger/internal/diag"
	"linger/internal/spec"
)

// checkEachCase reads every case once, beside the first of each other axis, so that its mistakes are found at little cost.
func (d *decoder) checkEachCase(base *node, cases [][]*node) {
	chosen := make([]int, len(cases))
	read := func() {
		merged := base
		for k, c := range chosen {
			merged = merge(merged, cases[k][c])
		}
		protocolForm.read(d, merged)
	}
	read()
	for k := range cases {
		for chosen[k] = len(cases[k]) - 1; chosen[k] > 0; chosen[k]-- {
			read()
		}
	}
}

// fewCombinations refuses a sweep with too many combinations of cases.
func (d *decoder) fewCombinations(sweep []spec.Axis) bool {
	const most = 2000 // each is compiled
	count := 1
	for _, a := range sweep {
		count *= max(len(a.Cases), 1)
		if count > most {
			d.fail(a.Name.Pos, "for many sets of parameters, use {rows: TABLE}", "this sweep has more than %d combinations of cases", most)
			return false
		}
	}
	return true
}

// combine reads the protocol of each combination of cases, the last axis fastest.
func (d *decoder) combine(base *node, cases [][]*node) (protocols []*spec.Protocol) {
	if len(cases) == 0 {
		return []*spec.Protocol{pointer(protocolForm.read(d, base))}
	}
	for _, over := range cases[0] {
		protocols = append(protocols, d.combine(merge(base, over), cases[1:])...)
	}
	return protocols
}

// combination returns the place of some chosen cases among all combinations. An axis without a choice has its first case.
func combination(sweep []spec.Axis, chosen []int) (place int) {
	for _, a := range sweep {
		if len(a.Cases) == 0 {
			continue
		}
		place *= len(a.Cases)
		if len(chosen) > 0 {
			place += chosen[0]
			chosen = chosen[1:]
		}
	}
	return place
}

// setting returns the value that overrides give to what an axis of this name sweeps, or nil.
func setting(over *node, axis string) *node {
	if slices.Contains([]string{"dt", "seed", "network_seed"}, axis) {
		return over.get(axis)
	}
	return over.get("parameters").get(axis)
}

// checkNotSwept refuses a case that sets what an axis would set again.
func (d *decoder) checkNotSwept(over *node, sweep []spec.Axis) {
	for _, a := range sweep {
		if set := setting(over, a.Name.Text); set != nil && a.Cases == nil {
			d.Add(diag.Errorf(set.pos, "a case cannot set %s, which is swept", a.Name.Text).Note("the axis is at %s", a.Name.Pos))
		}
	}
}
