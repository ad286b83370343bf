package network

import (
	"math"
	"sync"

	"linger/internal/kernel"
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
// slices are one trial's lanes, and it touches nothing beyond them.
type Transmitter struct {
	*Synapses
	kernels    *Kernels
	shift, row *kernel.Frame
	blocks     []*kernel.Frame // bound to rowsAtOnce sources each
	total      []float64
	convolver  *convolver
	kept       []float64
	fetched    uint16 // keeps the compiler from dropping the reads of Fetch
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

// Send adds amount to the target of each synapse from lo to hi of source j,
// times its weight if weighted. Without weights, All goes through SendAll.
func (t *Transmitter) Send(dst []float64, j, lo, hi int, amount float64, weighted bool) {
	var weights []float64
	if weighted && t.Weights != nil {
		weights = t.Weights[lo:hi]
	}
	switch {
	case t.Pattern == All:
		t.sendDense(dst, j, amount)
	case t.Pattern == OneToOne && weights != nil:
		dst[j] += float64(amount * weights[0])
	case t.Pattern == OneToOne:
		dst[j] += amount
	case t.wide != nil:
		scatter(dst, t.wide[lo:hi], weights, amount)
	default:
		scatter(dst, t.narrow[lo:hi], weights, amount)
	}
}

// Fetch reads a little of source j's synapses. Fetching those of all a step's
// spikes before sending any lets the cache misses overlap.
func (t *Transmitter) Fetch(j int) {
	const cacheLine = 32
	if t.narrow == nil {
		return
	}
	targets := t.narrow[t.start[j]:t.start[j+1]]
	for k := 0; k < min(len(targets), 4*cacheLine); k += cacheLine {
		t.fetched += targets[k]
	}
}

func scatter[T uint16 | uint32](dst []float64, targets []T, weights []float64, amount float64) {
	if weights != nil {
		for k, i := range targets {
			dst[i] += float64(amount * weights[k])
		}
		return
	}
	for ; len(targets) >= 4; targets = targets[4:] {
		dst[targets[0]] += amount
		dst[targets[1]] += amount
		dst[targets[2]] += amount
		dst[targets[3]] += amount
	}
	for _, i := range targets {
		dst[i] += amount
	}
}

func (t *Transmitter) sendDense(dst []float64, j int, amount float64) {
	done := 0
	if row := t.denseRow(j); row != nil && len(dst) >= kernel.Block {
		done = len(dst) - len(dst)%kernel.Block
		t.row.Bind(0, dst)
		t.row.Bind(1, row)
		t.row.SetUniform(0, amount)
		t.row.Run(done)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = math.FMA(amount, t.Weight(j*t.Targets+i, i, j), dst[i])
	}
}

// SendAll delivers the spikes of one step through all-to-all synapses without
// weights, in one pass over the targets. sources must not fall.
func (t *Transmitter) SendAll(dst []float64, sources []int32, amounts []float64) {
	total := 0.0
	for _, amount := range amounts {
		total += amount
	}
	t.kept = t.kept[:0]
	for k := 0; t.NoSelf && k < len(sources); {
		j, own := sources[k], 0.0
		for first := k; k < len(sources) && sources[k] == sources[first]; k++ {
			own += amounts[k]
		}
		for len(t.kept) < k {
			t.kept = append(t.kept, dst[j]+(total-own))
		}
	}
	done := len(dst) - len(dst)%kernel.Block
	if done > 0 {
		t.shift.Bind(0, dst)
		t.shift.SetUniform(0, total)
		t.shift.Run(done)
	}
	for i := done; i < len(dst); i++ {
		dst[i] += total
	}
	for k, x := range t.kept {
		dst[sources[k]] = x
	}
}

// Sum sets each target to the sum of src over its sources, times the weights if weighted.
func (t *Transmitter) Sum(dst, src []float64, weighted bool) {
	switch {
	case t.Pattern == All && t.ring != nil && t.ring.spectrum != nil:
		if f := t.ring.fourier; t.convolver == nil {
			t.convolver = f.convolver(f.filter, t.ring.spectrum)
		}
		t.ring.sum(dst, src, t.convolver)
	case t.Pattern == All && t.denseRow(0) != nil:
		t.sumDense(dst, src)
	default:
		clear(dst)
		for j, x := range src {
			lo, hi := t.Range(j)
			t.Send(dst, j, lo, hi, x, weighted)
		}
	}
}

func (t *Transmitter) sumDense(dst, src []float64) {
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
	clear(t.total[:cap(t.total)])
	for block, frame := range t.blocks {
		for row, x := range src[block*rowsAtOnce:][:rowsAtOnce] {
			frame.SetUniform(row, x)
		}
		frame.Run(t.Targets)
	}
	for j := len(t.blocks) * rowsAtOnce; j < t.Sources; j++ {
		t.sendDense(t.total, j, src[j])
	}
	copy(dst, t.total)
}
