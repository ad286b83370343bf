package slurm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"linger/runner/internal/execute"
)

func with(t *testing.T, name string, test func(s *standIn)) {
	t.Run(name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(newStandIn(t)) }) })
}

func (s *standIn) fillOne(sbatch ...string) error {
	return s.fill(s.Context(), 1, execute.Verified, sbatch...)
}

// waitFor has all tasks wait for a reason, up to some age.
func (s *standIn) waitFor(reason string, until time.Duration) {
	s.reason = func(_ *fakeTask, age time.Duration) string {
		if age < until {
			return reason
		}
		return ""
	}
}

func TestAnotherCluster(t *testing.T) {
	for _, options := range [][]string{{"--clusters=far"}, {"-M", "near,far"}, {"--clusters=all"}, nil} {
		with(t, "is watched with "+strings.Join(options, " "), func(s *standIn) {
			s.cluster = "far"
			s.finishes(s.fillOne(options...), 1)
			s.submitted(6)
		})
	}
	with(t, "has its tasks cancelled", func(s *standIn) {
		s.cluster = "far"
		ctx, stop := context.WithTimeout(s.Context(), taskTime/2)
		defer stop()
		s.fails(s.fill(ctx, 1, execute.Verified), "deadline")
	})
	with(t, "is remembered for the command that picks up", func(s *standIn) {
		s.cluster = "far"
		s.waitFor("Priority", time.Hour)
		down := true
		s.trouble = func(program string, _ int) (error, error) {
			if down && program == "squeue" {
				return errors.New("Unable to contact slurm controller"), nil
			}
			return nil, nil
		}
		if err := s.fillOne(); !errors.Is(err, errSilent) {
			s.Fatalf("got %v", err)
		}
		down = false
		s.finishes(s.fillOne(), 1)
		s.submitted(6)
	})
}

func TestWaitingTasks(t *testing.T) {
	for _, reason := range []string{
		"QOSMaxWallDurationPerJobLimit", "QOSMaxMemoryPerJob", "AssocMaxCpuPerJobLimit", "QOSMaxCpuPerNode", "InvalidAccount",
		"PartitionTimeLimit", "PartitionNodeLimit",
	} {
		with(t, "give up for a lasting "+reason, func(s *standIn) {
			s.waitFor(reason, 24*time.Hour)
			s.fails(s.fillOne(), "never start: Slurm gives the reason "+reason)
		})
	}
	for reason, lasts := range map[string]time.Duration{
		"QOSMaxJobsPerUserLimit": 5 * time.Hour, "AssocGrpCpuLimit": 5 * time.Hour, "JobHeldUser": 5 * time.Hour,
		"PartitionNodeLimit": 20 * time.Minute, "PartitionConfig": 10 * time.Second,
	} {
		with(t, "outlast a passing "+reason, func(s *standIn) {
			s.waitFor(reason, lasts)
			s.finishes(s.fill(s.Context(), 3, execute.Verified), 1)
			s.noted(reason, 1)
		})
	}
	with(t, "may start in another partition", func(s *standIn) {
		s.partitions = "short,long"
		s.waitFor("PartitionTimeLimit", 20*time.Minute)
		s.finishes(s.fillOne(), 1)
	})
	with(t, "are not given up while one has hope", func(s *standIn) {
		s.reason = func(t *fakeTask, age time.Duration) string {
			switch {
			case age > time.Hour:
				return ""
			case t.number == 3:
				return "Priority"
			}
			return "PartitionTimeLimit"
		}
		s.finishes(s.fillOne(), 1)
		s.noted("Priority", 0)
	})
	with(t, "are tried again if a fault holds them", func(s *standIn) {
		s.reason = func(t *fakeTask, _ time.Duration) string {
			return map[int]string{1: "launch failed requeued held", 2: "JobHoldMaxRequeue"}[t.serial]
		}
		s.finishes(s.fillOne(), 1)
		s.noted("cancelled and tried again", 2)
	})
}

func TestRefusals(t *testing.T) {
	timeout := errors.New("sbatch: error: Batch job submission failed: Socket timed out on send/recv operation")
	with(t, "a limit on submitted tasks is waited out", func(s *standIn) {
		s.submitLimit = 4
		s.finishes(s.fill(s.Context(), 5, execute.Verified), 1)
		s.submitted(30)
		s.noted("as there is room", 1)
		if s.calls["sbatch"] > 4*len(s.tasks) {
			s.Errorf("sbatch was called %d times", s.calls["sbatch"])
		}
	})
	for name, c := range map[string]struct{ before, after error }{"before": {timeout, nil}, "after": {nil, timeout}} {
		with(t, "a time-out "+name+" the array is queued leaves one copy", func(s *standIn) {
			s.trouble = func(program string, call int) (error, error) {
				if program == "sbatch" && call == 1 {
					return c.before, c.after
				}
				return nil, nil
			}
			s.finishes(s.fill(s.Context(), 2, execute.Verified), 1)
			s.submitted(12)
		})
	}
	with(t, "a restarting controller is waited for", func(s *standIn) {
		back := time.Now().Add(5 * time.Minute)
		s.trouble = func(string, int) (error, error) {
			if time.Now().Before(back) {
				return errors.New("Unable to contact slurm controller (connect failure)"), nil
			}
			return nil, nil
		}
		s.finishes(s.fillOne(), 1)
	})
	for message, calls := range map[string]int{
		"sbatch: error: QOSMaxWallDurationPerJobLimit\n" + policyMessage: 1, "Invalid partition name specified": 1,
		policyMessage: 40, timeout.Error(): 60,
	} {
		with(t, "a lasting one ends the run", func(s *standIn) {
			s.trouble = func(program string, _ int) (error, error) {
				if program == "sbatch" {
					return errors.New(message), nil
				}
				return nil, nil
			}
			s.fails(s.fillOne(), message)
			if s.calls["sbatch"] > calls {
				s.Errorf("sbatch was called %d times", s.calls["sbatch"])
			}
		})
	}
}

func TestArrays(t *testing.T) {
	with(t, "keep to max_array_tasks, and to a throttle in turn", func(s *standIn) {
		s.config = "MaxArraySize            = 1001\nSchedulerParameters     = defer,max_array_tasks=4"
		s.finishes(s.fillOne("--array=%2"), 1)
		if !slices.Equal(s.arrays, []string{"0-3%2", "0-1%2"}) || s.tasks[4].submitted.Sub(s.tasks[0].submitted) < taskTime {
			s.Errorf("the arrays are %v", s.arrays)
		}
	})
	with(t, "of all runs share one poller", func(s *standIn) {
		s.waitFor("Resources", 10*time.Minute)
		s.finishes(s.fill(s.Context(), 34, execute.Verified), 1)
		if s.calls["squeue"] > 45 || s.calls["scontrol"] != 1 {
			s.Errorf("ten minutes took the calls %v", s.calls)
		}
	})
}

func TestEndedTasks(t *testing.T) {
	with(t, "whose files are late are not submitted again", func(s *standIn) {
		s.lag = time.Minute
		s.finishes(s.fillOne(), 1)
		s.submitted(6)
	})
	with(t, "whose error is late have it told", func(s *standIn) {
		s.lag = time.Minute
		s.fate = func(*fakeTask) outcome { return failed }
		s.fails(s.fillOne(), "task 0: its own words")
		s.submitted(6)
	})
	for _, how := range []outcome{stopped, ""} {
		with(t, "that finish nothing end the run", func(s *standIn) {
			s.fate = func(*fakeTask) outcome { return how }
			s.fails(s.fillOne(), "more time or memory")
			s.submitted(maxIdleRounds * 6)
		})
	}
	with(t, "that were forced and lost do not leave old trials", func(s *standIn) {
		s.finishes(s.fillOne(), 1)
		s.fate = func(t *fakeTask) outcome {
			if t.serial == 8 {
				return ""
			}
			return done
		}
		s.finishes(s.fill(s.Context(), 1, execute.Nothing), 2)
	})
}

func TestATaskTakesWhatSlurmGives(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, orderFile), []byte(`{"Shares": [[]]}`), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("SLURM_CPUS_PER_TASK", "2")
	t.Setenv("SLURM_CPUS_ON_NODE", "48")
	t.Setenv("SLURM_MEM_PER_NODE", "")
	t.Setenv("SLURM_MEM_PER_CPU", "100")
	if task, err := readTask(folder, 0); err != nil || task.Cores != 48 || task.Memory != 4800<<20 {
		t.Errorf("got %+v, %v", task, err)
	}
}

func TestAFileThatCannotBeWrittenGetsNoName(t *testing.T) {
	root, err := os.OpenRoot(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer root.Close()
	err = writeWhole(root, "0.failed", 0o666, iotest.ErrReader(errors.New("the disk is full")))
	if left, _ := os.ReadDir(root.Name()); err == nil || len(left) > 0 {
		t.Errorf("got %v, and the files %v", err, left)
	}
}
