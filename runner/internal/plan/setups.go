package plan

import (
	"encoding/binary"
	"slices"

	"linger/internal/diag"
	"linger/internal/sim"
	"linger/internal/table"
	"linger/internal/unit"
	"linger/runner/internal/digest"
)

// A Setup is points whose trials may be simulated together.
type Setup struct {
	sim.Setup
	Variant *Variant
	Size    sim.Size
	Points  []int32
	// Shape is equal for the setups of a run that one program serves.
	Shape string
}

const (
	maxMoved     = 20   // more would bury the rest of a manifest
	pointsAtOnce = 1024 // whose values are in memory
)

// makeSetups seeds and keys the variant's points, checks their times, and groups them by their shape.
func (v *Variant) makeSetups() error {
	networks, err := v.seedPoints()
	if err != nil {
		return err
	}
	b := v.batch
	setups := setupIndex{variant: v, byShape: map[string]*Setup{}}
	live := slices.DeleteFunc(slices.Clone(v.points), func(p int32) bool { return b.Points[p].Failed })
	for block := range slices.Chunk(live, pointsAtOnce) {
		firsts, err := v.firstTrials(block)
		if err != nil {
			return err
		}
		for k, p := range block {
			point := &b.Points[p]
			dt, err := v.sweptDt(int(point.row))
			if err != nil {
				return err
			}
			setup := sim.Setup{Values: firsts[k].Values, Dt: dt, NetworkSeed: networks[point.row], Backend: b.backend, Cut: b.cut(int(p))}
			if err := v.checkFixtures(int(p), setup); err != nil {
				return b.Locate(err, int(p))
			}
			if err := setups.add(p, setup); err != nil {
				return b.Locate(err, int(p))
			}
			if b.trying != nil {
				continue
			}
			if err := b.noteTimes(v, setup); err != nil {
				return b.Locate(err, int(p))
			}
			point.Key = v.pointKey(int(p), setup)
		}
	}
	return nil
}

// firstTrials returns trial 0 of some points.
func (v *Variant) firstTrials(points []int32) ([]sim.Trial, error) {
	spans := make([]Span, len(points))
	for k, p := range points {
		spans[k] = Span{Point: int(p), To: 1}
	}
	return v.Trials(spans)
}

// sweptDt returns a point's value of the axis dt, or 0 if there is no such axis.
func (v *Variant) sweptDt(row int) (float64, error) {
	n := v.find("dt")
	if n == nil || n.role != swept {
		return 0, nil
	}
	dt := at(v.plain[v.slots["dt"]], row)
	if !(dt > 0) {
		return 0, diag.Errorf(n.Name.Pos, "dt must be above 0, but is %s", unit.Second.Format(dt))
	}
	return dt, nil
}

// A setupIndex finds the setups of a variant by their shape.
type setupIndex struct {
	variant *Variant
	byShape map[string]*Setup
	shape   []byte // of the latest point
}

// add puts a point into the setup of its shape, which it adds to the batch if it is new.
func (x *setupIndex) add(point int32, setup sim.Setup) error {
	v := x.variant
	x.shape = v.appendShape(x.shape[:0], setup)
	s := x.byShape[string(x.shape)]
	if s == nil {
		setup.Values = slices.Clone(setup.Values)
		size, err := v.Design.Size(setup)
		if err != nil {
			return err
		}
		s = &Setup{Setup: setup, Variant: v, Size: size, Shape: string(v.Key[:]) + string(x.shape)}
		x.byShape[string(x.shape)] = s
		v.batch.Setups = append(v.batch.Setups, s)
	}
	s.Points = append(s.Points, point)
	v.batch.Points[point].setup = s
	return nil
}

// appendShape writes what the trials of a setup must share.
func (v *Variant) appendShape(to []byte, setup sim.Setup) []byte {
	to = binary.LittleEndian.AppendUint64(to, setup.NetworkSeed)
	to = digest.AppendValue(to, setup.Dt, table.Float)
	to = binary.AppendUvarint(to, uint64(setup.Cut.Origin))
	for k, x := range setup.Values {
		if v.outline.Shapes[k] {
			to = digest.AppendValue(to, x, table.Float)
		}
	}
	return to
}

func (b *Batch) noteTimes(v *Variant, setup sim.Setup) error {
	moved, err := v.Design.Times(setup)
	for _, m := range moved {
		if len(b.Moved) < maxMoved && !slices.Contains(b.Moved, m) {
			b.Moved = append(b.Moved, m)
		}
	}
	return err
}

// stimuli lists the times at which a stimulus is on in one trial.
func (b *Batch) stimuli(point, trial int) ([]sim.Interval, error) {
	if trial >= b.Trials || b.Points[point].Failed {
		return nil, nil
	}
	v := b.Points[point].Variant
	trials, err := v.Trials([]Span{{Point: point, From: trial, To: trial + 1}})
	if err != nil {
		return nil, err
	}
	setup := b.Points[point].setup.Setup
	setup.Values = trials[0].Values
	return v.Design.Stimuli(setup, trials[0].Seed)
}
