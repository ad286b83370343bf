package step

import (
	"linger/internal/sim"
	"linger/models/internal/sym"
)

// beginMemory makes the history before 0, where no stimulus or perturbation is on.
func (b *Batch) beginMemory() error {
	if b.memory == nil {
		return nil
	}
	if err := b.Machine.Update(sym.Event); err != nil {
		return err
	}
	moveTo := func(step int) {
		b.now = step
		b.setClock()
	}
	defer moveTo(0)
	return b.memory.Begin(moveTo)
}

const historyPart = "history of "

// checkMemory refuses a state whose history is shorter than a trial's delays.
func (b *Batch) checkMemory(states []State) error {
	if b.memory == nil {
		return nil
	}
	for _, h := range b.model.Delays.Histories {
		for trial, s := range states {
			saved, found := s.Parts[historyPart+h.Name]
			if !found {
				return &sim.Discontinued{Trial: trial, Cause: "it kept no history of " + h.Name + "; let that run read as far back, for instance in a record"}
			}
			if err := b.memory.Covers(h, trial, saved); err != nil {
				return &sim.Discontinued{Trial: trial, Cause: err.Error()}
			}
		}
	}
	return nil
}

func (b *Batch) memoryParts() []part {
	if b.memory == nil {
		return nil
	}
	var all []part
	for _, h := range b.model.Delays.Histories {
		all = append(all, part{
			name: historyPart + h.Name,
			save: func(trial int) []float64 { return b.memory.Save(h, trial) },
			load: func(trial int, saved []float64) { b.memory.Load(h, trial, saved) },
		})
	}
	return all
}
