// Bench times linger beside its peers, and prints the ratios as Markdown tables.
//
// Run it from the root of the module, on a quiet machine:
//
//	go run ./runner/bench [flags] [PART]...
package main

import (
	"cmp"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// own returns the path of a file beside this one.
func own(names ...string) string { return filepath.Join("runner", "bench", filepath.Join(names...)) }

// A bench holds what the measurements share.
type bench struct {
	python  string
	repeats int
	scratch string
	core    int // that one worker is pinned to
}

func main() {
	log.SetFlags(0)
	var b bench
	flag.StringVar(&b.python, "python", cmp.Or(os.Getenv("BRIAN2_PYTHON"), "python3"), "a Python that has Brian2")
	flag.IntVar(&b.repeats, "repeats", 5, "the best of this many runs counts; Brian2, which builds anew each time, gets half")
	flag.Parse()
	if err := b.run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(chosen []string) (err error) {
	parts := map[string]func() error{
		"walk": b.walk, "networks": b.networks, "examples": b.examples, "learning": b.learning,
		"cortex": b.cortex, "cores": b.cores, "fits": b.fits, "stiff": b.stiff, "diagram": b.diagram, "scale": b.scale,
	}
	names := slices.Sorted(maps.Keys(parts))
	if len(chosen) == 0 {
		chosen = names
	}
	if k := slices.IndexFunc(chosen, func(name string) bool { return parts[name] == nil }); k >= 0 {
		return fmt.Errorf("there is no part %s: choose from %s", chosen[k], strings.Join(names, ", "))
	}
	if b.scratch, err = os.MkdirTemp("", "linger-bench"); err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(b.scratch)) }()
	if _, _, err := timed("go", "build", "-o", b.path("linger"), "."); err != nil {
		return err
	}
	for _, name := range chosen {
		if err := parts[name](); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }

// compileC makes the program c of a peer.
func (b *bench) compileC(name string) error {
	_, _, err := timed("gcc", "-O3", "-march=native", "-mprefer-vector-width=512", "-ffast-math", "-o", b.path("c"), own("peers", name), "-lm")
	return err
}

func (b *bench) walk() error {
	file := own("random_walk.yaml")
	if err := b.compileC("random_walk.c"); err != nil {
		return err
	}
	if _, _, err := timed("go", "build", "-o", b.path("go"), own("peers", "random_walk.go")); err != nil {
		return err
	}
	fmt.Println("\n| random walk | seconds | over linger with one worker | over linger with two |\n| --- | --- | --- | --- |")
	one := b.linger(file, "--jobs", "1")
	two := b.linger(file, "--jobs", "2")
	for _, row := range []struct {
		name string
		timing
	}{
		{"linger, one worker", one}, {"linger, two workers", two},
		{"tuned C, no files", b.program(b.repeats, b.path("c"))}, {"plain Go, no files", b.program(1, b.path("go"))},
		{"Brian2 standalone", b.peer(1, b.python, own("peers", "networks.py"), "random_walk", "3")},
	} {
		if row.err != nil {
			return row.err
		}
		fmt.Printf("| %s | %.2f | %.2f | %.2f |\n", row.name, row.total, row.total/one.total, row.total/two.total)
	}
	sweep := b.linger(own("sweep.yaml"))
	fmt.Printf("\nsweep.yaml, with its figures: %.2f s\n", sweep.total)
	return sweep.err
}

const networkHead = "\n| network | model time (s) | loop: Brian2 (s) | linger (s) | ratio | whole run: Brian2 (s) | linger (s) | ratio |\n" +
	"| --- | --- | --- | --- | --- | --- | --- | --- |"

// compare runs a built-in network, with some overrides and without its checks, and the same in Brian2.
func (b *bench) compare(experiment, overrides, script, seconds string) error {
	name := filepath.Base(experiment)
	file := b.path(name + ".yaml")
	text := fmt.Sprintf("extends: %s\nduration: %s s\nchecks: null\nfigure: null\nquick: null\n%s", experiment, seconds, overrides)
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		return err
	}
	ours := b.linger(file, "--jobs", "1", "--no-figure")
	theirs := b.peer(max(1, b.repeats/2), b.python, script, name, seconds)
	if err := cmp.Or(ours.err, theirs.err); err != nil {
		return err
	}
	fmt.Printf("| %s | %s | %.3g | %.3g | %.1f | %.3g | %.3g | %.0f |\n", name, seconds,
		theirs.loop, ours.loop, theirs.loop/ours.loop, theirs.total, ours.total, theirs.total/ours.total)
	return nil
}

func (b *bench) networks() error {
	fmt.Println(networkHead)
	for _, name := range []string{"cuba", "coba", "cobahh", "brunel"} {
		// Brian2 records the spikes alone.
		if err := b.compare("benchmarks/"+name, "record: {activity: null}", own("peers", "networks.py"), "1"); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) examples() error {
	fmt.Println(networkHead)
	script := own("peers", "examples.py")
	const uncued = "sweep: null\nstimuli: null\ndraws: null\ntrials: 1\nrecord: {bump: null, raster: {units: null}}"
	if err := b.compare("examples/ring_memory", uncued, script, "0.2"); err != nil {
		return err
	}
	return b.compare("examples/stdp", "sweep: null", script, "100")
}

// learning times synapses that have variables: beside Brian2, and beside a network without them.
func (b *bench) learning() error {
	fmt.Println(networkHead)
	script := filepath.Join("experiments", "references", "examples_synapses.py")
	if err := b.compare("examples/synaptic_memory", "sweep: null\nanalyses: null\nrecord: {synapses: null}", script, "2.8"); err != nil {
		return err
	}
	if err := b.compare("examples/reward", "sweep: null\nanalyses: null\nrecord: {synapses: null}", script, "31"); err != nil {
		return err
	}
	if err := b.compileC("reward_step.c"); err != nil {
		return err
	}
	step := b.peer(b.repeats, b.path("c"))
	if step.err != nil {
		return step.err
	}
	fmt.Printf("\nthe step of reward's synapses alone, in C: %.2f s\n", step.loop)
	fmt.Println("\n| network | loop (s) | over the first | peak memory (MB) |\n| --- | --- | --- | --- |")
	var static timing
	for k, name := range []string{"static_network.yaml", "plastic_network.yaml", "traces_network.yaml"} {
		t := b.linger(own(name), "--jobs", "1", "--no-figure")
		if t.err != nil {
			return t.err
		}
		if k == 0 {
			static = t
		}
		fmt.Printf("| %s | %.2f | %.1f | %.0f |\n", name, t.loop, t.loop/static.loop, t.megabytes)
	}
	return nil
}

// scale measures how time and memory grow with synapses, trials and points.
func (b *bench) scale() error {
	fmt.Println("\n| size | wiring (s) | whole run (s) | peak memory (MB) |\n| --- | --- | --- | --- |")
	network := func(excitatory, trials int) string {
		return fmt.Sprintf("extends: benchmarks/cuba\nchecks: null\nanalyses: null\nfigure: null\nduration: 0.2 s\ntrials: %d\nparameters: {p: 0.1}\n"+
			"model: {populations: {E: {size: %d}, I: {size: %d}}}", trials, excitatory, excitatory/4)
	}
	points := func(count int) string {
		return fmt.Sprintf("model: lim2013/rate\nduration: 0.1 s\ninitial: {r_E: 10 Hz}\nsweep: {J_EE: {from: 100, to: 150, count: %d}}\n"+
			"record: {rates: {values: [r_E], every: 10 ms}}\nanalyses: {means: {from: rates, compute: {r: mean(r_E)}}}", count)
	}
	walk, err := filepath.Abs(own("random_walk.yaml"))
	if err != nil {
		return err
	}
	b.repeats = 1
	for _, row := range [][2]string{
		{"20,000 neurons, 40 million synapses", network(16000, 1)}, {"the same, 8 trials", network(16000, 8)},
		{"63,250 neurons, 400 million synapses", network(50600, 1)},
		{"random walk, 100,000 trials a point", fmt.Sprintf("extends: %q\ntrials: 100000", walk)},
		{"10,000 sweep points", points(10_000)}, {"100,000 sweep points", points(100_000)},
	} {
		if err := os.WriteFile(b.path("scale.yaml"), []byte(row[1]), 0o600); err != nil {
			return err
		}
		t := b.linger(b.path("scale.yaml"), "--no-figure")
		if t.err != nil {
			return t.err
		}
		fmt.Printf("| %s | %.2f | %.2f | %.0f |\n", row[0], t.wiring, t.total, t.megabytes)
	}
	return nil
}
