package step

import (
	"slices"
	"sort"
)

// A queue has the spikes that are on their way along one link, in the order in which they left.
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

func (q *queue) clone() queue {
	own := queue{steps: slices.Clone(q.steps), lanes: slices.Clone(q.lanes), head: q.head, dropped: q.dropped}
	for _, column := range q.values {
		own.values = append(own.values, slices.Clone(column))
	}
	return own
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
