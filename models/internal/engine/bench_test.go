package engine

import (
	"context"
	"testing"

	"linger/internal/kernel"
	"linger/internal/sim"
	"linger/internal/table"
)

type discard struct{}

func (discard) Progress(float64)                 {}
func (discard) Cores() int                       { return 1 }
func (discard) Notice(int, int) error            { return nil }
func (discard) Rows(int, int, table.Batch) error { return nil }

// BenchmarkNetworks times the wiring, and the loop over one second of model time.
func BenchmarkNetworks(b *testing.B) {
	for name, more := range map[string]string{
		"benchmarks/cuba": "", "benchmarks/coba": "", "benchmarks/cobahh": "", "benchmarks/brunel": "",
		"polk2012/_task":       "sweep: null\nstimuli: null\nrecord: {r: {values: {r: rate(A)}, every: 10 ms}}",
		"examples/stdp":        "record: {output: null}",
		"examples/ring_memory": "sweep: null\nstimuli: null\nrecord: {bump: null}",
	} {
		model, r, values, err := request("extends: " + name + "\nduration: 1 s\n" + more)
		if err != nil {
			b.Fatal(err)
		}
		design, err := model.Check(r)
		if err != nil {
			b.Fatal(err)
		}
		prepare := func(b *testing.B) sim.Program {
			program, err := design.Prepare(context.Background(), sim.Setup{Values: values, Backend: kernel.Available()[0]})
			if err != nil {
				b.Fatal(err)
			}
			return program
		}
		b.Run(name+"/wire", func(b *testing.B) {
			for b.Loop() {
				prepare(b)
			}
		})
		b.Run(name+"/loop", func(b *testing.B) {
			program := prepare(b)
			for b.Loop() {
				if err := program.Run(context.Background(), []sim.Trial{{Values: values}}, discard{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
