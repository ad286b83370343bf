package team

import (
	"math"
	"testing"
)

func TestSharesFollowTheSpeedsOfTheCores(t *testing.T) {
	speeds := []float64{3, 1, 2, 2}
	b := balance{shares: Even(len(speeds))}
	times := func() (seconds []float64) {
		for part, speed := range speeds {
			seconds = append(seconds, b.shares[part]/speed)
		}
		return seconds
	}
	for shifts := 1; b.shift(times()); shifts++ {
		if shifts > 5 {
			t.Fatalf("the shares do not settle: %v", b.shares)
		}
	}
	for part, speed := range speeds {
		if want := speed / 8; math.Abs(b.shares[part]/want-1) > 0.05 {
			t.Errorf("part %d has %v, want %v", part, b.shares[part], want)
		}
	}
}
