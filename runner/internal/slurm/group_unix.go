//go:build unix

package slurm

import (
	"os/exec"
	"syscall"
)

// leaveProcessGroup shields a command from a terminal's Ctrl-C, which goes to the whole group.
func leaveProcessGroup(command *exec.Cmd) { command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
