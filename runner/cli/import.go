package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"linger/internal/diag"
	"linger/runner"
	"linger/runner/internal/xpp"
)

func (p *program) importCommand() *cobra.Command {
	var timeUnit string
	command := &cobra.Command{
		Use: "import FILE.ode", Short: "Print an experiment for an XPPAUT model",
		Long: "The experiment's table trace has XPPAUT's output: the same times, and the same columns in the same order.\n" +
			"What cannot be translated is refused, with its line.",
		Example: "  linger import lecar.ode > lecar.yaml\n  linger import slow.ode --time-unit \"1 s\"", Args: cobra.ExactArgs(1),
		Run: p.action(func(ctx context.Context, arguments []string) error {
			content, err := os.ReadFile(arguments[0])
			if err != nil {
				return diag.Errorf(diag.Pos{}, "cannot import: %v", err)
			}
			translation, err := xpp.Translate(&diag.File{Name: arguments[0], Text: string(content)}, timeUnit)
			if err != nil {
				return err
			}
			text, err := p.try(ctx, translation)
			if err != nil {
				return err
			}
			_, err = io.WriteString(p.screen.out, text)
			return err
		}),
	}
	command.Flags().StringVar(&timeUnit, "time-unit", "1 ms", "the `time` that 1 stands for in the model")
	return command
}

// mostTrialWork keeps the trial run of an import to a few seconds.
const mostTrialWork = 1e8

// try validates a translation, and runs it unless that takes long. It returns the first of its texts that runs.
func (p *program) try(ctx context.Context, translation *xpp.Translation) (text string, err error) {
	folder, err := os.MkdirTemp("", "linger-import")
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	options := runner.Options{Models: p.options.Models, Out: folder, NoFigure: true}
	var failure error
	for k, candidate := range append([]xpp.Candidate{translation.Candidate}, translation.Fallbacks...) {
		options.Input = []byte(candidate.Text)
		err := runner.Validate(ctx, options, "-")
		switch {
		case err != nil && k == 0:
			return "", translation.Blame(err)
		case err != nil:
			continue
		case candidate.Work > mostTrialWork:
			return candidate.Text, nil
		}
		results, err := runner.Run(ctx, options, "-")
		if err := cmp.Or(context.Cause(ctx), err); err != nil {
			return "", err
		}
		if results[0].Err == nil {
			return candidate.Text, nil
		}
		failure = cmp.Or(failure, results[0].Err)
	}
	p.screen.message("note: the experiment fails as it stands: %v", failure)
	return translation.Text, nil
}
