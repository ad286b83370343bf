package cli_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

const walk = `
model: polk2012/linear
sweep: {c: [0, 0.5]}
trials: 3000
duration: 1 s
record:
  rates: {values: [r_A, r_B], every: 20 ms}
`

func TestKilledRunResumesToTheSameBytes(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "walk.yaml"), []byte(walk), 0o666); err != nil {
		t.Fatal(err)
	}
	command := func(out string) *exec.Cmd {
		c := exec.Command("linger", "run", "walk.yaml", "--no-figure", "--out", out)
		c.Dir = dir
		return c
	}
	finish := func(out string) []byte {
		if text, err := command(out).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, text)
		}
		content, err := os.ReadFile(filepath.Join(dir, out, "walk", "rates.parquet"))
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	started := time.Now()
	want := finish("whole")
	whole := time.Since(started)
	random := rand.New(rand.NewPCG(1, 2))
	hasBegunTrials := func() bool {
		chunks, _ := filepath.Glob(filepath.Join(dir, "killed", ".cache", "*", "*.*"))
		return len(chunks) > 0
	}
	midRun := 0
	for k := range 20 {
		c := command("killed")
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		if k > 0 {
			time.Sleep(time.Duration(random.Float64() * float64(whole) / 3))
		}
		for launched := time.Now(); !hasBegunTrials() && time.Since(launched) < time.Minute; {
			time.Sleep(time.Millisecond)
		}
		_ = c.Process.Kill() // it may have ended already
		killed := c.Wait() != nil
		got, err := os.ReadFile(filepath.Join(dir, "killed", "walk", "rates.parquet"))
		if err == nil && !bytes.Equal(got, want) {
			t.Fatal("a killed run left a table that is not the whole")
		}
		if killed && hasBegunTrials() && err != nil {
			midRun++
		}
	}
	if midRun == 0 {
		t.Error("no kill landed between the first trial and the results")
	}
	if !bytes.Equal(finish("killed"), want) {
		t.Error("the resumed run has other bytes")
	}
}

const oneLongTrial = `
extends: examples/stdp
sweep: {r_in: [40 Hz]}
record: {output: {every: 1 s, start: 1 s}, fired: {spikes: inputs, units: {to: 49}}}
checks: []
`

// No command lives for more than a few legs, so the trial ends only if each goes on where another was killed.
func TestALongTrialSurvivesKills(t *testing.T) {
	dir := t.TempDir()
	text := oneLongTrial + "duration: 40 s"
	if racing { // which makes it thirty times slower
		text = oneLongTrial + "duration: 6 s"
	}
	if err := os.WriteFile(filepath.Join(dir, "e.yaml"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	command := func(out string) *exec.Cmd {
		c := exec.Command("linger", "run", "e.yaml", "--no-figure", "--out", out)
		c.Dir = dir
		return c
	}
	if text, err := command("whole").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	chunks := func() int {
		files, _ := filepath.Glob(filepath.Join(dir, "killed", ".cache", "*", "*.chunk"))
		return len(files)
	}
	kills := 0
	for ; kills < 500; kills++ {
		c := command("killed")
		c.Env = append(os.Environ(), "LEG_TIME=10ms")
		enough := chunks() + 5
		if err := c.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error, 1)
		go func() { ended <- c.Wait() }()
		for len(ended) == 0 && chunks() < enough {
			time.Sleep(time.Millisecond)
		}
		_ = c.Process.Kill() // it may have ended already
		if <-ended == nil {
			break
		}
	}
	if kills == 0 {
		t.Error("no kill landed")
	}
	for _, name := range []string{"weights", "output", "fired"} {
		want, _ := os.ReadFile(filepath.Join(dir, "whole", "e", name+".parquet"))
		got, err := os.ReadFile(filepath.Join(dir, "killed", "e", name+".parquet"))
		if err != nil || !bytes.Equal(got, want) {
			t.Errorf("after %d kills, table %s has other bytes (%v)", kills, name, err)
		}
	}
}
