package past

import (
	"fmt"
	"math"
	"slices"

	"linger/internal/diag"
	"linger/internal/unit"
	"linger/models/internal/machine"
	"linger/models/internal/sym"
)

// maxSteps bounds a delay. The history before 0 is made step by step, and nothing can interrupt that.
const maxSteps = 1e7

// Reach returns how many steps of a history one trial of a machine needs. ofLink gives the longest delay of a link's synapses, in steps.
func (h *History) Reach(m *machine.Machine, trial int, dt float64, ofLink func(link int) float64) (int, error) {
	longest := 1.0
	for _, t := range h.Taps {
		var delays []float64
		if t.fan != nil {
			delays = []float64{ofLink(t.fan.Link)}
		} else {
			delays = m.Of(t.steps, trial)
		}
		for _, steps := range delays {
			switch {
			case !(steps >= 0):
				return 0, diag.Errorf(t.Pos, "a delay must be 0 or more, but is %s", unit.Second.Format(steps*dt))
			case steps > maxSteps:
				return 0, diag.Errorf(t.Pos, "this delay is %.3g steps of dt; the limit is %.0g", steps, maxSteps)
			}
			longest = max(longest, steps)
		}
	}
	return int(math.Ceil(longest)), nil
}

// A cubic is one unit's course through one step.
type cubic [terms]float64

func (c *cubic) at(x float64) float64 {
	return c[0] + float64(x*(c[1]+float64(x*(c[2]+float64(x*c[3])))))
}

// slope is by the fraction of the step.
func (c *cubic) slope(x float64) float64 {
	return c[1] + float64(x*(float64(2*c[2])+float64(x*float64(3*c[3]))))
}

// A ring is one trial's part of a history: the cubics of its last steps, step by step and then unit by unit.
type ring struct {
	cubics []cubic
	units  int
	next   int // the place of the oldest step, which the next replaces
}

// ago returns the place of the step that began some steps ago, from 1 up.
func (r *ring) ago(steps int) int {
	place := r.next - steps*r.units
	if place < 0 {
		place += len(r.cubics)
	}
	return place
}

// A Memory is the histories of one machine.
type Memory struct {
	delays   *Delays
	machine  *machine.Machine
	dt       float64
	rings    map[*History][]ring // by trial
	readers  []reader
	summers  []*summer
	synapses []*Synapses // by link
}

// A reader fills one leaf of a tap.
type reader struct {
	tap      *Tap
	rings    []ring
	fraction float64
	slope    bool
	dt       float64
	column   []float64
}

// Start returns the empty memory of a machine whose fixed values have been computed. It takes the synapses by link.
func (d *Delays) Start(m *machine.Machine, dt float64, synapses []*Synapses) (*Memory, error) {
	out := &Memory{delays: d, machine: m, dt: dt, rings: map[*History][]ring{}, synapses: synapses}
	for _, h := range d.Histories {
		units := m.Sizes[h.Value.Domain]
		for trial := range m.Seeds {
			steps, err := h.Reach(m, trial, dt, func(link int) float64 { return synapses[link].Longest })
			if err != nil {
				return nil, err
			}
			out.rings[h] = append(out.rings[h], ring{cubics: make([]cubic, steps*units), units: units})
		}
	}
	for _, t := range d.Taps {
		if readers := out.readersOf(t); t.fan != nil {
			out.summers = append(out.summers, out.newSummer(t, readers))
		} else {
			out.readers = append(out.readers, readers...)
		}
	}
	return out, nil
}

// readersOf returns one for each leaf that some program reads.
func (m *Memory) readersOf(t *Tap) (all []reader) {
	for moment, fraction := range fractions {
		all = append(all,
			reader{t, m.rings[t.History], fraction, false, m.dt, m.machine.Column(t.values[moment])},
			reader{t, m.rings[t.History], fraction, true, m.dt, m.machine.Column(t.slopes[moment])})
	}
	return slices.DeleteFunc(all, func(r reader) bool { return r.column == nil })
}

// Begin makes the history before 0. setClock must set the machine's clock to a step.
func (m *Memory) Begin(setClock func(step int)) error {
	// A history that reads another is right only once that one is complete.
	longest, depth := 0, 0
	for h, rings := range m.rings {
		depth = max(depth, h.depth)
		for _, r := range rings {
			longest = max(longest, len(r.cubics)/r.units)
		}
	}
	for step := -longest * depth; step < 0; step++ {
		setClock(step)
		if err := m.machine.Run(m.delays.before); err != nil {
			return err
		}
		m.keep()
		if depth > 1 {
			m.Recall()
		}
	}
	m.Recall()
	return nil
}

// Advance follows a step: it keeps the step's cubics, and gives the next its delayed values.
func (m *Memory) Advance() {
	m.keep()
	m.Recall()
}

func (m *Memory) keep() {
	for _, h := range m.delays.Histories {
		rings := m.rings[h]
		a, b, c, d := m.machine.Column(h.cubic[0]), m.machine.Column(h.cubic[1]), m.machine.Column(h.cubic[2]), m.machine.Column(h.cubic[3])
		lane := 0
		for trial := range rings {
			r := &rings[trial]
			for place := r.next; place < r.next+r.units; place++ {
				r.cubics[place] = cubic{a[lane], b[lane], c[lane], d[lane]}
				lane++
			}
			r.next += r.units
			if r.next == len(r.cubics) {
				r.next = 0
			}
		}
	}
}

// Recall gives the next step its delayed values.
func (m *Memory) Recall() {
	for k := range m.readers {
		m.fill(&m.readers[k])
	}
	for _, s := range m.summers {
		s.fill(m.machine)
	}
}

func (m *Memory) fill(r *reader) {
	size := m.machine.Sizes[r.tap.Domain]
	sharing := 1 // the lanes that have one delay
	if r.tap.steps.Domain == sym.Trial {
		sharing = size
	}
	delays, dst := m.machine.Column(r.tap.steps), r.column
	for trial := range r.rings {
		ring := &r.rings[trial]
		for first := 0; first < size; first += sharing {
			delay := delays[0]
			steps, x := r.locate(delay)
			cubics := ring.cubics[ring.ago(steps):][:ring.units]
			for k := range dst[:sharing] {
				dst[k] = r.value(&cubics[min(first+k, len(cubics)-1)], x, delay)
			}
			delays = delays[1:]
			dst = dst[sharing:]
		}
	}
}

// locate returns how many steps ago the step began that a delay leads into, and how far into it.
// The start of a step sees what follows a jump, and its later moments what precedes one.
func (r *reader) locate(delay float64) (steps int, x float64) {
	back := delay - r.fraction
	whole := math.Floor(back) + 1
	if r.fraction == 0 {
		whole = math.Ceil(back)
	}
	steps = max(int(whole), 1)
	return steps, float64(steps) - back
}

// value returns what a leaf takes of a cubic. For a delay of less than a step, see Builder.move.
func (r *reader) value(c *cubic, x, delay float64) float64 {
	switch {
	case r.slope:
		return c.slope(x) / r.dt
	case delay >= 1 || r.fraction == 0:
		return c.at(x)
	}
	last := c.at(1)
	value := c.at(x) - float64((1-delay)*(c.at(1+r.fraction)-last))
	if delay < r.fraction {
		value -= last
	}
	return value
}

// Save returns a copy of one trial's part of a history: the number of its units, and then its steps from the oldest.
func (m *Memory) Save(h *History, trial int) []float64 {
	r := &m.rings[h][trial]
	saved := append(make([]float64, 0, 1+terms*len(r.cubics)), float64(r.units))
	for _, part := range [][]cubic{r.cubics[r.next:], r.cubics[:r.next]} {
		for _, c := range part {
			saved = append(saved, c[:]...)
		}
	}
	return saved
}

// Covers says why some saved numbers are not enough for a trial, or returns nil.
func (m *Memory) Covers(h *History, trial int, saved []float64) error {
	r := &m.rings[h][trial]
	needed, kept := len(r.cubics)/r.units, (len(saved)-1)/terms/r.units
	switch {
	case int(saved[0]) != r.units:
		return fmt.Errorf("its history of %s is that of another number of units", h.Name)
	case kept < needed:
		return fmt.Errorf("it kept only %s of the history of %s, and a delay here needs %s; let that run read as far back, for instance in a record",
			unit.Second.Format(m.dt*float64(kept)), h.Name, unit.Second.Format(m.dt*float64(needed)))
	}
	return nil
}

// Load undoes Save. The saved numbers must cover the trial's needs. Call Recall after the last.
func (m *Memory) Load(h *History, trial int, saved []float64) {
	r := &m.rings[h][trial]
	saved = saved[len(saved)-terms*len(r.cubics):]
	r.next = 0
	for k := range r.cubics {
		r.cubics[k] = cubic(saved[terms*k:])
	}
}
