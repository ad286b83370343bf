package step

import (
	"linger/models/internal/network"
	"linger/models/internal/team"
)

// horizon is how many steps are planned at a time. The runs of each source lie far apart in memory,
// so they are read that rarely, and a step reads only a few dense lists.
const horizon = 16

// flights are the spikes that have runs of synapses yet to reach, in the order in which they left.
type flights struct {
	seen    int // the spikes that have been launched, counted from the first that their queue ever had
	planned int // how many of the flights are; the others have only boarded
	until   int // the end of the steps that are planned

	spikes  []int // counted as seen is
	next    []int // the first synapse that each has not reached
	courses []course
	// counts has the synapses that each reaches, by the step modulo the horizon.
	counts [horizon][]int32
}

// A course is the runs of a spike that are not planned yet.
type course struct {
	left int // the spike's step
	runs []network.Run
}

// advance starts on the steps from now on, if they are not planned, and drops the spikes that have reached everything.
func (f *flights) advance(now int) {
	if now < f.until {
		return
	}
	f.until = now + horizon
	for _, counts := range f.counts {
		clear(counts[:len(f.spikes)])
	}
	kept := 0
	for k, c := range f.courses {
		if len(c.runs) > 0 {
			f.spikes[kept] = f.spikes[k]
			f.next[kept] = f.next[k]
			f.courses[kept] = c
			kept++
		}
	}
	f.spikes = f.spikes[:kept]
	f.next = f.next[:kept]
	f.courses = f.courses[:kept]
	f.planned = 0
}

// board adds a spike, given its source's first synapse.
func (f *flights) board(spike, first int, c course) {
	f.spikes = append(f.spikes, spike)
	f.next = append(f.next, first)
	f.courses = append(f.courses, c)
}

// fetchAhead is how many flights' runs are on their way from memory while one is planned.
const fetchAhead = 8

// launch plans the flights that are not yet.
func (f *flights) launch(now int) {
	for slot := 0; slot < horizon && len(f.spikes) > len(f.counts[slot]); slot++ {
		grown := make([]int32, 2*len(f.spikes)+8)
		copy(grown, f.counts[slot])
		f.counts[slot] = grown
	}
	for fetched := f.planned; f.planned < len(f.courses); f.planned++ {
		for ; fetched < min(len(f.courses), f.planned+fetchAhead); fetched++ {
			runs := f.courses[fetched].runs
			team.Fetch(runs[:min(len(runs), horizon+1)])
		}
		f.skipPast(f.planned, now)
		f.plan(f.planned)
	}
}

// skipPast serves a spike that was half way when its core took over.
func (f *flights) skipPast(k, now int) {
	for c := &f.courses[k]; len(c.runs) > 0 && c.left+int(c.runs[0].Delay) < now; c.runs = c.runs[1:] {
		f.next[k] += int(c.runs[0].Count)
	}
}

func (f *flights) plan(k int) {
	c, planned := &f.courses[k], 0
	for _, run := range c.runs {
		step := c.left + int(run.Delay)
		if step >= f.until {
			break
		}
		f.counts[uint(step)%horizon][k] = run.Count
		planned++
	}
	c.runs = c.runs[planned:]
}

// land fills two buffers with the runs that are due, and the places of their spikes in a queue that has dropped some.
func (f *flights) land(spans []team.Span, places []int, now, dropped int) ([]team.Span, []int) {
	next := f.next
	spikes := f.spikes[:len(next)]
	spans = resized(spans, len(next))
	places = resized(places, len(next))
	due := 0
	for k, count := range f.counts[now%horizon][:len(next)] {
		// Each is written, and then counted or not, since a branch could not be foreseen.
		spans[due] = team.Span{Lo: next[k], Hi: next[k] + int(count)}
		places[due] = spikes[k] - dropped
		next[k] += int(count)
		due += int(uint32(-count) >> 31)
	}
	return spans[:due], places[:due]
}
