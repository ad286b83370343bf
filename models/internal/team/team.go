// Package team runs the parts of one small job on several cores.
//
// A step of a network takes some tens of microseconds, which is less than it
// takes to wake a thread. So helpers spin between jobs, and sleep only after a
// pause. The caller does any part that its helper has not begun in
// a few microseconds, so a helper without a core costs little.
package team

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// How many times a goroutine looks for news before it takes over a part, lets others run, or sleeps.
// One that has let others run may go on on another core, and leave its caches behind.
const (
	spinsToTake  = 1 << 13
	spinsToYield = 1 << 17
	spinsToSleep = 1 << 19
)

// A gap keeps fields that different cores write in different pairs of cache lines.
// To pass a line from one core to another can take a quarter of a microsecond.
type gap [128]byte

// A Team is its caller and some helpers. A nil Team is the caller alone.
type Team struct {
	_       gap
	members []member
	helpers sync.WaitGroup
	// patience has the bits of a count of spins that are not all 0 until it is time to yield.
	patience int
	balance  balance

	_      gap
	job    func(part int)
	round  atomic.Int64 // counts the jobs
	closed atomic.Bool
	_      gap
}

type member struct {
	_        gap
	begun    atomic.Int64 // the last round whose part has been begun
	_        gap
	done     atomic.Int64 // and finished
	panicked any
	busy     time.Duration
	_        gap
	asleep   atomic.Bool
	alarm    chan struct{}
}

// New starts a team, which the caller must Close.
func New(size int) *Team {
	if size <= 1 {
		return nil
	}
	t := &Team{members: make([]member, size), patience: spinsToYield - 1, balance: balance{Even(size), FirstWeighing}}
	if size > runtime.GOMAXPROCS(0) {
		t.patience = 0
	}
	for part := 1; part < size; part++ {
		t.members[part].alarm = make(chan struct{}, 1)
		t.helpers.Go(func() { t.help(part) })
	}
	return t
}

// Size returns the number of parts that a job has.
func (t *Team) Size() int {
	if t == nil {
		return 1
	}
	return len(t.members)
}

// Do calls job for each part, and returns when all have ended. A part mostly
// runs on the same core each time. A panic in any part becomes the caller's.
func (t *Team) Do(job func(part int)) {
	if t == nil {
		job(0)
		return
	}
	t.job = job
	round := t.round.Add(1)
	t.wake()
	t.try(0, round)
	for part := range t.members {
		for spins := 1; t.members[part].done.Load() != round; spins++ {
			if (spins&t.patience)%spinsToTake == 0 {
				t.try(part, round)
			}
			if spins&t.patience == 0 {
				runtime.Gosched()
			}
		}
	}
	for part := range t.members {
		if cause := t.members[part].panicked; cause != nil {
			panic(cause)
		}
	}
}

// Close stops the helpers.
func (t *Team) Close() {
	if t == nil {
		return
	}
	t.closed.Store(true)
	t.wake()
	t.helpers.Wait()
}

func (t *Team) wake() {
	for part := range t.members {
		if m := &t.members[part]; m.asleep.Load() && m.asleep.Swap(false) {
			m.alarm <- struct{}{}
		}
	}
}

// origin lets try read the monotonic clock alone.
var origin = time.Now()

// try does a part, unless someone has begun it.
func (t *Team) try(part int, round int64) {
	m := &t.members[part]
	if m.begun.Load() != round-1 || !m.begun.CompareAndSwap(round-1, round) {
		return
	}
	start := time.Since(origin)
	defer func() {
		m.busy += time.Since(origin) - start
		if cause := recover(); cause != nil {
			m.panicked = cause
		}
		m.done.Store(round)
	}()
	t.job(part)
}

func (t *Team) help(part int) {
	for seen := int64(0); !t.closed.Load(); {
		t.await(&t.members[part], seen)
		seen = t.round.Load()
		t.try(part, seen)
	}
}

// await returns when there is a later round than one, or the team is closed.
func (t *Team) await(m *member, seen int64) {
	hasNews := func() bool { return t.round.Load() != seen || t.closed.Load() }
	for spins := 1; spins < spinsToSleep; spins++ {
		if hasNews() {
			return
		}
		if spins&t.patience == 0 {
			runtime.Gosched()
		}
	}
	m.asleep.Store(true)
	// News that came before that store has woken nobody. Whoever clears the flag decides if the alarm rings.
	if hasNews() && m.asleep.Swap(false) {
		return
	}
	<-m.alarm
}
