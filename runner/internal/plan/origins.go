package plan

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strconv"

	"linger/internal/diag"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/runner/internal/digest"
)

// A descent says which points of another batch those of a sweep continue.
type descent struct {
	parent   *Batch
	from     []int32 // by place in the sweep
	addsAxis bool
}

// A pairing is a column that both runs sweep.
type pairing struct {
	field        table.Field
	own, parents *axisValues
	column, of   int // its places in those
}

// match finds, for each point, the parent's that has the same values on all of the parent's axes.
func (b *Batch) match(parent *Batch) error {
	pairs, err := b.pairColumns(parent)
	if err != nil {
		return err
	}
	b.descent = &descent{parent: parent, from: make([]int32, len(b.Points)), addsAxis: len(pairs) < len(b.axisColumns())}
	byValues := map[string][]int32{}
	for point := range parent.Points {
		var key []byte
		for _, p := range pairs {
			key = appendRounded(key, p.parentValue(point))
		}
		byValues[string(key)] = append(byValues[string(key)], int32(point))
	}
	for point := range b.Points {
		var key []byte
		for _, p := range pairs {
			key = appendRounded(key, p.ownValue(point))
		}
		found := byValues[string(key)]
		if len(found) > 1 {
			found = slices.DeleteFunc(slices.Clone(found), func(other int32) bool { return !identical(pairs, point, int(other)) })
		}
		if len(found) == 0 {
			return diag.Errorf(b.Continue.Pos, "%s has no point of run %s to continue", b.Where(point), b.Continue.Text).
				Hint("points are matched on their axes, so give this run only values that %s has", b.Continue.Text)
		}
		b.descent.from[point] = found[0]
	}
	return nil
}

func (p pairing) ownValue(place int) float64 { return p.own.columns[p.column][p.own.index(place)] }

func (p pairing) parentValue(place int) float64 {
	return p.parents.columns[p.of][p.parents.index(place)]
}

// appendRounded forgives the rounding of a change of units.
func appendRounded(key []byte, x float64) []byte {
	return append(strconv.AppendFloat(key, x+0, 'g', 13, 64), ' ')
}

// identical tells apart points that round alike. Of equal rows in a swept table, the second pairs with the second.
func identical(pairs []pairing, own, parents int) bool {
	return !slices.ContainsFunc(pairs, func(p pairing) bool {
		otherRepeat := p.parents.repeats != nil && p.own.repeat(own) != p.parents.repeat(parents)
		return otherRepeat || cmp.Compare(p.ownValue(own), p.parentValue(parents)) != 0
	})
}

// repeat counts the earlier rows of the axis that equal a point's.
func (a *axisValues) repeat(place int) int32 {
	if a.repeats == nil {
		return 0
	}
	return a.repeats[a.index(place)]
}

// pairColumns refuses a run that leaves open which of its parent's points is meant.
func (b *Batch) pairColumns(parent *Batch) (pairs []pairing, err error) {
	for _, theirs := range parent.axes {
		before := len(pairs)
		for of, f := range theirs.fields {
			k := slices.IndexFunc(b.axes, func(a *axisValues) bool { return table.Index(a.fields, f.Name) >= 0 })
			if k < 0 {
				continue
			}
			p := pairing{field: f, own: b.axes[k], parents: theirs, column: table.Index(b.axes[k].fields, f.Name), of: of}
			if own := p.own.fields[p.column]; !comparableValues(own, f) {
				return nil, diag.Errorf(p.own.Name.Pos, "%s is %s here, but %s in run %s", f.Name, own.Describe(), f.Describe(), b.Continue.Text)
			}
			pairs = append(pairs, p)
		}
		if missing := unpaired(theirs, pairs[before:]); missing != "" {
			return nil, diag.Errorf(b.Continue.Pos, "run %s sweeps %s, so this run must say which of its values to continue", b.Continue.Text, missing).
				Note("the axis is at %s", theirs.Name.Pos).Hint("give this run the axis too, with all of its values or some")
		}
	}
	return pairs, nil
}

// unpaired returns a column of an axis that tells apart values which the paired columns do not, or "".
func unpaired(a *axisValues, pairs []pairing) string {
	first := map[string]int{}
	for row := range a.size {
		var key []byte
		for _, p := range pairs {
			key = digest.AppendValue(key, a.columns[p.of][row], table.Float)
		}
		earlier, seen := first[string(key)]
		if !seen {
			first[string(key)] = row
			continue
		}
		for k, column := range a.columns {
			if len(pairs) == 0 || cmp.Compare(column[row], column[earlier]) != 0 {
				return a.fields[k].Name
			}
		}
	}
	return ""
}

// An Origin is the trial of the parent that one continues.
type Origin struct {
	Point, Trial int
	// OwnNoise says that the noise does not go on.
	OwnNoise bool
}

// Origin returns where a trial of a continuation comes from.
func (b *Batch) Origin(point, trial int) Origin {
	trials := b.descent.parent.Trials
	return Origin{Point: b.parentPoint(point), Trial: trial % trials, OwnNoise: trial >= trials || !b.keepsNoise(point)}
}

func (b *Batch) parentPoint(point int) int { return int(b.descent.from[b.Place(point)]) }

// keepsNoise reports whether a point goes on with its parent's noise. It does unless its run asks for other noise.
func (b *Batch) keepsNoise(point int) bool {
	parent := b.descent.parent
	sameSeed := b.Points[point].given == parent.Points[b.parentPoint(point)].given
	return !b.descent.addsAxis && sameSeed && (parent.CommonNoise || !b.CommonNoise)
}

// seedOf returns the seed of a trial.
func (b *Batch) seedOf(point, trial int) uint64 {
	if b.descent != nil {
		if o := b.Origin(point, trial); !o.OwnNoise {
			return b.descent.parent.seedOf(o.Point, o.Trial)
		}
	}
	return rng.Mix(b.Points[point].seed, uint64(trial))
}

// cut returns where a point's trials meet those of other runs.
func (b *Batch) cut(point int) sim.Cut {
	cut := sim.Cut{Saved: b.Saved() && b.trying == nil, Reach: b.reach}
	if b.descent != nil {
		cut.Origin = b.descent.parent.Points[b.parentPoint(point)].setup.Size.End
	}
	return cut
}

// appendOrigin adds to a point's key that of the point which it continues.
func (b *Batch) appendOrigin(key []byte, point int) []byte {
	if b.descent == nil {
		return key
	}
	parent := b.descent.parent
	from := parent.Points[b.parentPoint(point)]
	key = append(key, from.Variant.Key[:]...)
	key = append(key, from.Key[:]...)
	key = strconv.AppendBool(key, b.keepsNoise(point))
	if b.Trials > parent.Trials { // or else each trial has one of its own to continue, however many there are
		key = binary.AppendUvarint(key, uint64(parent.Trials))
	}
	return key
}

// fixtures lists what one of the batch's own points fixes for a continuation.
func (b *Batch) fixtures(point int) ([]sim.Fixture, error) {
	p := b.Points[point]
	trials, err := p.Variant.firstTrials([]int32{int32(point)})
	if err != nil {
		return nil, err
	}
	setup := p.setup.Setup
	setup.Values = trials[0].Values
	return p.Variant.Design.(sim.Continuable).Fixtures(setup)
}

// checkFixtures refuses a point that the saved state of its parent's would not fit.
func (v *Variant) checkFixtures(point int, setup sim.Setup) error {
	b := v.batch
	if b.descent == nil {
		return nil
	}
	parent, from := b.descent.parent, b.parentPoint(point)
	if err := v.checkProjections(parent.Points[from].Variant.variant); err != nil {
		return err
	}
	fixed, err := parent.fixtures(from)
	if err != nil {
		return err
	}
	own, err := v.Design.(sim.Continuable).Fixtures(setup)
	if err != nil {
		return err
	}
	for _, f := range own {
		k := slices.IndexFunc(fixed, func(other sim.Fixture) bool { return other.What == f.What })
		if k >= 0 && fixed[k].Value != f.Value {
			return b.misfit(f, fixed[k])
		}
	}
	return nil
}

func (b *Batch) misfit(own, fixed sim.Fixture) error {
	how := "differs from that of " + b.Continue.Text
	if own.Shown != fixed.Shown {
		how = "is " + own.Shown + " here, but " + fixed.Shown + " there"
	}
	err := diag.Errorf(cmp.Or(own.Pos, b.Continue.Pos), "run %s cannot continue %s: %s %s", b.Name.Text, b.Continue.Text, own.What, how)
	if fixed.Pos != own.Pos && fixed.Pos.File != nil {
		err = err.Note("run %s has it from %s", b.Continue.Text, fixed.Pos)
	}
	if own.Hint != "" {
		return err.Hint("%s", own.Hint)
	}
	return err
}

// checkProjections refuses other projections than the parent's, whose synapses and spikes in flight are in the state.
func (v *Variant) checkProjections(parent *variant) error {
	if v.fits == parent {
		return nil
	}
	own, fixed := v.protocol.Model.Projections, parent.protocol.Model.Projections
	for _, p := range slices.Concat(own, fixed) {
		if digest.Of(projection(own, p.Name)) != digest.Of(projection(fixed, p.Name)) {
			hint := "to switch a rule off, multiply it by a parameter, and set that to 0 in this run"
			return v.batch.misfit(sim.Fixture{What: "projection " + p.Name.Text, Pos: p.Name.Pos, Hint: hint}, sim.Fixture{})
		}
	}
	v.fits = parent
	return nil
}

// projection returns nil if there is none of some name.
func projection(all []spec.Projection, name spec.Name) *spec.Projection {
	if k := slices.IndexFunc(all, func(p spec.Projection) bool { return p.Name.Text == name.Text }); k >= 0 {
		return &all[k]
	}
	return nil
}
