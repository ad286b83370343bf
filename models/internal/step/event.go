package step

import (
	"math"
	"slices"

	"linger/models/internal/action"
	"linger/models/internal/ir"
	"linger/models/internal/sym"
)

// An actor runs the lines of a reset or an event.
type actor struct {
	runner interface {
		Run(lanes []int32, occurrences []uint64) ([][]float64, error)
	}
	runs   []uint64 // by lane: how often it has run them, where draws need that
	picked []uint64 // a buffer
}

// counts reports whether a trial's values still mean something.
func (b *Batch) counts(trial int) bool { return !b.Ended(trial) && !b.Diverged(trial) }

func (b *Batch) newActor(a *action.Action) actor { return actor{runner: a.Start(b.Machine, b.counts)} }

func (b *Batch) actorOf(e *ir.Event) actor {
	if e.Rule != nil {
		return actor{runner: linkActor{b.carrier(e.Link).newRuler(e.Rule, 0), &b.crew}}
	}
	return b.newActor(e.Action)
}

// counting returns the actor, which counts the occurrences in some lanes itself if it draws.
func (a actor) counting(draws bool, lanes int) actor {
	if draws {
		a.runs = make([]uint64, lanes)
	}
	return a
}

// act runs the lines of a counting actor.
func (a *actor) act(lanes []int32) ([][]float64, error) {
	a.picked = a.picked[:0]
	for k := 0; a.runs != nil && k < len(lanes); k++ {
		a.picked = append(a.picked, a.runs[lanes[k]])
		a.runs[lanes[k]]++
	}
	return a.runner.Run(lanes, a.picked)
}

// drawParts has an actor's runs, if it counts them.
func drawParts(name string, size int, runs []uint64) []part {
	if runs == nil {
		return nil
	}
	return []part{wholePart(ofChance+"draws of "+name, size, runs)}
}

// A happening is an event of the model in one batch.
type happening interface {
	// find picks the lanes in which it happens in the step in hand, before any spike or line has acted.
	find() error
	act() error
	// settle sees the state that all lines have left.
	settle() error
	parts() []part
}

func (b *Batch) startEvents() error {
	for _, e := range b.model.Events {
		if e.Due != nil {
			b.located = append(b.located, locatedEvent{event: e, actor: b.actorOf(e).counting(e.Draws(), b.Machine.Lanes(e.Domain))})
			continue
		}
		if e.Period == nil {
			spent := slices.Repeat([]int{-1}, b.Machine.Lanes(e.Domain))
			b.happenings = append(b.happenings, &crossing{batch: b, event: e, actor: b.actorOf(e).counting(e.Draws(), len(spent)), spent: spent})
			continue
		}
		for _, period := range b.Machine.Column(e.Period) {
			if err := b.Network.Clock.CheckPeriod(e, period); err != nil {
				return err
			}
		}
		b.happenings = append(b.happenings, &ticker{batch: b, event: e, actor: b.actorOf(e), ticks: make([]uint64, len(b.Machine.Column(e.Period)))})
	}
	return nil
}

// eachHappening stops at the first error.
func (b *Batch) eachHappening(do func(happening) error) error {
	for _, h := range b.happenings {
		if err := do(h); err != nil {
			return err
		}
	}
	return nil
}

// A crossing happens where its condition has become true.
type crossing struct {
	batch *Batch
	event *ir.Event
	actor actor
	spent []int // by lane, as a threshold's
	due   []int32
}

func (c *crossing) test() ([]int32, error) {
	m := c.batch.Machine
	err := m.Run(c.event.Test)
	return m.Emitted(c.event.Test, c.event.Domain), err
}

func (c *crossing) find() error {
	holding, err := c.test()
	c.due = c.due[:0]
	for _, lane := range holding {
		if c.spent[lane] == c.batch.now {
			c.spent[lane]++
		} else {
			c.due = append(c.due, lane)
		}
	}
	return err
}

func (c *crossing) act() error {
	if len(c.due) == 0 {
		return nil
	}
	_, err := c.actor.act(c.due)
	return err
}

func (c *crossing) settle() error {
	if len(c.due) == 0 {
		return nil
	}
	b := c.batch
	holding, err := c.test()
	for _, lane := range c.due {
		if _, holds := slices.BinarySearch(holding, lane); holds {
			c.spent[lane] = b.now + 1
			b.notice(int(lane)/b.Network.Sizes[c.event.Domain], c.event.Stuck)
		}
	}
	return err
}

func (c *crossing) parts() []part {
	name, size := "event "+c.event.Name, c.batch.Network.Sizes[c.event.Domain]
	return append(drawParts(name, size, c.actor.runs), wholePart(ofEvent+c.event.Name+", spent conditions", size, c.spent))
}

// A ticker happens at the step nearest each multiple of its period.
type ticker struct {
	batch *Batch
	event *ir.Event
	actor actor
	ticks []uint64 // by period: how many there have been
	next  float64  // no lane is due before this step

	due     []int32
	earlier []uint64 // how many ticks each of those has had before, if the lines draw
}

func (t *ticker) find() error {
	b := t.batch
	t.due = t.due[:0]
	t.earlier = t.earlier[:0]
	stamp := float64(b.now + 1)
	if stamp < t.next {
		return nil
	}
	sharing := 1 // the lanes that have one period
	if t.event.Period.Domain == sym.Trial {
		sharing = b.Network.Sizes[t.event.Domain]
	}
	t.next = math.Inf(1)
	for place, period := range b.Machine.Column(t.event.Period) {
		tick := b.Network.Clock.TickAfter(period, b.now)
		if tick == stamp {
			t.add(place*sharing, sharing, t.ticks[place])
			t.ticks[place]++
			tick = b.Network.Clock.TickAfter(period, b.now+1)
		}
		t.next = min(t.next, tick)
	}
	return nil
}

func (t *ticker) add(first, count int, earlier uint64) {
	draws := t.event.Draws()
	for lane := first; lane < first+count; lane++ {
		t.due = append(t.due, int32(lane))
		if draws {
			t.earlier = append(t.earlier, earlier)
		}
	}
}

func (t *ticker) act() error {
	if len(t.due) == 0 {
		return nil
	}
	_, err := t.actor.runner.Run(t.due, t.earlier)
	return err
}

func (*ticker) settle() error { return nil }

func (t *ticker) parts() []part {
	return []part{wholePart(ofChance+"ticks of event "+t.event.Name, t.batch.Network.Sizes[t.event.Period.Domain], t.ticks)}
}
