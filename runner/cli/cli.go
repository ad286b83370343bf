// Package cli is the command line of linger.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"linger/registry"
	"linger/runner"
	"linger/schema"
)

// Exit statuses.
const (
	statusDone     = 0
	statusFailed   = 1
	statusBadInput = 2
	statusNotHeld  = 3
)

// A program is one call of the command line.
type program struct {
	options runner.Options
	screen  *screen
	status  int
	answer  *answer // under --json
}

// Main runs the command line of a program with these models and built-in
// experiments, which may be nil. It returns the exit status: 0 done, 1 a run
// failed, 2 bad input or usage, 3 a check does not hold.
func Main(models *registry.Registry, experiments fs.FS) int {
	p := &program{options: runner.Options{Models: models, Experiments: experiments}, screen: newScreen(os.Stdout, os.Stderr)}
	p.options.Note = p.note
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // so that a second Ctrl-C kills
	root := &cobra.Command{
		Use:   "linger",
		Short: "Run experiments on neural circuits, each declared in a YAML file",
		Long: "linger runs an experiment's trials on all cores, and writes tables, a figure and a verdict on each claim.\n\n" +
			"Exit status: 0 done, 1 the run failed, 2 bad input or usage, 3 a check does not hold.",
		Example:       "  linger list\n  linger run lim2013/fig2\n  linger show lim2013/fig2 > mine.yaml",
		SilenceErrors: true, SilenceUsage: true,
	}
	root.AddCommand(p.runCommand(), p.reportCommand(), p.listCommand(), p.showCommand(), p.importCommand(), p.validateCommand(), p.schemaCommand(), p.cleanCommand(), p.versionCommand(), p.taskCommand(), p.describeCommand())
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.Example = "  source <(linger completion bash)"
	}
	if command, err := root.ExecuteContextC(ctx); err != nil {
		p.screen.message("%v\n  hint: see %s --help", err, command.CommandPath())
		return statusBadInput
	}
	return p.status
}

// action adapts the body of a command. Only cobra's own errors are those of usage.
func (p *program) action(body func(ctx context.Context, arguments []string) error) func(*cobra.Command, []string) {
	return func(command *cobra.Command, arguments []string) {
		if err := body(command.Context(), arguments); err != nil {
			p.report("", err)
		}
		if p.answer != nil {
			p.finishAnswer()
		}
	}
}

func (p *program) note(text string) {
	if p.answer != nil {
		p.answer.note(text)
		return
	}
	p.screen.message("note: %s", text)
}

// readInput reads standard input if an experiment is named "-".
func (p *program) readInput(arguments []string) (err error) {
	const limit = 16 << 20 // beyond that of a file, which is what refuses it
	if slices.Contains(arguments, "-") {
		p.options.Input, err = io.ReadAll(io.LimitReader(os.Stdin, limit))
	}
	return err
}

// report shows an error, of an experiment if it has a name.
func (p *program) report(name string, err error) {
	if p.answer != nil {
		p.answer.fault(name, err)
	}
	status := statusFailed
	if runner.BadInput(err) {
		status = statusBadInput
	} else if name != "" {
		err = fmt.Errorf("%s: %w", name, err)
	}
	p.screen.message("%v", err)
	p.worsen(status)
}

// worsen sets the exit status, unless a graver one is set.
func (p *program) worsen(status int) {
	rank := []int{statusDone, statusNotHeld, statusFailed, statusBadInput}
	if slices.Index(rank, status) > slices.Index(rank, p.status) {
		p.status = status
	}
}

var errInterrupted = errors.New("interrupted; the same command goes on from the trials that are finished")

func (p *program) modelNames() []string {
	return append(schema.Names(p.options.Models.Files()), p.options.Models.GoModels()...)
}

// completeExperiments offers the built-in names. Where none fits, the shell offers files.
func (p *program) completeExperiments(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	names := schema.Names(p.options.Experiments)
	for _, name := range names {
		names = append(names, path.Dir(name))
	}
	slices.Sort(names)
	return slices.Compact(names), cobra.ShellCompDirectiveDefault
}
