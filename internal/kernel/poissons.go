package kernel

import (
	"fmt"
	"math"
)

const (
	// Means below largeMean are drawn by inversion, the others by rejection.
	largeMean = 32
	// Below largeMean, the terms after maxTerms add nothing to a float64 sum.
	maxTerms = 112
	// retryEvery is the number of draws after which a shorter search is tried.
	retryEvery = 256
)

// The columns of the Poisson kernels.
const (
	columnMean  = stateColumns + iota
	columnEmpty // the chance of a count of zero; 0 for a large mean
	columnWord
	columnCount
)

// Poissons draws Poisson counts, one stream a lane. It is not safe for
// concurrent use.
//
// A draw takes one word from the lane's generator. A kernel searches the first
// terms of the distribution function, and Go finishes the few lanes that need
// more with the same arithmetic. So the depth of the search, which follows the
// counts of all lanes, decides the speed but never a count.
type Poissons struct {
	backend                  Backend
	streams                  streams
	mean, empty, word, count []float64
	prepare                  *Frame
	searches                 [len(searchDepths)]*Frame
	level, draws             int
}

var searchDepths = [...]int{2, 4, 6, 9, 13, 19, 28, 40, 56}

var inverseFactorials = func() (table [maxTerms]float64) {
	factorial := 1.0
	for k := range table {
		table[k] = 1 / factorial
		factorial *= float64(k + 1)
	}
	return table
}()

var prepareMeans = sharedKernel{build: func(g *Graph) {
	mean := g.Load(columnMean)
	mean = g.And(g.above(mean, 0), mean)
	g.Store(columnMean, mean)
	g.Store(columnEmpty, g.And(g.below(mean, largeMean), g.scaledExp(g.Neg(mean), 0)))
}}

var searchKernels = func() (kernels [len(searchDepths)]*sharedKernel) {
	for i, depth := range searchDepths {
		kernels[i] = &sharedKernel{build: func(g *Graph) { g.searchPoisson(depth) }}
	}
	return kernels
}()

func (g *Graph) searchPoisson(depth int) {
	word := g.draw(1)[0]
	u := g.plus(g.oneToTwo(word), -1)
	// Clamping keeps an infinite mean from making a NaN.
	mean := g.atMost(g.Load(columnMean), largeMean)
	power := g.Load(columnEmpty)
	sum, count := power, g.Const(0x1p52)
	for k := 1; k < depth; k++ {
		count = g.subInt(count, g.LessEq(sum, u)) // a true mask is -1
		power = g.Mul(power, mean)
		sum = g.FMA(power, g.Const(inverseFactorials[k]), sum)
	}
	g.Store(columnWord, word)
	g.Store(columnCount, g.plus(count, -0x1p52))
	g.Emit(g.LessEq(sum, u))
}

// NewPoissons returns one stream a seed, with means of zero. A stream depends on
// its seed and its means alone.
func NewPoissons(b Backend, seeds []uint64) *Poissons {
	n := len(seeds)
	p := &Poissons{
		backend: b, streams: newStreams(seeds),
		mean: Column(n), empty: Column(n), word: Column(n), count: Column(n),
	}
	p.prepare = p.frame(&prepareMeans)
	p.prepare.Run(n)
	return p
}

func (p *Poissons) frame(k *sharedKernel) *Frame {
	return p.streams.frame(k.on(p.backend), p.mean, p.empty, p.word, p.count)
}

// Part returns the streams of some lanes, from a multiple of Block. They draw into
// the same memory, so that parts can draw at once, and Column then has all their counts.
func (p *Poissons) Part(lo, hi int) *Poissons {
	part := &Poissons{
		backend: p.backend, streams: p.streams.part(lo, hi),
		mean: p.mean[lo:hi], empty: p.empty[lo:hi], word: p.word[lo:hi], count: p.count[lo:hi],
	}
	part.prepare = part.frame(&prepareMeans)
	return part
}

// Column returns where counts are drawn into.
func (p *Poissons) Column() []float64 { return p.count }

// State returns the columns that hold each lane's generator. They may be written.
func (p *Poissons) State() [][]float64 { return p.streams.state[:] }

// Seek makes the next count the one after some others, given the State that followed those.
func (p *Poissons) Seek(drawn int) { p.streams.counter = warmUp + uint64(drawn) }

// SetMeans copies one mean a lane. A negative or NaN mean counts as zero.
func (p *Poissons) SetMeans(means []float64) {
	if len(means) < len(p.mean) {
		panic(fmt.Sprintf("kernel: %d means for %d lanes", len(means), len(p.mean)))
	}
	p.prepare.Run(copy(p.mean, means))
}

// Next returns the next count of each lane. The slice is padded like a [Column]
// and valid until the next call.
func (p *Poissons) Next() []float64 {
	if p.searches[p.level] == nil {
		p.searches[p.level] = p.frame(searchKernels[p.level])
	}
	missed := 0
	for _, lane := range p.streams.run(p.searches[p.level], 1) {
		word := math.Float64bits(p.word[lane])
		if mean := p.mean[lane]; mean < largeMean {
			p.count[lane] = invertPoisson(mean, p.empty[lane], unitInterval(word))
			missed++
		} else {
			p.count[lane] = rejectPoisson(mean, word)
		}
	}
	p.draws++
	if missed > len(p.count)/256 {
		p.level = min(p.level+1, len(searchDepths)-1)
	} else if p.draws%retryEvery == 0 {
		p.level = max(p.level-1, 0)
	}
	return p.count
}

// unitInterval makes a word's top 52 bits a uniform number in [0, 1).
func unitInterval(word uint64) float64 { return float64(float64(int64(word>>12)) * 0x1p-52) }

// invertPoisson repeats the search of searchPoisson, to its end.
func invertPoisson(mean, empty, u float64) float64 {
	k, power, sum := 0, empty, empty
	for sum <= u && k < maxTerms-1 {
		k++
		power *= mean
		next := math.FMA(power, inverseFactorials[k], sum)
		if next == sum {
			break // rounding has left the total just short of u
		}
		sum = next
	}
	return float64(k)
}

// rejectPoisson is the PTRS sampler of Hörmann (1993), Insurance: Mathematics
// and Economics 12:39. It takes its uniform numbers from a generator seeded by
// word, so that rejections do not move the lane's stream.
func rejectPoisson(mean float64, word uint64) float64 {
	if math.IsInf(mean, 1) {
		return mean
	}
	b := 0.931 + float64(2.53*math.Sqrt(mean))
	a := -0.059 + float64(0.02483*b)
	for {
		u := unitInterval(SplitMix(&word)) - 0.5
		v := 1 - unitInterval(SplitMix(&word))
		edge := 0.5 - math.Abs(u)
		k := math.Floor(float64((2*a/edge+b)*u) + mean + 0.43)
		if edge >= 0.07 && v <= 0.9277-3.6224/(b-2) {
			return k
		}
		if k < 0 || edge < 0.013 && v > edge {
			continue
		}
		if v*(1.1239+1.1328/(b-3.4))/(a/(edge*edge)+b) <= poissonChance(k, mean) {
			return k
		}
	}
}

// poissonChance is the probability of a count k. Its form, from Stirling's
// series, keeps large terms from cancelling.
func poissonChance(k, mean float64) float64 {
	if k < 16 {
		chance := Exp.Of(-mean) * inverseFactorials[int(k)]
		for range int(k) {
			chance *= mean
		}
		return chance
	}
	z := 1 / (k * k)
	series := math.FMA(z, math.FMA(z, math.FMA(z, -1.0/1680, 1.0/1260), -1.0/360), 1.0/12) / k
	exponent := math.FMA(k, Log1p.Of((mean-k)/k), k-mean) - series
	return Exp.Of(exponent) / (math.Sqrt(k) * (math.Sqrt2 * math.SqrtPi))
}
