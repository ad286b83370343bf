//go:build !unix

package slurm

import "os/exec"

// leaveProcessGroup does nothing where Slurm does not run.
func leaveProcessGroup(*exec.Cmd) {}
