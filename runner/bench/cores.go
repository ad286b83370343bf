package main

import (
	"cmp"
	"fmt"
	"os"
	"sync"
)

// cortex compares the microcircuit with the same in C.
func (b *bench) cortex() error {
	if err := b.compileC("microcircuit.c"); err != nil {
		return err
	}
	fmt.Println("\n| microcircuit | wiring (s) | loop (s) | peak memory (MB) |\n| --- | --- | --- | --- |")
	file := b.path("cortex.yaml")
	if err := os.WriteFile(file, []byte("extends: benchmarks/microcircuit\nrecord: {activity: null}\nfigure: null"), 0o600); err != nil {
		return err
	}
	for _, row := range []struct {
		name string
		timing
	}{
		{"C, one core", b.peer(b.repeats, b.path("c"))},
		{"linger, one worker", b.linger(file, "--jobs", "1", "--no-figure")},
		{"linger, two workers", b.linger(file, "--jobs", "2", "--no-figure")},
	} {
		if row.err != nil {
			return row.err
		}
		fmt.Printf("| %s | %.1f | %.2f | %.0f |\n", row.name, row.wiring, row.loop, row.megabytes)
	}
	return nil
}

// cores times the loop of one trial on one worker and on two. Two trials side by side show what the machine has to give.
func (b *bench) cores() error {
	fmt.Println("\n| one trial | loop: one worker (s) | two (s) | ratio | that of two trials side by side |\n| --- | --- | --- | --- | --- |")
	for _, file := range []string{own("lim_spiking.yaml"), "benchmarks/cobahh", "benchmarks/brunel", own("dense.yaml"), "benchmarks/cuba"} {
		one := b.linger(file, "--jobs", "1", "--no-figure")
		two := b.linger(file, "--jobs", "2", "--no-figure")
		pair := b.sideBySide(file)
		if err := cmp.Or(one.err, two.err, pair.err); err != nil {
			return err
		}
		fmt.Printf("| %s | %.3g | %.3g | %.2f | %.2f |\n", file, one.loop, two.loop, one.loop/two.loop, 2*one.loop/pair.loop)
	}
	return nil
}

// sideBySide runs a file twice at once, each time with one worker on a core of its own. The slower counts.
func (b *bench) sideBySide(file string) timing {
	return best(b.repeats, func() (timing, error) {
		var times [2]timing
		var both sync.WaitGroup
		for core := range times {
			once := bench{repeats: 1, scratch: b.scratch, core: core}
			both.Go(func() { times[core] = once.linger(file, "--jobs", "1", "--no-figure") })
		}
		both.Wait()
		return timing{loop: max(times[0].loop, times[1].loop)}, cmp.Or(times[0].err, times[1].err)
	})
}
