package step

import (
	"slices"
	"sort"

	"linger/models/internal/network"
)

// A queue has the spikes that are on their way along one link, in the order in which they left.
// Cores only read it, and each finds for itself what arrives.
type queue struct {
	steps  []int // in which each left
	lanes  []int32
	values [][]float64 // what the source sent with each

	head    int // the spikes before it have reached all their targets
	dropped int // how many of those are gone from the slices
}

// push adds the spikes of a step.
func (q *queue) push(step int, lanes []int32, values [][]float64) {
	for range lanes {
		q.steps = append(q.steps, step)
	}
	q.lanes = append(q.lanes, lanes...)
	for k, column := range values {
		q.values[k] = append(q.values[k], column[:len(lanes)]...)
	}
}

// insert adds one spike, after those that left no later.
func (q *queue) insert(step int, lane int32, values []float64) {
	at := sort.SearchInts(q.steps, step+1)
	q.steps = slices.Insert(q.steps, at, step)
	q.lanes = slices.Insert(q.lanes, at, lane)
	for k, x := range values {
		q.values[k] = slices.Insert(q.values[k], at, x)
	}
}

// fetch asks for the spikes that are next to arrive, and those that left last. Another core has just written them.
func (q *queue) fetch() {
	const some = 32
	end := min(q.head+some, len(q.steps))
	for _, lo := range [...]int{q.head, max(end, len(q.steps)-some)} {
		hi := min(lo+some, len(q.steps))
		network.Fetch(q.steps[lo:hi])
		network.Fetch(q.lanes[lo:hi])
		for _, column := range q.values {
			network.Fetch(column[lo:hi])
		}
	}
}

// through returns the end of the spikes that left in some step or before.
func (q *queue) through(step int) int {
	end := q.head
	for end < len(q.steps) && q.steps[end] <= step {
		end++
	}
	return end
}

// retire forgets the spikes that left in some step or before.
func (q *queue) retire(step int) {
	q.head = q.through(step)
	if q.head == 0 || 2*q.head < len(q.steps) {
		return
	}
	q.steps = withoutFirst(q.steps, q.head)
	q.lanes = withoutFirst(q.lanes, q.head)
	for k, column := range q.values {
		q.values[k] = withoutFirst(column, q.head)
	}
	q.dropped += q.head
	q.head = 0
}

func withoutFirst[T any](list []T, count int) []T { return list[:copy(list, list[count:])] }

// resized returns a buffer of some length, whose contents mean nothing.
func resized[T any](buffer []T, length int) []T { return slices.Grow(buffer[:0], length)[:length] }

// A saved spike is the step in which it left, its source, and then its values.
const spikeHead = 2

func (c *carrier) saveQueue(trial int) []float64 {
	q := c.queue
	var saved []float64
	for at := q.head; at < len(q.steps); at++ {
		if int(q.lanes[at])/c.wiring.Sources != trial {
			continue
		}
		saved = append(saved, float64(q.steps[at]), float64(c.sourceOf(q.lanes[at])))
		for _, column := range q.values {
			saved = append(saved, column[at])
		}
	}
	return saved
}

func (c *carrier) loadQueue(trial int, saved []float64) {
	for spike := range slices.Chunk(saved, spikeHead+c.link.SentCount) {
		c.queue.insert(int(spike[0]), int32(trial*c.wiring.Sources)+int32(spike[1]), spike[spikeHead:])
	}
}
