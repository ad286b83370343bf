//go:build linux

package slurm_test

import (
	"bufio"
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"linger/experiments"
	"linger/internal/needs"
	"linger/models"
	"linger/runner/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"linger": func() { os.Exit(cli.Main(models.Registry(), experiments.Files())) }})
}

const walk = `
model: polk2012/linear
sweep: {c: [0, 0.5]}
trials: 3000
duration: 0.1 s
record:
  rates: {values: [r_A, r_B], every: 20 ms}
`

// A cluster is a real Slurm of the test's own, whose arrays hold at most three tasks.
type cluster struct {
	*testing.T
	config, dir string
}

func (c cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

func freePorts(c cluster) string {
	for {
		first, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
		c.must(err)
		address, err := net.ResolveTCPAddr("tcp", first.Addr().String())
		c.must(err)
		address.Port++
		second, err := net.ListenTCP("tcp", address)
		if c.must(first.Close()); err == nil {
			c.must(second.Close())
			return fmt.Sprint(address.Port - 1)
		}
	}
}

func startCluster(t *testing.T) cluster {
	needs.Program(t, "sbatch")
	needs.Program(t, "/usr/sbin/slurmctld")
	needs.Program(t, "/usr/sbin/munged")
	c := cluster{T: t}
	folder, err := os.MkdirTemp("/tmp", "slurm") // short, and under no private folder
	c.must(err)
	c.must(os.Chmod(folder, 0o755))
	script := exec.Command("../../../.ci/slurm", folder, freePorts(c))
	script.Stderr = os.Stderr
	input, err := script.StdinPipe()
	c.must(err)
	output, err := script.StdoutPipe()
	c.must(err)
	c.must(script.Start())
	t.Cleanup(func() { _, _, _ = input.Close(), script.Wait(), os.RemoveAll(folder) })
	if line, err := bufio.NewReader(output).ReadString('\n'); line != "ready\n" {
		t.Fatalf("the cluster did not start: %v", err)
	}
	c.config = filepath.Join(folder, "slurm.conf")
	return c
}

func (c cluster) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Dir, command.Env = c.dir, append(os.Environ(), "SLURM_CONF="+c.config)
	return command
}

func (c cluster) output(status int, name string, args ...string) string {
	c.Helper()
	command := c.command(name, args...)
	out, err := command.CombinedOutput()
	if command.ProcessState.ExitCode() != status {
		c.Fatalf("%s: %v, want exit status %d\n%s", command, err, status, out)
	}
	return string(out)
}

// await returns the ids of the tasks in some states, once there are any, or none.
func (c cluster) await(states string, some bool) []string {
	c.Helper()
	for start := time.Now(); time.Since(start) < 2*time.Minute; time.Sleep(50 * time.Millisecond) {
		if ids := strings.Fields(c.output(0, "squeue", "--noheader", "--array", "--format=%i", "--states="+states)); len(ids) > 0 == some {
			return ids
		}
	}
	c.Fatalf("the queue never changed in the states %s", states)
	return nil
}

func (c cluster) write(name, text string) {
	c.must(os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o666))
}

// start begins a run whose tasks are held in the queue, and waits until all four are there.
func (c cluster) start() (*exec.Cmd, *bytes.Buffer) {
	var said bytes.Buffer
	run := c.command("linger", "run", "e.yaml", "--no-figure", "--executor", "slurm", "--tasks", "4", "--sbatch=--hold")
	run.Stderr = &said
	c.must(run.Start())
	c.Cleanup(func() { _ = run.Process.Kill() })
	for len(c.await("PD", true)) < 4 {
	}
	return run, &said
}

func (c cluster) release() {
	c.output(0, "scontrol", "release", strings.Join(c.await("PD", true), ","))
}

func (c cluster) sameAsLocal(tables ...string) {
	c.output(0, "linger", "run", "e.yaml", "--no-figure", "--out", "local")
	for _, name := range tables {
		c.output(0, "cmp", "results/e/"+name+".parquet", "local/e/"+name+".parquet")
	}
}

func (c cluster) says(said string, words ...string) {
	c.Helper()
	for _, w := range words {
		if !strings.Contains(said, w) {
			c.Errorf("the message lacks %q:\n%s", w, said)
		}
	}
}

const chained = `
model: polk2012/linear
duration: 0.2 s
trials: 50
tables: {levels: {file: levels.csv}}
runs:
  first: {sweep: {row: {rows: levels}}, record: {a: {values: [r_A], at: [end]}}}
  second: {initial: {r_A: mean(a.r_A)}, record: {b: {values: [r_A]}}}
`

func TestSlurm(t *testing.T) {
	c := startCluster(t)
	for name, test := range map[string]func(c cluster){
		"a cancelled task is retried, and an edit changes nothing": func(c cluster) {
			run, said := c.start()
			c.write("e.yaml", "model: broken")
			c.output(0, "scancel", c.await("PD", true)[1])
			c.release()
			for len(c.await("PD", true)) < 4 { // the retry
			}
			c.release()
			c.must(run.Wait())
			c.says(said.String(), "6,000 trials in 4 tasks", "1,500 trials in 4 tasks")
			c.write("e.yaml", walk)
			c.sameAsLocal("rates")
		},
		"a new command picks up the tasks of a killed one": func(c cluster) {
			run, _ := c.start()
			_, _ = run.Process.Kill(), run.Wait()
			c.release()
			if said := c.output(0, "linger", "run", "e.yaml", "--executor", "slurm"); strings.Contains(said, "submitted") {
				c.Errorf("it submitted again:\n%s", said)
			}
			c.sameAsLocal("rates")
		},
		"Ctrl-C cancels": func(c cluster) {
			run, said := c.start()
			c.must(run.Process.Signal(os.Interrupt))
			_ = run.Wait()
			c.says(said.String(), "interrupted")
			c.await("PD,R", false)
		},
		"a run may read data and an earlier run": func(c cluster) {
			c.write("e.yaml", chained)
			c.write("levels.csv", "c\n0\n0.5\n")
			c.output(0, "linger", "run", "e.yaml", "--executor", "slurm")
			c.sameAsLocal("a", "b")
		},
		"errors are reported": func(c cluster) {
			c.says(c.output(1, "linger", "run", "e.yaml", "--executor", "slurm", "--sbatch=--time=1h"), "--time")
			c.says(c.output(1, "linger", "run", "e.yaml", "--executor", "slurm", "--sbatch=-c64"), "never start")
			c.write("e.yaml", "model: {state: {x: 1}, equations: dx/dt = x^2/ms, dt: 1 ms}\nduration: 1 s")
			c.says(c.output(1, "linger", "run", "e.yaml", "--executor", "slurm"), "task 0", "x is NaN or infinite")
			c.await("PD,R", false)
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := cluster{t, c.config, filepath.Join(t.TempDir(), "a $(folder) of 'mine'")}
			c.must(os.Mkdir(c.dir, 0o777))
			c.write("e.yaml", walk)
			test(c)
		})
	}
}
