package network

import (
	"math"
	"sync"

	"linger/internal/kernel"
	"linger/models/internal/team"
)

// Kernels is the machine code that dense synapses use. Goroutines may share it.
type Kernels struct {
	shift, row, rows *kernel.Kernel

	backend  kernel.Backend
	mutex    sync.Mutex
	fouriers map[int]*fourier // by length
}

// rowsAtOnce is how many sources one kernel call adds: enough to hide the
// call's cost, and few enough for their values to stay in registers.
const rowsAtOnce = 8

// Compile makes the kernels.
func Compile(backend kernel.Backend) (*Kernels, error) {
	k := Kernels{backend: backend, fouriers: map[int]*fourier{}}
	var err error
	g := kernel.NewGraph()
	g.Store(0, g.Add(g.Load(0), g.Uniform(0)))
	if k.shift, err = kernel.Compile(g, backend); err != nil {
		return nil, err
	}
	addRows := func(n int) (*kernel.Kernel, error) {
		g := kernel.NewGraph()
		sum := g.Load(0)
		for row := range n {
			sum = g.FMA(g.Uniform(row), g.Load(1+row), sum)
		}
		g.Store(0, sum)
		return kernel.Compile(g, backend)
	}
	if k.row, err = addRows(1); err != nil {
		return nil, err
	}
	k.rows, err = addRows(rowsAtOnce)
	return &k, err
}

// A Transmitter passes values through synapses. It serves one goroutine. Its
// slices are one trial's lanes, and it writes only those in the span of targets that it is given.
type Transmitter struct {
	*Synapses
	kernels    *Kernels
	shift, row *kernel.Frame
	blocks     []*kernel.Frame // bound to rowsAtOnce sources each
	total      []float64
	convolver  *convolver

	kept, ones []float64
	rows       []team.Span // by source: its synapses onto rowTargets
	rowTargets team.Span
}

// Transmitter returns a new one.
func (s *Synapses) Transmitter(k *Kernels) *Transmitter {
	return &Transmitter{Synapses: s, kernels: k, shift: k.shift.NewFrame(), row: k.row.NewFrame()}
}

// denseRow returns the weights of source j under All, if they lie side by side.
func (t *Transmitter) denseRow(j int) []float64 {
	switch {
	case t.ring == nil:
		return t.Weights[j*t.Targets:]
	case t.ring.places == t.Targets:
		return t.ring.from(j, t.Sources)
	}
	return nil
}

// Send adds an amount to the target of each synapse in a span, times its weight if
// weighted, for one span after another. Without weights, All goes through SendAll.
// The spans must be Within the targets.
func (t *Transmitter) Send(dst []float64, targets team.Span, spans []team.Span, amounts []float64, weighted bool) {
	var weights []float64
	if weighted {
		weights = t.Weights
	}
	switch t.Pattern {
	case All:
		for k, span := range spans {
			t.sendDense(dst, targets, span.Lo/t.Targets, amounts[k])
		}
	case OneToOne:
		for k, span := range spans {
			switch j := span.Lo; {
			case span.Empty():
			case weights != nil:
				dst[j] += float64(amounts[k] * weights[j])
			default:
				dst[j] += amounts[k]
			}
		}
	default:
		t.Scatter(dst, spans, amounts, weights)
	}
}

// Scatter is Send for listed synapses. The weights may be nil.
func (s *Synapses) Scatter(dst []float64, spans []team.Span, amounts, weights []float64) {
	if s.wide != nil {
		scatterWide(dst, s.wide, weights, spans, amounts)
	} else {
		scatterNarrow(dst, s.narrow, weights, spans, amounts)
	}
}

// wholeBlocks returns where the last whole block of a span ends.
func wholeBlocks(s team.Span) int { return s.Hi - (s.Hi-s.Lo)%kernel.Block }

func (t *Transmitter) sendDense(dst []float64, targets team.Span, j int, amount float64) {
	done := targets.Lo
	if row := t.denseRow(j); row != nil {
		done = wholeBlocks(targets)
		t.row.Bind(0, dst)
		t.row.Bind(1, row)
		t.row.SetUniform(0, amount)
		t.row.RunPart(targets.Lo, done)
	}
	for i := done; i < targets.Hi; i++ {
		dst[i] = math.FMA(amount, t.Weight(j*t.Targets+i, i, j), dst[i])
	}
}

// SendAll delivers the spikes of one step through all-to-all synapses without
// weights, in one pass over the targets. sources must not fall.
func (t *Transmitter) SendAll(dst []float64, targets team.Span, sources []int32, amounts []float64) {
	total := 0.0
	for _, amount := range amounts {
		total += amount
	}
	// A unit that fired takes the total less its own.
	t.kept = t.kept[:0]
	for k := 0; t.NoSelf && k < len(sources); {
		j, own := sources[k], 0.0
		for ; k < len(sources) && sources[k] == j; k++ {
			own += amounts[k]
		}
		value := 0.0
		if targets.Has(int(j)) {
			value = dst[j] + (total - own)
		}
		for len(t.kept) < k {
			t.kept = append(t.kept, value)
		}
	}
	done := wholeBlocks(targets)
	t.shift.Bind(0, dst)
	t.shift.SetUniform(0, total)
	t.shift.RunPart(targets.Lo, done)
	for i := done; i < targets.Hi; i++ {
		dst[i] += total
	}
	for k, x := range t.kept {
		if j := sources[k]; targets.Has(int(j)) {
			dst[j] = x
		}
	}
}

// SumsWhole reports whether Sum must be given all targets at once.
func (s *Synapses) SumsWhole() bool {
	return s.Unsorted || s.Mixed() || s.ring != nil && s.ring.spectrum != nil
}

// Sum sets some targets to the sum of src over their sources, times the weights if weighted.
func (t *Transmitter) Sum(dst []float64, targets team.Span, src []float64, weighted bool) {
	switch {
	case t.ring != nil && t.ring.spectrum != nil:
		if f := t.ring.fourier; t.convolver == nil {
			t.convolver = f.convolver(f.filter, t.ring.spectrum)
		}
		t.ring.sum(dst, src, t.convolver)
	case t.Pattern == All && t.denseRow(0) != nil:
		t.sumDense(dst, targets, src)
	default:
		clear(dst[targets.Lo:targets.Hi])
		t.Send(dst, targets, t.Rows(targets), src, weighted)
	}
}

// rowsAhead is how many searches wait for memory at once.
const rowsAhead = 8

// Rows returns Onto for each source. It remembers them for one span of targets.
func (t *Transmitter) Rows(targets team.Span) []team.Span {
	if t.rows == nil || targets != t.rowTargets {
		t.rows = make([]team.Span, t.Sources)
		t.rowTargets = targets
		for j := range t.rows {
			t.fetchEdges(min(j+rowsAhead, t.Sources-1), targets)
			t.rows[j] = t.Onto(j, targets)
		}
	}
	return t.rows
}

func (t *Transmitter) sumDense(dst []float64, targets team.Span, src []float64) {
	if t.total == nil {
		t.total = kernel.Column(t.Targets)
		for first := 0; first+rowsAtOnce <= t.Sources; first += rowsAtOnce {
			frame := t.kernels.rows.NewFrame()
			frame.Bind(0, t.total)
			for row := range rowsAtOnce {
				frame.Bind(1+row, t.denseRow(first+row))
			}
			t.blocks = append(t.blocks, frame)
		}
	}
	clear(t.total[targets.Lo:kernel.Padded(targets.Hi)])
	for block, frame := range t.blocks {
		for row, x := range src[block*rowsAtOnce:][:rowsAtOnce] {
			frame.SetUniform(row, x)
		}
		frame.RunPart(targets.Lo, targets.Hi)
	}
	for j := len(t.blocks) * rowsAtOnce; j < t.Sources; j++ {
		t.sendDense(t.total, targets, j, src[j])
	}
	copy(dst[targets.Lo:targets.Hi], t.total[targets.Lo:])
}
