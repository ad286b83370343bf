package team

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

// FirstWeighing is how long a team works before its members' times are first compared. Tests lower it.
var FirstWeighing = 20 * time.Millisecond

// A balance follows how fast each member is. Cores differ, and so does what a lane costs each.
type balance struct {
	shares []float64
	period time.Duration // doubles at each shift, since those take time too
}

// Even returns equal shares.
func Even(parts int) []float64 { return slices.Repeat([]float64{1 / float64(parts)}, parts) }

// Shares returns how much of the work each part should have. They add up to 1.
func (t *Team) Shares() []float64 {
	if t == nil {
		return Even(1)
	}
	return t.balance.shares
}

// Rebalance reports whether it has changed the Shares, by the time that each part has taken since the last Restart.
func (t *Team) Rebalance() bool {
	if t == nil || t.members[0].busy < t.balance.period {
		return false
	}
	seconds := make([]float64, len(t.members))
	for part := range seconds {
		seconds[part] = t.members[part].busy.Seconds()
	}
	t.Restart()
	return t.balance.shift(seconds)
}

// Restart forgets the time that the parts have taken.
func (t *Team) Restart() {
	for part := 0; t != nil && part < len(t.members); part++ {
		t.members[part].busy = 0
	}
}

// A shift must promise leastGain, and changes no share by more than about the factor longestShift.
// None falls below about leastPart of an even one.
const (
	leastGain    = 1.015
	longestShift = 1.3
	leastPart    = 0.25
)

func (b *balance) shift(seconds []float64) bool {
	parts := float64(len(seconds))
	mean := floats.Sum(seconds) / parts
	if slices.Max(seconds) <= leastGain*mean {
		return false
	}
	for part, share := range b.shares {
		factor := min(max(mean/seconds[part], 1/longestShift), longestShift)
		b.shares[part] = max(share*factor, leastPart/parts)
	}
	floats.Scale(1/floats.Sum(b.shares), b.shares)
	b.period *= 2
	return true
}
