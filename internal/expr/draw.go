package expr

import (
	"math"
	"slices"
	"sync"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/rng"
	"linger/internal/unit"
)

// A distribution draws from a stream that belongs to one row and one call, so
// that no draw depends on how many were made before it.
type distribution struct {
	sampling
	// One that is made of a normal number has no sample. Those are drawn
	// together, shifted, and then passed through a function if there is one.
	shift func(normals, args []float64)
	then  *kernel.Function
	// settle stands in for shift where a normal number may have to be drawn again.
	settle func(r *rng.Stream, first float64, args []float64) float64
}

type sampling struct {
	least, most int
	check       func(n *Node) (*Node, error)
	// needs says what valid asks of the arguments.
	needs  string
	valid  func(args []float64) bool
	sample func(r *rng.Stream, args []float64) float64
}

func log(x float64) float64 { return kernel.Log.Of(x) }

var distributions map[string]distribution

// The table is filled here because its checks lead back to Sample, which reads it.
func init() {
	plain := map[string]sampling{
		"uniform": {2, 2, sameUnit, "", nil, func(r *rng.Stream, a []float64) float64 {
			return a[0] + float64((a[1]-a[0])*r.Float())
		}},
		"exponential": {1, 1, sameUnit, "a mean of 0 or more", func(a []float64) bool { return a[0] >= 0 },
			func(r *rng.Stream, a []float64) float64 { return -a[0] * log(r.Float()) }},
		"gamma": {2, 2, checkGamma, "a positive, finite shape and a scale of 0 or more",
			func(a []float64) bool { return a[0] > 0 && a[0] < math.MaxFloat64 && a[1] >= 0 },
			func(r *rng.Stream, a []float64) float64 { return gamma(r, a[0]) * a[1] }},
		"bernoulli": {1, 1, pure, "a probability from 0 to 1", func(a []float64) bool { return 0 <= a[0] && a[0] <= 1 },
			func(r *rng.Stream, a []float64) float64 { return truth(r.Float() < a[0]) }},
		"poisson": {1, 1, pure, "a mean from 0 to 1e6", func(a []float64) bool { return 0 <= a[0] && a[0] <= 1e6 }, poisson},
		"randint": {2, 2, pure, "two whole numbers, the lower first",
			func(a []float64) bool { return a[0] <= a[1] && a[0] == math.Floor(a[0]) && a[1] == math.Floor(a[1]) },
			func(r *rng.Stream, a []float64) float64 { return a[0] + math.Floor((a[1]-a[0]+1)*r.Float()) }},
		"choice": {1, anyCount, sameUnit, "", nil, func(r *rng.Stream, a []float64) float64 { return a[r.Below(len(a))] }},
		"von_mises": {2, 2, pure, "a concentration from 0 to 1e9",
			func(a []float64) bool { return 0 <= a[1] && a[1] <= 1e9 }, vonMises},
	}
	distributions = map[string]distribution{
		"normal":    {sampling{2, 2, sameUnit, "a standard deviation of 0 or more", secondNotNegative, nil}, scaleNormals, nil, nil},
		"lognormal": {sampling{2, 2, pure, "a sigma of 0 or more", secondNotNegative, nil}, scaleNormals, kernel.Exp, nil},
	}
	for name, s := range plain {
		distributions[name] = distribution{sampling: s}
	}
}

// distributionOf finds the one that a call with some number of arguments means.
func distributionOf(name string, arguments int) (distribution, bool) {
	if name == "normal" && arguments > 2 {
		return boundedNormal(), true
	}
	d, known := distributions[name]
	return d, known
}

func secondNotNegative(a []float64) bool { return a[1] >= 0 }

func checkGamma(n *Node) (*Node, error) {
	n.Unit = n.Args[1].Unit
	return n, n.Args[0].Fits(unit.None, "the shape of gamma")
}

// Sample fills dst with the draws of n, given its arguments and one key a row.
// An argument has one value, or one a row.
func Sample(n *Node, dst []float64, keys []uint64, args [][]float64) error {
	d, _ := distributionOf(n.Name, len(args))
	s := samplers.Get().(*sampler)
	defer samplers.Put(s)
	s.row = append(s.row[:0], make([]float64, len(args))...)
	varying := slices.ContainsFunc(args, func(arg []float64) bool { return len(arg) > 1 })
	for first := 0; first < len(dst); first += rng.Batch {
		out := dst[first:min(len(dst), first+rng.Batch)]
		streams := s.streams[:len(out)]
		rng.Start(streams, keys[first:], uint64(n.Slot))
		if d.sample == nil {
			s.normals.Draw(out, streams)
		}
		for lo := 0; lo < len(out); {
			hi := len(out) // the rows from lo to hi share their arguments
			if varying {
				hi = lo + 1
			}
			for a, arg := range args {
				s.row[a] = arg[min(first+lo, len(arg)-1)]
			}
			if d.valid != nil && !d.valid(s.row) {
				return diag.Errorf(n.Pos, "%s needs %s", n.Name, d.needs)
			}
			d.draw(out[lo:hi], streams[lo:hi], s.row)
			lo = hi
		}
		if d.then != nil {
			d.then.Apply(out, out)
		}
	}
	return nil
}

// A sampler is the buffers of Sample.
type sampler struct {
	streams [rng.Batch]rng.Stream
	normals rng.Normals
	row     []float64
}

var samplers = sync.Pool{New: func() any { return new(sampler) }}

// draw fills out from a stream each, or makes the draws of standard normal numbers that it holds.
func (d *distribution) draw(out []float64, streams []rng.Stream, args []float64) {
	if d.shift != nil {
		d.shift(out, args)
		return
	}
	for k := range out {
		if d.settle != nil {
			out[k] = d.settle(&streams[k], out[k], args)
		} else {
			out[k] = d.sample(&streams[k], args)
		}
	}
}

func scaleNormals(out, args []float64) {
	mean, sd := args[0], args[1]
	for k, z := range out {
		out[k] = mean + float64(sd*z)
	}
}

// gamma follows Marsaglia and Tsang (2000).
func gamma(r *rng.Stream, shape float64) float64 {
	if shape < 1 {
		return gamma(r, shape+1) * kernel.Pow.Of(r.Float(), 1/shape)
	}
	d := shape - 1.0/3
	for {
		x := r.Normal()
		v := 1 + x/math.Sqrt(9*d)
		v = float64(v * v * v)
		if v > 0 && log(r.Float()) < float64(x*x*0.5)+float64(d*(1-v+log(v))) {
			return d * v
		}
	}
}

// poisson halves a large mean at a gamma-distributed arrival time (Knuth, TAOCP
// 3.4.1) while that arrival falls inside it, and counts the rest one by one.
func poisson(r *rng.Stream, a []float64) float64 {
	count, left := 0.0, a[0]
	for left > 200 { // the arrival is over ten standard deviations short of the end
		half := math.Floor(left / 2)
		count, left = count+half, left-gamma(r, half)
	}
	for left += log(r.Float()); left > 0; left += log(r.Float()) {
		count++
	}
	return count
}

// vonMises follows Best and Fisher (1979).
func vonMises(r *rng.Stream, a []float64) float64 {
	mean, kappa := a[0], a[1]
	if kappa < 1e-6 {
		return mean + float64(math.Pi*(float64(2*r.Float())-1))
	}
	tau := 1 + math.Sqrt(1+float64(4*kappa*kappa))
	rho := (tau - math.Sqrt(2*tau)) / (2 * kappa)
	s := (1 + float64(rho*rho)) / (2 * rho)
	for {
		z := kernel.Cos.Of(math.Pi * r.Float())
		f := (1 + float64(s*z)) / (s + z)
		c := float64(kappa * (s - f))
		if log(c/r.Float())+1 >= c {
			return mean + math.Copysign(kernel.Acos.Of(max(-1, min(f, 1))), r.Float()-0.5)
		}
	}
}
