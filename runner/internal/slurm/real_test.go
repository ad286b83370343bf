//go:build linux

package slurm_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"linger/experiments"
	"linger/internal/needs"
	"linger/models"
	"linger/runner/cli"
	"linger/runner/internal/execute"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"linger": func() {
		if leg, err := time.ParseDuration(os.Getenv("LEG_TIME")); err == nil {
			execute.LegTime = leg
		}
		os.Exit(cli.Main(models.Registry(), experiments.Files()))
	}})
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
	config, dir, path string
}

func (c cluster) must(err error) {
	c.Helper()
	if err != nil {
		c.Fatal(err)
	}
}

// freePorts returns the first of two, below those that the system gives to the other clusters' connections.
func freePorts() string {
	isFree := func(port int) bool {
		listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
		return err == nil && listener.Close() == nil
	}
	for {
		if port := 10_000 + 2*rand.IntN(10_000); isFree(port) && isFree(port+1) {
			return fmt.Sprint(port)
		}
	}
}

// startCluster takes further lines of slurm.conf. Its test runs beside the others, which mostly wait.
func startCluster(t *testing.T, settings ...string) cluster {
	t.Parallel()
	needs.Program(t, "sbatch")
	needs.Program(t, "/usr/sbin/slurmctld")
	needs.Program(t, "/usr/sbin/munged")
	c := cluster{T: t, dir: filepath.Join(t.TempDir(), "a $(folder) of 'mine'"), path: os.Getenv("PATH")}
	c.must(os.Mkdir(c.dir, 0o777))
	c.write("e.yaml", walk)
	folder, err := os.MkdirTemp("/tmp", "slurm") // short, and under no private folder
	c.must(err)
	c.must(os.Chmod(folder, 0o755))
	script := exec.Command("../../../.ci/slurm", append([]string{folder, freePorts()}, settings...)...)
	script.Stderr = os.Stderr
	input, err := script.StdinPipe()
	c.must(err)
	output, err := script.StdoutPipe()
	c.must(err)
	c.must(script.Start())
	t.Cleanup(func() { _ = errors.Join(input.Close(), script.Wait(), os.RemoveAll(folder)) })
	if line, err := bufio.NewReader(output).ReadString('\n'); line != "ready\n" {
		t.Fatalf("the cluster did not start: %v", err)
	}
	c.config = filepath.Join(folder, "slurm.conf")
	return c
}

func (c cluster) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Dir = c.dir
	command.Env = append(os.Environ(), "SLURM_CONF="+c.config, "PATH="+c.path)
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

func (c cluster) eventually(what string, happened func() bool) {
	c.Helper()
	for start := time.Now(); !happened(); time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			c.Fatalf("gave up waiting for %s", what)
		}
	}
}

// await returns the ids of the tasks in some states, once there are so many.
func (c cluster) await(states string, count int) (ids []string) {
	c.Helper()
	c.eventually(fmt.Sprint(count, " tasks in ", states), func() bool {
		ids = strings.Fields(c.output(0, "squeue", "--noheader", "--array", "--format=%i", "--states="+states))
		return len(ids) == count
	})
	return ids
}

func (c cluster) write(name, text string) {
	c.must(os.WriteFile(filepath.Join(c.dir, name), []byte(text), 0o666))
}

// start begins a run, in a process group of its own as a shell would.
func (c cluster) start(args ...string) (*exec.Cmd, *bytes.Buffer) {
	var said bytes.Buffer
	run := c.command("linger", append([]string{"run", "e.yaml", "--no-figure", "--executor", "slurm"}, args...)...)
	run.Stderr = &said
	run.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	c.must(run.Start())
	c.Cleanup(func() { _ = run.Process.Kill() })
	return run, &said
}

// startHeld begins a run whose tasks are held in the queue, and waits until all four are there.
func (c cluster) startHeld() (*exec.Cmd, *bytes.Buffer) {
	run, said := c.start("--tasks=4", "--sbatch=--hold")
	c.await("PD", 4)
	return run, said
}

func (c cluster) release(count int) {
	c.output(0, "scontrol", "release", strings.Join(c.await("PD", count), ","))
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

func (c cluster) run(status int, args ...string) string {
	c.Helper()
	return c.output(status, "linger", append([]string{"run", "e.yaml", "--no-figure", "--executor", "slurm"}, args...)...)
}

// finish waits for a run that must succeed, and returns what it said.
func (c cluster) finish(run *exec.Cmd, said *bytes.Buffer) string {
	c.Helper()
	if err := run.Wait(); err != nil {
		c.Fatalf("%v\n%s", err, said)
	}
	return said.String()
}

// awaitText waits until a command prints some words.
func (c cluster) awaitText(words, name string, args ...string) {
	c.Helper()
	c.eventually(words, func() bool { return strings.Contains(c.output(0, name, args...), words) })
}

// wrap puts a script in front of one of Slurm's commands, which it then calls.
func (c *cluster) wrap(name, script string) {
	folder := c.TempDir()
	text := fmt.Sprintf("#!/bin/sh\n%s\nexec %s \"$@\"\n", script, needs.Program(c, name))
	c.must(os.WriteFile(filepath.Join(folder, name), []byte(text), 0o777))
	c.path = folder + ":" + c.path
}

func TestACancelledTaskIsRetriedAndAnEditChangesNothing(t *testing.T) {
	c := startCluster(t)
	run, said := c.startHeld()
	c.write("e.yaml", "model: broken")
	c.output(0, "scancel", c.await("PD", 4)[1])
	c.release(3)
	c.awaitText("JobHeldUser", "squeue", "--format=%r")
	c.release(4)
	c.says(c.finish(run, said), "6,000 trials in 4 tasks", "1,500 trials in 4 tasks")
	c.write("e.yaml", walk)
	c.sameAsLocal("rates")
}

func TestANewCommandPicksUpTheTasksOfAKilledOne(t *testing.T) {
	c := startCluster(t)
	run, _ := c.startHeld()
	c.must(run.Process.Kill())
	_ = run.Wait()
	c.release(4)
	if said := c.run(0); strings.Contains(said, "submitted") {
		c.Errorf("it submitted again:\n%s", said)
	}
	c.sameAsLocal("rates")
}

func TestCtrlCCancels(t *testing.T) {
	c := startCluster(t)
	run, said := c.startHeld()
	c.must(run.Process.Signal(os.Interrupt))
	_ = run.Wait()
	c.says(said.String(), "interrupted")
	c.await("PD,R", 0)
}

// A terminal signals the whole process group, here while sbatch is at work.
func TestCtrlCLetsSbatchFinish(t *testing.T) {
	c := startCluster(t)
	c.wrap("sbatch", "kill -INT -$PPID; touch survived")
	run, said := c.start("--sbatch=--hold")
	_ = run.Wait()
	c.says(said.String(), "interrupted")
	c.output(0, "ls", "survived")
	c.says(c.output(0, "squeue", "--states=all", "--format=%T"), "CANCELLED")
	c.await("PD,R", 0)
}

const continued = `
model: polk2012/linear
duration: 0.1 s
sweep: {c: [0, 0.5]}
runs:
  first: {trials: 30, record: {a: {values: [r_A], at: [end]}}}
  second: {continue: first, trials: 50, record: {b: {values: [r_A], every: 20 ms}}}
checks: [{claim: The clock goes on, value: min(b.t), near: 0.1 s, within: 0 s}]
`

func TestTasksContinueTheStatesOfOthers(t *testing.T) {
	c := startCluster(t)
	c.write("e.yaml", continued)
	c.says(c.run(0, "--tasks=3", "--refine"), "60 trials in 3 tasks", "100 trials in 3 tasks", "320 trials computed")
	c.sameAsLocal("a", "b")
}

// Its time goes into kernels, which the race detector does not slow down.
const lengthy = `
model:
  populations: {E: {size: 20000, state: {x: 0}, noise: [xi], equations: dx/dt = -tanh(x)/s + xi/sqrt(s)}}
  method: euler
  dt: 1 ms
duration: 80 s
record: {spread: {values: [std(E.x)], every: 100 ms}}
`

// Four arrays in a row finish no trial, which would end the run if their checkpoints did not count.
func TestTasksThatAreCutShortStillGetThere(t *testing.T) {
	c := startCluster(t)
	c.write("e.yaml", lengthy)
	chunks := func() int {
		files, _ := filepath.Glob(filepath.Join(c.dir, "results", ".cache", "*", "*.chunk"))
		return len(files)
	}
	run, said := c.start("--sbatch=--export=ALL,LEG_TIME=20ms")
	for range 4 {
		task := c.await("R", 1)[0]
		enough := chunks() + 3
		c.eventually("a checkpoint", func() bool { return chunks() >= enough })
		c.output(0, "scancel", task)
		c.eventually("the task's end", func() bool { return !strings.Contains(c.output(0, "squeue", "--array", "--format=%i"), task) })
	}
	c.finish(run, said)
	c.sameAsLocal("spread")
}

const searching = `
model: polk2012/linear
duration: 0.1 s
trials: 20
sweep: {c: [0, 0.2, 0.5]}
runs:
  first:
    record: {a: {values: [r_A], at: [end]}}
    search: {tuned: {vary: {sigma: [0.01*sigma, 50*sigma]}, solve: std(a.r_A) == 1 Hz}}
  second: {continue: first, record: {b: {values: [r_A], at: [end]}}}
`

func TestATaskSearchesAtWholePoints(t *testing.T) {
	c := startCluster(t)
	c.write("e.yaml", searching)
	c.says(c.run(0, "--tasks=2"), "3 points in 2 tasks", "60 trials in 2 tasks")
	c.sameAsLocal("tuned", "a", "b")
}

func TestARunMayReadDataAndAnEarlierRun(t *testing.T) {
	c := startCluster(t)
	c.write("e.yaml", chained)
	c.write("levels.csv", "c\n0\n0.5\n")
	c.run(0)
	c.sameAsLocal("a", "b")
}

func TestForceComputesSharedTrialsOnce(t *testing.T) {
	c := startCluster(t)
	c.write("twin.yaml", walk+"title: The same trials")
	for range 2 { // with an empty cache and a full one
		said := c.run(0, "twin.yaml", "--force")
		c.says(said, "6,000 trials computed in", ": 0 trials computed and 6,000 from the cache")
		if strings.Count(said, "submitted") != 1 {
			c.Errorf("it should submit once:\n%s", said)
		}
	}
}

func TestErrorsAreReported(t *testing.T) {
	c := startCluster(t)
	c.says(c.run(1, "--sbatch=--time=1h"), "--time")
	c.write("e.yaml", "model: {state: {x: 1}, equations: dx/dt = x^2/ms, dt: 1 ms}\nduration: 1 s")
	c.says(c.run(1), "task 0", "x is NaN or infinite")
	c.await("PD,R", 0)
}

func TestATaskRefusesAnOrderThatIsNotItsExperiments(t *testing.T) {
	c := cluster{T: t, dir: t.TempDir(), path: os.Getenv("PATH")}
	c.write("experiment.yaml", walk)
	c.write("order.json", `{"Run": "absent", "Shares": [[]]}`)
	c.says(c.output(1, "linger", "task", ".", "0"), `has no run "absent"`)
	c.write("order.json", `{"Shares": [[{"Point": 7, "To": 1}]]}`)
	c.says(c.output(1, "linger", "task", ".", "0"), "other trials")
	c.says(c.output(1, "linger", "task", ".", "1"), "no task 1")
}

func TestAnImpossibleRequestEndsTheRun(t *testing.T) {
	c := startCluster(t)
	c.says(c.run(1, "--sbatch=-c64"), "tasks are waiting", "never start: Slurm gives the reason PartitionConfig")
	c.await("PD,R", 0)
}

func TestALimitThatIsLiftedDoesNotEndTheRun(t *testing.T) {
	c := startCluster(t, "PartitionName=short Nodes=one MaxTime=1")
	c.wrap("squeue", "[ -e seen ] && scontrol update PartitionName=short MaxTime=60\n"+
		needs.Program(t, "squeue")+" --format=%r | grep -q PartitionTimeLimit && touch seen")
	c.says(c.run(0, "--sbatch=--partition=short", "--sbatch=--time=30"), "Slurm gives the reason PartitionTimeLimit")
}

func TestATaskThatAFailedPrologHoldsIsRetried(t *testing.T) {
	folder := t.TempDir()
	prolog := filepath.Join(folder, "prolog")
	if err := os.WriteFile(prolog, []byte("#!/bin/sh\n! /bin/mkdir \"$0.failed\"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	c := startCluster(t, "Prolog="+prolog)
	run, said := c.start("--tasks=2", "--sbatch=-c2")
	c.awaitText("drain", "sinfo", "--format=%T")
	c.output(0, "scontrol", "update", "NodeName=one", "State=RESUME")
	c.says(c.finish(run, said), "cancelled and tried again")
	c.sameAsLocal("rates")
}

func TestArraysKeepToLimitsAndUseAWholeNode(t *testing.T) {
	c := startCluster(t, "SchedulerParameters=sched_interval=1,batch_sched_delay=0,max_array_tasks=2")
	logs := t.TempDir()
	run, said := c.start("--tasks=3", "--sbatch=--array=%1", "--sbatch=--exclusive", "--sbatch=--output="+logs+"/all")
	c.awaitText("ArrayTaskThrottle=1", "scontrol", "show", "job")
	c.finish(run, said)
	c.says(c.output(0, "cat", logs+"/all"), "task 0 has 2 workers", "task 2 has 2 workers")
	c.sameAsLocal("rates")
}

func TestManyRunsMakeDoWithFewOpenFiles(t *testing.T) {
	c := startCluster(t)
	text := "model: polk2012/linear\nduration: 1 ms\nruns:\n"
	for k := range 20 {
		text += fmt.Sprintf("  r%d: {record: {t%[1]d: {values: [r_A]}}}\n", k)
	}
	c.write("e.yaml", text)
	c.says(c.output(0, "sh", "-c", "ulimit -n 32 && linger run e.yaml --no-figure --executor slurm"), "20 trials computed")
}
