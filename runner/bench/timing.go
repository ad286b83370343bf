package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"linger/outputs"
)

// A timing is in seconds.
type timing struct {
	total, loop, wiring float64
	megabytes           float64
	err                 error
}

// timed runs a program, and returns its standard output.
func timed(name string, args ...string) (timing, []byte, error) {
	var complaints bytes.Buffer
	command := exec.Command(name, args...)
	command.Stderr = &complaints
	start := time.Now()
	out, err := command.Output()
	if err != nil {
		return timing{}, nil, fmt.Errorf("%s: %w\n%s%s", command, err, out, &complaints)
	}
	return timing{total: time.Since(start).Seconds(), megabytes: peakMegabytes(command.ProcessState)}, out, nil
}

// pinned is timed on one core, where the system has taskset.
func (b *bench) pinned(name string, args ...string) (timing, []byte, error) {
	if _, err := exec.LookPath("taskset"); err != nil {
		return timed(name, args...)
	}
	return timed("taskset", append([]string{"--cpu-list", strconv.Itoa(b.core), name}, args...)...)
}

// best takes the least of each figure over some runs.
func best(repeats int, run func() (timing, error)) timing {
	least := timing{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1), nil}
	for range repeats {
		t, err := run()
		if err != nil {
			return timing{err: err}
		}
		least = timing{min(least.total, t.total), min(least.loop, t.loop), min(least.wiring, t.wiring), min(least.megabytes, t.megabytes), nil}
	}
	return least
}

func (b *bench) program(repeats int, name string) timing {
	return best(repeats, func() (timing, error) {
		t, _, err := b.pinned(name)
		return t, err
	})
}

func (b *bench) results() string { return b.path("results" + strconv.Itoa(b.core)) }

// linger runs a file into an empty folder, with an empty cache.
func (b *bench) linger(file string, flags ...string) timing {
	return best(b.repeats, func() (timing, error) {
		out := b.results()
		if err := os.RemoveAll(out); err != nil {
			return timing{}, err
		}
		run := timed
		if slices.Contains(flags, "1") { // one worker
			run = b.pinned
		}
		t, _, err := run(b.path("linger"), append([]string{"run", file, "--out", out}, flags...)...)
		if err != nil {
			return t, err
		}
		folder := file // a built-in keeps its name
		if name, isFile := strings.CutSuffix(filepath.Base(file), ".yaml"); isFile {
			folder = name
		}
		m, err := outputs.ReadManifest(filepath.Join(out, folder))
		if err == nil {
			t.loop = m.Runs[0].SimulateSeconds
			t.wiring = m.Runs[0].PrepareSeconds
		}
		return t, err
	})
}

// peer runs a program whose last line of output is JSON.
func (b *bench) peer(repeats int, name string, args ...string) timing {
	return best(repeats, func() (timing, error) {
		t, out, err := b.pinned(name, args...)
		if err != nil {
			return timing{}, err
		}
		var result struct {
			Loop   float64 `json:"loop_s"`
			Total  float64 `json:"total_s"`
			Wiring float64 `json:"wiring_s"`
		}
		out = bytes.TrimSpace(out)
		err = json.Unmarshal(out[bytes.LastIndexByte(out, '\n')+1:], &result)
		return timing{total: result.Total, loop: result.Loop, wiring: result.Wiring, megabytes: t.megabytes}, err
	})
}
