package kernel

import "testing"

func TestVectorsScrambleAsOneWordDoes(t *testing.T) {
	eachBackend(t, func(t *testing.T, b Backend) {
		g := NewGraph()
		g.Store(0, g.scramble(g.Load(0)))
		words := seeds(64)
		for k := range words {
			SplitMix(&words[k])
		}
		column := Column(len(words))
		copy(column, Words(words))
		f := compile(t, g, b)
		f.Bind(0, column)
		f.Run(len(words))
		for k, got := range asBits(column) {
			if want := Scramble(words[k]); got != want {
				t.Fatalf("%#x gives %#x, want %#x", words[k], got, want)
			}
		}
	})
}
