package kernel

import (
	"math"
	"slices"
	"testing"
)

// within allows five standard errors.
func within(t *testing.T, what string, got, want, standardError float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 5*standardError) {
		t.Errorf("%s is %v, want %v with a standard error of %.2g", what, got, want, standardError)
	}
}

// fits is Pearson's test. It pools the bins that expect few counts.
func fits(t *testing.T, counts []float64, chance func(bin int) float64) {
	t.Helper()
	var total, chi2, bins, restSeen float64
	for _, n := range counts {
		total += n
	}
	rest := total
	for bin, n := range counts {
		if want := total * chance(bin); want >= 10 {
			chi2 += (n - want) * (n - want) / want
			bins++
			rest -= want
		} else {
			restSeen += n
		}
	}
	within(t, "chi-squared", chi2, bins, math.Sqrt(2*bins)+1)
	within(t, "the count in the far tails", restSeen, rest, math.Sqrt(rest+1))
}

func TestNormalsAreNormalAndIndependent(t *testing.T) {
	const lanes, steps, n = 1000, 10000, 1e7
	normals := NewNormals(fastest(), seeds(lanes))
	var moments [4]float64
	var inTime, squaresInTime, across float64
	counts := make([]float64, 180)
	before := make([]float64, lanes)
	for range steps {
		now := normals.Next()
		for i, x := range now {
			moments = [4]float64{moments[0] + x, moments[1] + x*x, moments[2] + x*x*x, moments[3] + x*x*x*x}
			inTime += x * before[i]
			squaresInTime += (x*x - 1) * (before[i]*before[i] - 1)
			across += x * now[(i+1)%lanes]
			counts[int(10*(x+9))]++
		}
		copy(before, now)
	}
	for i, variance := range []float64{1, 2, 15, 96} {
		within(t, "a moment", moments[i]/n, []float64{0, 1, 0, 3}[i], math.Sqrt(variance/n))
	}
	within(t, "the correlation in time", inTime/n, 0, math.Sqrt(1/n))
	within(t, "the covariance of squares in time", squaresInTime/n, 0, math.Sqrt(4/n))
	within(t, "the correlation of neighbouring seeds", across/n, 0, math.Sqrt(1/n))
	cdf := func(bin int) float64 { return math.Erfc((9-float64(bin)/10)/math.Sqrt2) / 2 }
	fits(t, counts, func(bin int) float64 { return cdf(bin+1) - cdf(bin) })
}

// The largest radius is too rare to draw, so the test sets the generator's state.
func TestNormalsAtTheEndsOfTheRadius(t *testing.T) {
	for word, want := range map[uint64]float64{0: 0, allOnes: math.Sqrt(104 * math.Ln2), 1 << 62: math.Sqrt(-2 * math.Log(0.75))} {
		s := streams{state: [stateColumns][]float64{Column(1), Column(1), Column(1)}}
		x := Column(1)
		y := Column(1)
		asBits(s.state[columnA])[0] = word
		s.frame(boxMuller.on(fastest()), x, y).Run(1)
		within(t, "the radius", math.Hypot(x[0], y[0]), want, 1e-10)
	}
}

func TestPoissonDistribution(t *testing.T) {
	for _, mean := range []float64{0.001, 0.26, 2, 11, 31.9, 32, 100, 5000} {
		p := NewPoissons(fastest(), seeds(1000))
		p.SetMeans(constantColumn(1000, mean))
		counts := make([]float64, int(2*mean)+50)
		for range 500 {
			for _, k := range p.Next() {
				counts[int(k)]++
			}
		}
		fits(t, counts, func(k int) float64 {
			logFactorial, _ := math.Lgamma(float64(k + 1))
			return math.Exp(float64(k)*math.Log(mean) - mean - logFactorial)
		})
	}
}

func TestPoissonExtremeMeans(t *testing.T) {
	const huge, n = 1e15, 20000
	p := NewPoissons(fastest(), seeds(6))
	if got := p.Next(); slices.Max(got) != 0 {
		t.Errorf("before SetMeans: %v", got)
	}
	p.SetMeans([]float64{0, -1, math.NaN(), math.Inf(-1), math.Inf(1), huge})
	var squares float64
	for range n {
		got := p.Next()
		if !slices.Equal(got[:5], []float64{0, 0, 0, 0, math.Inf(1)}) {
			t.Fatalf("got %v", got)
		}
		squares += (got[5] - huge) * (got[5] - huge)
	}
	within(t, "the Fano factor", squares/n/huge, 1, math.Sqrt(2.0/n))
}

func TestAStreamIgnoresItsNeighbours(t *testing.T) {
	eachBackend(t, func(t *testing.T, b Backend) {
		const lane = 37
		normal := NewNormals(Portable, []uint64{lane})
		normals := NewNormals(b, seeds(100))
		poisson := NewPoissons(Portable, []uint64{lane})
		poissons := NewPoissons(b, seeds(100))
		means := constantColumn(100, 25)
		for step := range 600 {
			means[lane] = []float64{0.1, 3, 30, 70}[step/150]
			poisson.SetMeans(means[lane:])
			poissons.SetMeans(means)
			if normal.Next()[0] != normals.Next()[lane] || poisson.Next()[0] != poissons.Next()[lane] {
				t.Fatalf("the streams part at step %d", step)
			}
		}
	})
}
