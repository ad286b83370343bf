package kernel

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"linger/internal/needs"
)

// A change to this hash changes users' results, so the numerics version must
// change with it.
const pinnedHash = "f51924f9080b21b054a9a17d"

func TestPinnedResults(t *testing.T) {
	eachBackend(t, func(t *testing.T, b Backend) {
		var record []byte
		add := func(values []float64) {
			for _, x := range values {
				if math.IsNaN(x) {
					x = math.NaN()
				}
				record = binary.LittleEndian.AppendUint64(record, math.Float64bits(x))
			}
		}
		const lanes = 200
		r := rand.New(rand.NewPCG(1, 2))
		x, y, out := Column(lanes), Column(lanes), Column(lanes)
		for i := range x {
			x[i], y[i] = someNumber(r)*float64(1+i%3*i), someNumber(r)
		}
		for _, name := range slices.Sorted(maps.Keys(functions)) {
			g := NewGraph()
			g.Store(2, g.Call(functions[name], []Value{g.Load(0), g.Load(1)}[:functions[name].Arity()]...))
			f := compile(t, g, b)
			for i, column := range [][]float64{x, y, out} {
				f.Bind(i, column)
			}
			f.Run(lanes)
			add(out)
		}
		normals := NewNormals(b, seeds(lanes))
		poissons := NewPoissons(b, seeds(lanes))
		poissons.SetMeans(x)
		for seed := range uint64(20) {
			add(normals.Next())
			add(poissons.Next())
			add(runRandom(t, seed, 100, 5, b))
		}
		if got := fmt.Sprintf("%.12x", sha256.Sum256(record)); got != pinnedHash {
			t.Errorf("the results have hash %s, want %s", got, pinnedHash)
		}
	})
}

func TestOnEmulatedArm(t *testing.T) {
	if out := needs.TestsOnArm(t, "-skip", "Emulated|Encoding|Distribution|Independent"); !strings.Contains(out, "PASS: TestPinnedResults/neon") {
		t.Fatalf("NEON did not run:\n%s", out)
	}
}
