package network

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Crew builds synapses on some cores. What it builds does not depend on how many those are.
type Crew struct {
	Context context.Context
	Cores   int
	// Did is told the share of a pass over all sources or targets that has just been done. Any core may call it.
	Did func(share float64)
}

// pieceWork is about how many synapses a core takes at a time: under a millisecond, and a small part of the second-level cache.
const pieceWork = 1 << 14

// Each cuts the numbers below n into pieces, given the work for all of them.
// Each core calls start once, and what that returns for each of its pieces.
// The error is that of the first piece that has one, and a panic becomes the caller's.
func (c Crew) Each(n int, work float64, start func() func(lo, hi int) error) error {
	size := max(1, int(min(float64(n), float64(n)*pieceWork/(work+1))))
	pieces := (n + size - 1) / size
	var next atomic.Int64
	var first struct {
		sync.Mutex
		piece int
		err   error
	}
	serve := func() {
		do := start()
		for piece := int(next.Add(1) - 1); piece < pieces; piece = int(next.Add(1) - 1) {
			lo, hi := piece*size, min(n, (piece+1)*size)
			err := c.Context.Err()
			if err == nil {
				err = do(lo, hi)
			}
			if err == nil {
				c.Did(float64(hi-lo) / float64(n))
				continue
			}
			next.Store(int64(pieces))
			first.Lock()
			if first.err == nil || piece < first.piece {
				first.piece = piece
				first.err = err
			}
			first.Unlock()
		}
	}
	var helpers sync.WaitGroup
	var panicked atomic.Pointer[any]
	for range min(c.Cores, pieces) - 1 {
		helpers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(&cause)
				}
			}()
			serve()
		})
	}
	serve()
	helpers.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
	return first.err
}
