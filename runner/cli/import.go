package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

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
			if err := p.validateText(ctx, translation.Text); err != nil {
				return translation.Blame(err)
			}
			_, err = io.WriteString(p.screen.out, translation.Text)
			return err
		}),
	}
	command.Flags().StringVar(&timeUnit, "time-unit", "1 ms", "the `time` that 1 stands for in the model")
	return command
}

func (p *program) validateText(ctx context.Context, text string) (err error) {
	folder, err := os.MkdirTemp("", "linger-import")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	file := filepath.Join(folder, "imported.yaml")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		return err
	}
	return runner.Validate(ctx, p.options, file)
}
