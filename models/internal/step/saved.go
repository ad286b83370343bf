package step

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"

	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/setup"
)

// Save returns a trial's state. Call it between two steps. A part may be the batch's own memory, and so changes with the next step.
func (b *Batch) Save(trial int) State {
	b.workOffBacklogs()
	s := State{Step: b.now, Parts: map[string][]float64{}}
	for _, p := range b.parts() {
		s.Parts[p.name] = p.save(trial)
	}
	return s
}

// Write passes on the state as numbers, without copying a part: the step, and
// then for each part the lengths of its name and of itself, its name, and itself.
func (s State) Write(put func([]float64) error) error {
	head := []float64{float64(s.Step)}
	for _, name := range slices.Sorted(maps.Keys(s.Parts)) {
		head = append(head, float64(len(name)), float64(len(s.Parts[name])))
		for letters := range slices.Chunk([]byte(name), 8) {
			var word [8]byte
			copy(word[:], letters)
			head = append(head, math.Float64frombits(binary.LittleEndian.Uint64(word[:])))
		}
		if err := put(head); err != nil {
			return err
		}
		if err := put(s.Parts[name]); err != nil {
			return err
		}
		head = head[:0]
	}
	return nil
}

// ReadState undoes Write. Its parts lie within the numbers.
func ReadState(numbers []float64) State {
	take := func(count int) []float64 {
		taken := numbers[:count:count]
		numbers = numbers[count:]
		return taken
	}
	s := State{Step: int(take(1)[0]), Parts: map[string][]float64{}}
	for len(numbers) > 0 {
		lengths := take(2)
		letters := int(lengths[0])
		var name []byte
		for _, word := range take((letters + 7) / 8) {
			name = binary.LittleEndian.AppendUint64(name, math.Float64bits(word))
		}
		s.Parts[string(name[:letters])] = take(int(lengths[1]))
	}
	return s
}

// Resume returns a batch whose trials go on from states that were saved at one step:
// their own, or, where the trials say so, those of another run with the same wiring.
func Resume(n *setup.Network, trials []sim.Trial, states []State) (*Batch, error) {
	b, err := newBatch(n, trials)
	if err != nil {
		return nil, err
	}
	if err := b.checkMemory(states); err != nil {
		return nil, err
	}
	b.now = states[0].Step
	b.setClock()
	b.drawSpares()
	b.shareNoise()
	for _, p := range b.parts() {
		for trial, s := range states {
			if err := b.load(p, trial, s); err != nil {
				return nil, err
			}
		}
	}
	if trials[0].From.Continues {
		b.clampsAtCut = b.model.ClampsAtCut
		for trial, s := range states {
			if err := b.takeOver(trial, s); err != nil {
				return nil, err
			}
		}
	}
	err = b.switchWindows()
	clear(b.Machine.Column(b.model.ClampDue)) // the saved state was clamped already
	return b, err
}

// drawSpares gives new generators the second number of a pair, which an odd step takes.
func (b *Batch) drawSpares() {
	for k := 0; b.now%2 == 1 && k < len(b.noise); k++ {
		b.noise[k].normals.Next()
	}
}

func (b *Batch) load(p part, trial int, s State) error {
	from := b.Trials[trial].From
	saved, found := s.Parts[p.name]
	switch {
	case from.Continues && strings.HasPrefix(p.name, ofRun):
	case from.Continues && strings.HasPrefix(p.name, ofChance) && (from.OwnNoise || !found):
	case from.Continues && strings.HasPrefix(p.name, ofEvent) && !found:
	case !found:
		return &sim.Discontinued{Trial: trial, Cause: "its state lacks the " + p.name}
	default:
		p.load(trial, saved)
	}
	return nil
}

// takeOver heeds what had become of the trial that one continues.
func (b *Batch) takeOver(trial int, s State) error {
	earlier := readOutcome(s.Parts[outcomePart])
	switch {
	case earlier.ended:
		return &sim.Discontinued{Trial: trial, Cause: "until ended it"}
	case earlier.diverged:
		return b.diverge(trial, "the trial that this one continues had diverged")
	}
	return nil
}

// clampAtCut lets this run's clamps act, once the samples at the cut have seen the state that the other run left.
func (b *Batch) clampAtCut() error {
	if !b.clampsAtCut {
		return nil
	}
	b.clampsAtCut = false
	return b.clampAll()
}

// noticeMissed tells of a stimulus whose times all lie in the run that this one continues.
func (b *Batch) noticeMissed(trial int, w *ir.Window, spans []setup.Span) {
	origin := b.Network.Origin
	acts := func(s setup.Span) bool { return s.Stop > origin }
	if origin > 0 && len(spans) > 0 && !slices.ContainsFunc(spans, acts) {
		b.notice(trial, w.Missed)
	}
}
