package setup

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/models/internal/ir"
	"linger/models/internal/network"
	"linger/models/internal/plastic"
)

// Rough costs on one core with AVX2, in seconds. They serve estimates and the cutting of batches.
const (
	operationCost = 0.07e-9
	drawCost      = 1.2e-9
	kernelCost    = 40e-9
	deliveryCost  = 1e-9
	denseCost     = 0.1e-9  // for a weight of a matrix in the cache
	streamCost    = 0.35e-9 // or in memory
	missCost      = 4e-9    // for a value at some place in memory
	connectCost   = 7e-9    // for a synapse
	evaluateCost  = 6e-9    // for a synapse's weight, delay or probability
	sampleCost    = 16e-9   // if that is drawn
	sortCost      = 8e-9    // for a synapse, by its delay
)

// AssumedRate is the rate of a population before it has run, in Hz.
const AssumedRate = 15

// assumedDelays is how many different delays the synapses of one source have, where they differ.
const assumedDelays = 48

// batchLanes is enough lanes to hide the cost of a call, and few enough for the first-level cache.
// A model without populations does so little in a step that it gains more from soloLanes.
const batchLanes, soloLanes = 192, 768

// MaxBuffered bounds the rows that a batch holds back, in values, where smaller batches can do that.
const MaxBuffered = 4 << 20

// spikeBytes is about what a spike takes on its way.
const spikeBytes = 48

// A RecordCost is what one trial of a record takes.
type RecordCost struct{ Rows, Seconds float64 }

// Size estimates the cost of a setup, given that of each record.
func (s *Settings) Size(backend kernel.Backend, records []RecordCost) (sim.Size, error) {
	m := s.Model
	largest := slices.Max(s.Sizes)
	size := sim.Size{Batch: max(1, batchLanes/largest), Step: max(1, 2*kernel.Block/largest)}
	if largest == 1 {
		size.Batch = soloLanes
	}
	if m.Simulated() {
		size.Dt = s.Clock.Dt
		size.End = s.Total
	}
	bundles := s.bundles()
	for k, l := range m.Links {
		c := s.linkCost(l)
		if b := bundles[k]; b != nil { // a sheet may need a wider index
			c.sharedBytes += s.CountSynapses(l) * float64(s.bundledIndexBytes(b)-s.shape(l).IndexBytes())
		}
		size.SharedBytes += int64(c.sharedBytes)
		size.TrialBytes += int64(c.trialBytes)
		size.Preparing += c.preparing
		size.Seconds += c.running
	}
	history := s.historyBytes(backend)
	size.TrialBytes += int64(history)
	size.Batch = min(size.Batch, int(8*MaxBuffered/(history+1)))
	size.StateBytes = size.TrialBytes + int64(s.stateBytes())
	size.TrialBytes += int64(16 * s.recentSpikes())
	if s.Cut.Origin > 0 { // a state is read whole, though it is written from where it lies
		size.TrialBytes += size.StateBytes
	}
	buffered := 0.0
	for k, r := range m.Records {
		size.Rows = append(size.Rows, records[k].Rows)
		size.Seconds += records[k].Seconds
		if r.Trials.List == nil && r.Trials.To == nil {
			buffered += records[k].Rows * float64(len(r.Fields))
		}
		if r.Linear != nil {
			size.Batch = min(size.Batch, size.Step)
		}
	}
	size.Batch = max(1, min(size.Batch, int(MaxBuffered/(buffered+1))))
	size.Step = min(size.Step, size.Batch)
	if streams := size.Batch == 1 && !m.MarkDiverged; streams {
		buffered = min(buffered, MaxBuffered)
	}
	size.Seconds += float64(s.Steps())*s.StepCost(size.Batch) + 1e-6
	size.TrialBytes += int64(16*buffered + s.scriptedBytes())
	code, err := s.design.Code(backend, nil)
	if err != nil {
		return size, err
	}
	for domain, columns := range code.Columns() {
		size.TrialBytes += int64(8*(columns+4*len(m.Groups[domain].Noise))) * int64(s.Sizes[domain])
	}
	return size, s.err
}

// LeastLoad is the time of a step, in seconds, that makes one more core worth its waits. Tests lower it.
var LeastLoad = 6e-6

// usefulCores is the most that would speed a trial up, given the seconds that its synapses take.
func (s *Settings) usefulCores(synapses float64) int {
	load := s.StepCost(1) + synapses/float64(max(1, s.Steps()))
	return max(1, int(min(load/LeastLoad, float64(slices.Max(s.Sizes)))))
}

// StepCost is the time of one trial's step in a batch of some size, without its synapses.
func (s *Settings) StepCost(batch int) (seconds float64) {
	for domain, cost := range s.laneCosts() {
		seconds += (float64(max(s.Sizes[domain]*batch, kernel.Block))*cost + kernelCost) / float64(batch)
	}
	return seconds
}

// laneCosts returns the time of one unit's step, by domain.
func (s *Settings) laneCosts() []float64 {
	m := s.Model
	costs := make([]float64, len(s.Sizes))
	work := m.Plan.Work(m.Programs.Step)
	for _, g := range m.Groups {
		costs[g.Domain] = work[g.Domain]*operationCost + float64(len(g.Noise))*drawCost
	}
	for _, l := range m.Links {
		if l.From == nil {
			costs[l.To.Domain] += drawCost
		}
	}
	s.recallCosts(costs)
	return costs
}

// A linkCost is what a link takes.
type linkCost struct {
	sharedBytes, trialBytes float64
	preparing, running      float64 // seconds
	stored                  float64 // the synapses that take memory
}

func evaluating(n *expr.Node) float64 {
	if n.Has(expr.Draw) {
		return sampleCost
	}
	return evaluateCost
}

func (s *Settings) waits(l *ir.Link) bool {
	_, uniform := s.uniformDelay(l)
	return l.MayWait && plastic.Waits(l, s.CountSynapses(l), !uniform)
}

// synapseCost returns the memory of one of a link's synapses, and the time to make it.
func (s *Settings) synapseCost(l *ir.Link) (bytes, seconds float64) {
	if s.listed(l) {
		bytes += float64(s.shape(l).IndexBytes())
		seconds += connectCost
	}
	if l.Stored != nil && !s.isRing(l) {
		bytes += 8
		seconds += evaluating(l.Stored)
	}
	if _, uniform := s.uniformDelay(l); !uniform {
		seconds += evaluating(l.Delay) + sortCost
	}
	if l.SumsApart {
		bytes += 8
	}
	if l.OnPost != nil && !s.waits(l) {
		bytes += network.IncomingBytes
		seconds += connectCost
	}
	return bytes, seconds
}

func (s *Settings) linkCost(l *ir.Link) linkCost {
	if l.From == nil {
		return linkCost{}
	}
	shape, count := s.shape(l), s.CountSynapses(l)
	bytes, seconds := s.synapseCost(l)
	if bytes > 0 && count > maxSynapses {
		s.Fail(l.Name.Pos, "projection %s would have %.3g synapses; the limit is %.0g", l.Name.Text, count, maxSynapses)
		return linkCost{}
	}
	c := linkCost{sharedBytes: bytes * count, preparing: seconds * count}
	if s.listed(l) {
		c.sharedBytes += 8 * float64(shape.Sources)
	}
	if _, uniform := s.uniformDelay(l); !uniform {
		sources := float64(shape.Sources)
		c.sharedBytes += sources*network.RunsBytes + min(count, sources*assumedDelays)*network.RunBytes
	}
	if p := l.Connect.Probability; p != nil && !s.simple(p) {
		c.preparing += float64(shape.Sources) * float64(shape.Targets) * evaluating(p)
	}
	delay, _ := s.uniformDelay(l)
	c.trialBytes = s.Clock.At(min(delay, s.Total)) * AssumedRate * float64(shape.Sources) * spikeBytes
	if s.waits(l) && slices.ContainsFunc(l.OnPost.Feeds, func(f ir.Feed) bool { return f.Side == ir.Pre }) {
		c.trialBytes += 8 * count // what it reads of the sources meanwhile
	}
	for _, settled := range l.Settled {
		c.running += count * evaluating(settled.Formula)
	}
	if bytes > 0 {
		c.stored = count
		c.running += count * (float64(s.Steps())*s.summing(l, count*bytes) + s.Clock.At(s.Steps())*AssumedRate*s.spiking(l))
	}
	if l.SumsApart {
		c.running += count * float64(s.Steps()*l.Sums) * recallCost
	}
	return c
}

// summing returns the time that a step's sums take for one synapse, given the memory of all.
func (s *Settings) summing(l *ir.Link, bytes float64) float64 {
	const cached = 16 << 20
	each := denseCost
	switch {
	case s.listed(l):
		each = deliveryCost
	case bytes > cached:
		each = streamCost
	}
	return each * float64(s.design.couplings[l.Number])
}

// spiking returns the time that a synapse takes for a spike at each of its ends.
func (s *Settings) spiking(l *ir.Link) float64 {
	seconds := deliveryCost * float64(len(l.Additions))
	if l.OnSpike != nil {
		seconds += deliveryCost * float64(3+len(l.OnSpike.Feeds))
	}
	switch {
	case s.waits(l):
		seconds += deliveryCost * float64(2+len(l.OnPost.Feeds))
	case l.OnPost != nil:
		seconds += missCost * float64(len(l.OnPost.Feeds))
	}
	return seconds
}

// CountSynapses returns about how many a link has.
func (s *Settings) CountSynapses(l *ir.Link) float64 {
	shape, c := s.shape(l), l.Connect
	pairs := float64(shape.Sources) * float64(shape.Targets)
	switch {
	case c.OneToOne:
		if shape.Sources != shape.Targets {
			s.Fail(c.Pos, "one_to_one needs populations of one size, not %d and %d", shape.Sources, shape.Targets)
		}
		return float64(shape.Targets)
	case c.InDegree != nil:
		return float64(shape.Targets) * float64(s.degree(l))
	case c.Probability != nil && s.simple(c.Probability):
		return pairs * s.chance(l)
	case c.Probability != nil:
		return pairs * s.meanChance(l)
	case c.Table != nil:
		return s.countEdges(l)
	}
	return pairs
}

// meanChance estimates a probability that differs between pairs from a sample of them.
// One that reads constants or draws is not known yet, and counts as a tenth.
func (s *Settings) meanChance(l *ir.Link) float64 {
	const samples = 4096
	shape, probability := s.shape(l), l.Connect.Probability
	stream := rng.Stream(l.Stream)
	var i, j, angle []float64
	for range samples {
		target := stream.Below(shape.Targets)
		source := stream.Below(shape.Sources)
		i = append(i, float64(target))
		j = append(j, float64(source))
		angle = append(angle, shape.Distance(target, source))
	}
	column := func(r ir.Ref) []float64 {
		if x, known := s.known(r); known {
			return []float64{x}
		}
		switch {
		case r.Role == ir.Distance:
			return angle
		case r.Side == ir.Pre && r.Node == l.From.Index:
			return j
		case r.Node == l.To.Index:
			return i
		}
		return nil
	}
	unknown := func(r ir.Ref) bool { return column(r) == nil }
	if probability.Has(expr.Draw) || slices.ContainsFunc(ir.RefsOf(s.Model.Refs, probability), unknown) {
		return 0.1
	}
	chances, err := s.evaluator.Eval(probability, expr.Env{Rows: samples, Var: func(slot int) []float64 { return column(s.Model.Refs[slot]) }})
	if mean := floats.Sum(chances) / samples; err == nil && isProbability(mean) {
		return mean
	}
	return 0 // wiring will name the mistake
}
