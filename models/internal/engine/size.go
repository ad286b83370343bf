package engine

import (
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/floats"

	"linger/internal/expr"
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/sim"
	"linger/internal/spec"
	"linger/models/internal/network"
	"linger/models/internal/sym"
)

// Rough costs on one core with AVX2, in seconds, and the rate assumed of a
// population before it has run. They serve estimates and the cutting of batches.
const (
	operationCost = 0.07e-9
	drawCost      = 1.2e-9
	kernelCost    = 40e-9
	deliveryCost  = 1e-9
	assumedRate   = 15
	connectCost   = 15e-9  // for a synapse
	evaluateCost  = 10e-9  // for a synapse's weight, delay or probability
	sampleCost    = 80e-9  // if that is drawn
	sortCost      = 150e-9 // for a synapse, by its delay
)

// batchLanes is enough lanes to hide the cost of a call, and few enough for the first-level cache.
const batchLanes = 192

// maxBuffered bounds the rows that a batch holds back, in values, where smaller batches can do that.
const maxBuffered = 4 << 20

func (d *design) Size(setup sim.Setup) (sim.Size, error) {
	s, err := d.settle(setup, nil)
	if err != nil {
		return sim.Size{}, err
	}
	largest := slices.Max(s.sizes)
	size := sim.Size{Batch: max(1, batchLanes/largest), Step: max(1, 2*kernel.Block/largest)}
	if d.simulated() {
		size.Dt = s.dt
	}
	seconds := s.time(float64(s.total))
	synapses := make([]float64, len(d.links))
	for k, l := range d.links {
		c := l.estimate(s)
		synapses[k] = c.synapses
		size.SharedBytes += int64(c.sharedBytes)
		size.TrialBytes += int64(c.trialBytes)
		size.Preparing += c.preparing
		if c.sharedBytes > 0 {
			size.Seconds += c.synapses * deliveryCost * (seconds*assumedRate*float64(len(l.OnSpike)) + 0.1*float64(s.total*len(l.Sum)))
		}
	}
	buffered := 0.0
	for _, r := range d.records {
		rows, work := r.estimate(s, synapses)
		size.Rows, size.Seconds = append(size.Rows, rows), size.Seconds+work
		if r.trials.list == nil && r.trials.to == nil {
			buffered += rows * float64(len(r.fields))
		}
		if r.Kind >= spec.Modes {
			size.Batch = min(size.Batch, size.Step)
		}
	}
	size.Batch = max(1, min(size.Batch, int(maxBuffered/(buffered+1))))
	if size.Step = min(size.Step, size.Batch); size.Batch == 1 && !d.MarkDiverged {
		buffered = min(buffered, maxBuffered)
	}
	size.Seconds += float64(s.total)*d.stepCost(s, size.Batch) + 1e-6
	size.TrialBytes += int64(16 * buffered)
	code, err := d.code(setup.Backend, nil)
	if err != nil {
		return size, err
	}
	for domain, columns := range code.Columns() {
		size.TrialBytes += int64(8*(columns+4*len(d.groups[domain].ofKind(noise)))) * int64(s.sizes[domain])
	}
	return size, s.err
}

// stepCost is the time of one trial's step in a batch of some size.
func (d *design) stepCost(s *settings, batch int) float64 {
	cost := 0.0
	work := d.plan.Work(d.step)
	for _, gr := range d.groups {
		lanes := float64(max(s.sizes[gr.domain]*batch, kernel.Block)) / float64(batch)
		cost += lanes*(work[gr.domain]*operationCost+float64(len(gr.ofKind(noise)))*drawCost) + kernelCost/float64(batch)
	}
	for _, l := range d.links {
		if l.from == nil {
			cost += float64(s.sizes[l.to.domain]) * drawCost
		}
	}
	return cost
}

// A cost is what a link takes.
type cost struct {
	synapses                float64
	sharedBytes, trialBytes float64
	preparing               float64 // seconds
}

func evaluating(n *expr.Node) float64 {
	if n.Has(expr.Draw) {
		return sampleCost
	}
	return evaluateCost
}

func (l *link) estimate(s *settings) cost {
	if l.from == nil {
		return cost{}
	}
	shape, count := l.shape(s), l.countSynapses(s)
	delay, uniform := l.uniformDelay(s)
	var bytes, seconds float64 // for each synapse
	if l.listed(s) {
		bytes += float64(shape.IndexBytes())
		seconds += connectCost
	}
	if l.stored != nil && !l.isRing(s) {
		bytes += 8
		seconds += evaluating(l.stored)
	}
	if !uniform {
		bytes += 4
		seconds += evaluating(l.delay) + sortCost
	}
	if l.onPost != nil {
		bytes += network.IncomingBytes
		seconds += connectCost
	}
	if bytes > 0 && count > maxSynapses {
		s.fail(l.Name.Pos, "projection %s would have %.3g synapses; the limit is %.0g", l.Name.Text, count, maxSynapses)
		return cost{}
	}
	c := cost{synapses: count, sharedBytes: bytes * count, preparing: seconds * count}
	if l.listed(s) {
		c.sharedBytes += 8 * float64(shape.Sources)
	}
	if l.probability != nil && !s.simple(l.probability) {
		c.preparing += float64(shape.Sources) * float64(shape.Targets) * evaluating(l.probability)
	}
	c.trialBytes = float64(min(delay, s.total)) * float64(unsafe.Sizeof(parcels{}))
	if l.plastic {
		c.trialBytes += 8 * count
	}
	return c
}

func (l *link) countSynapses(s *settings) (count float64) {
	shape := l.shape(s)
	count = float64(shape.Sources) * float64(shape.Targets)
	switch {
	case l.Connect.OneToOne:
		if count = float64(shape.Targets); shape.Sources != shape.Targets {
			s.fail(l.Connect.Pos, "one_to_one needs populations of one size, not %d and %d", shape.Sources, shape.Targets)
		}
	case l.inDegree != nil:
		count = float64(shape.Targets) * float64(l.degree(s))
	case l.probability != nil && s.simple(l.probability):
		count *= l.chance(s)
	case l.probability != nil:
		count *= l.meanChance(s)
	case l.Connect.Table.Text != "":
		rows, _ := l.connections(s) // wiring will name the mistake
		count = float64(len(rows))
	}
	return count
}

// meanChance estimates a probability that differs between pairs from a sample of them.
// One that reads constants or draws is not known yet, and counts as a tenth.
func (l *link) meanChance(s *settings) float64 {
	const samples = 4096
	shape, stream := l.shape(s), rng.Stream(l.stream)
	i, j, angle := make([]float64, samples), make([]float64, samples), make([]float64, samples)
	for k := range samples {
		target, source := stream.Below(shape.Targets), stream.Below(shape.Sources)
		i[k], j[k], angle[k] = float64(target), float64(source), shape.Distance(target, source)
	}
	column := func(r ref) []float64 {
		if x, known := s.known(r); known {
			return []float64{x}
		}
		switch {
		case r.role == distance:
			return angle
		case r.side == pre && r.node == l.from.index:
			return j
		case r.node == l.to.index:
			return i
		}
		return nil
	}
	if l.probability.Has(expr.Draw) || slices.ContainsFunc(s.d.refsOf(l.probability), func(r ref) bool { return column(r) == nil }) {
		return 0.1
	}
	chances, err := s.evaluator.Eval(l.probability, expr.Env{Rows: samples, Var: func(slot int) []float64 { return column(s.d.refs[slot]) }})
	if mean := floats.Sum(chances) / samples; err == nil && 0 <= mean && mean <= 1 {
		return mean
	}
	return 0 // wiring will name the mistake
}

// estimate returns a trial's rows, and the time that its analyses take.
func (r *record) estimate(s *settings, synapses []float64) (rows, seconds float64) {
	c := r.schedule(s)
	rows = float64(c.count)
	switch r.Kind {
	case spec.Values:
		rows *= float64(c.units.len())
		return rows, rows * float64(len(r.fields)) * 5e-9
	case spec.Spikes:
		return s.time(float64(c.last-c.first)) * assumedRate * float64(c.units.len()), 0
	case spec.Synapses:
		total := 0.0
		for _, l := range r.links {
			total += synapses[l.number]
		}
		return rows * total, rows * total * 20e-9
	}
	each, work := r.estimateLinear(s)
	return rows * each, rows * work
}

// dimension counts the moving variables of all units.
func (s *settings) dimension() int {
	n := 0
	for domain, size := range s.sizes {
		n += size * len(s.d.groups[sym.Domain(domain)].moving())
	}
	return n
}
