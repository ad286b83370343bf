package step

import (
	"slices"
	"sort"

	"linger/models/internal/team"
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

// parcels are the spikes that arrive in one step, in the order in which they left.
type parcels struct {
	lanes  []int32
	values [][]float64 // what the source sent with each
	spans  []team.Span // the synapses that each reaches
}

// A receiver finds the parcels of one link for one core.
type receiver struct {
	parcels
	flights flights // where delays differ
	places  []int   // in the queue, of each parcel
	reached int     // the work that flights have brought, in synapses
}

// receive returns what arrives in the step in hand.
func (c *carrier) receive(r *receiver) *parcels {
	if c.wiring.Mixed() {
		c.receiveRuns(r)
	} else {
		c.receiveWhole(r)
	}
	return &r.parcels
}

// receiveWhole makes a parcel of each spike that left one delay ago.
func (c *carrier) receiveWhole(r *receiver) {
	q := c.queue
	end := q.through(c.batch.now - c.wiring.Delay)
	r.lanes = q.lanes[q.head:end]
	r.values = resized(r.values, len(q.values))
	for k, column := range q.values {
		r.values[k] = column[q.head:end]
	}
	r.spans = resized(r.spans, len(r.lanes))
	for at, lane := range r.lanes {
		r.spans[at].Lo, r.spans[at].Hi = c.wiring.Range(c.sourceOf(lane))
	}
}

// runCost is how many synapses take as long as it does to turn to a new run.
const runCost = 8

// receiveRuns makes a parcel of each run that is due.
func (c *carrier) receiveRuns(r *receiver) {
	q, f := c.queue, &r.flights
	f.advance(c.batch.now)
	for at := max(q.head, f.seen-q.dropped); at < len(q.steps); at++ {
		j := c.sourceOf(q.lanes[at])
		first, _ := c.wiring.Range(j)
		f.launch(q.dropped+at, first, course{q.steps[at], c.wiring.Runs(j)}, c.batch.now)
	}
	f.seen = q.dropped + len(q.steps)
	var synapses int
	r.spans, r.places, synapses = f.land(r.spans, r.places, c.batch.now, q.dropped)
	r.reached += synapses + runCost*len(r.spans)
	r.lanes = picked(r.lanes, q.lanes, r.places)
	r.values = resized(r.values, len(q.values))
	for k, column := range q.values {
		r.values[k] = picked(r.values[k], column, r.places)
	}
}

// picked returns the elements at some places, in a buffer.
func picked[T any](buffer, all []T, places []int) []T {
	buffer = resized(buffer, len(places))
	for k, at := range places {
		buffer[k] = all[at]
	}
	return buffer
}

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
