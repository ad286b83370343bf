package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"linger/internal/diag"
	"linger/internal/kernel"
	"linger/internal/sim"
	"linger/outputs"
	"linger/runner"
	"linger/runner/internal/human"
	"linger/schema"
)

// An item is a built-in experiment or model.
type item struct {
	Name   string `json:"name"`
	Title  string `json:"title"`
	Source string `json:"source"`
}

func (p *program) items(files fs.FS, names []string) []item {
	all := []item{}
	for _, name := range names {
		it := item{Name: name}
		if content, err := fs.ReadFile(files, name+".yaml"); err == nil {
			it.Title, it.Source = schema.Describe(content)
		} else if info, ok := p.options.Models.Info(name); ok {
			it.Title = info.Title
			it.Source = info.Source
		}
		all = append(all, it)
	}
	return all
}

func (p *program) listCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list", Short: "List the built-in experiments and models", Example: "  linger list\n  linger list --json", Args: cobra.NoArgs,
		Run: p.action(func(context.Context, []string) error {
			experiments := p.items(p.options.Experiments, schema.Names(p.options.Experiments))
			models := p.items(p.options.Models.Files(), p.modelNames())
			if asJSON {
				encoder := json.NewEncoder(p.screen.out)
				encoder.SetIndent("", "  ")
				return encoder.Encode(map[string][]item{"experiments": experiments, "models": models})
			}
			w := tabwriter.NewWriter(p.screen.out, 0, 0, 2, ' ', 0)
			for k, group := range [][]item{experiments, models} {
				fmt.Fprintln(w, []string{"Experiments", "\nModels"}[k])
				for _, it := range group {
					fmt.Fprintf(w, "  %s\t%s\n", it.Name, plain(it.Title))
				}
			}
			return w.Flush()
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "write JSON")
	return command
}

func (p *program) showCommand() *cobra.Command {
	names := func() []string { return append(schema.Names(p.options.Experiments), p.modelNames()...) }
	return &cobra.Command{
		Use: "show NAME", Short: "Print the YAML of a built-in experiment or model, ready to copy and edit",
		Example: "  linger show lim2013/fig2 > mine.yaml\n  linger show lim2013/rate", Args: cobra.ExactArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return names(), cobra.ShellCompDirectiveNoFileComp
		},
		Run: p.action(func(_ context.Context, arguments []string) error {
			name := arguments[0]
			if _, isGo := p.options.Models.Info(name); isGo {
				return diag.Errorf(diag.Pos{}, "%s is written in Go, so it has no YAML", name)
			} else if inside := slices.DeleteFunc(names(), func(n string) bool { return path.Dir(n) != name }); len(inside) > 0 {
				return diag.Errorf(diag.Pos{}, "%s holds several files, and show prints one", name).Hint("choose from %s", strings.Join(inside, ", "))
			} else if !slices.Contains(names(), name) {
				return diag.Errorf(diag.Pos{}, "there is no built-in experiment or model %s", name).Suggest(name, names())
			}
			content, err := schema.Show(name, schema.Options{Experiments: p.options.Experiments, Models: p.options.Models.Files(), GoModels: p.options.Models.GoModels()})
			if err == nil {
				_, err = p.screen.out.Write(content)
			}
			return err
		}),
	}
}

func (p *program) validateCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "validate FILE...", Short: "Report every mistake in experiment or model files, without running them",
		Example: "  linger validate mine.yaml", Args: cobra.MinimumNArgs(1), ValidArgsFunction: p.completeExperiments,
		Run: p.action(func(ctx context.Context, arguments []string) error {
			if err := p.readInput(arguments); err != nil {
				return err
			}
			for _, file := range arguments {
				if err := runner.Validate(ctx, p.options, file); err != nil {
					p.report(file, err)
				} else {
					p.screen.result("%s: no mistakes found", file)
				}
			}
			return nil
		}),
	}
	p.jsonFlag(command)
	return command
}

func (p *program) schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use: "schema", Short: "Print the JSON Schema of experiment and model files, for editors", Args: cobra.NoArgs,
		Example: "  linger schema > linger.schema.json\n  # then start a file with the line\n  # yaml-language-server: $schema=linger.schema.json",
		Run: p.action(func(context.Context, []string) error {
			content, err := schema.JSONSchema()
			if err == nil {
				_, err = fmt.Fprintf(p.screen.out, "%s\n", content)
			}
			return err
		}),
	}
}

func (p *program) reportCommand() *cobra.Command {
	var to string
	command := &cobra.Command{
		Use: "report [DIR]", Short: "Write the report of some results as one file, with its figures inside",
		Long:    "DIR is a folder of results, or that of one paper or experiment within it. It is results if absent.",
		Example: "  linger report --to results.html\n  linger report results/lim2013 --to lim.html", Args: cobra.MaximumNArgs(1),
		Run: p.action(func(_ context.Context, arguments []string) error {
			folder := "results"
			if len(arguments) > 0 {
				folder = arguments[0]
			}
			if to == "" {
				return diag.Errorf(diag.Pos{}, "--to needs the name of a file")
			}
			err := outputs.ExportReport(folder, to)
			if err == nil {
				p.screen.message("report: %s", to)
			}
			return err
		}),
	}
	command.Flags().StringVar(&to, "to", "report.html", "the `file` to write")
	return command
}

func (p *program) cleanCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "clean", Short: "Free the cache of finished trials; results stay", Example: "  linger clean\n  linger clean --out elsewhere", Args: cobra.NoArgs,
		Run: p.action(func(context.Context, []string) error {
			freed, err := runner.Clean(p.options)
			if err == nil {
				p.screen.result("freed %s", human.Bytes(float64(freed)))
			}
			return err
		}),
	}
	p.folderFlags(command)
	return command
}

func (p *program) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version, and the back ends that this machine has", Example: "  linger version", Args: cobra.NoArgs,
		Run: func(*cobra.Command, []string) {
			p.screen.result("linger %s (numerics %d, %s, %s/%s, back ends %v)", runner.Version(), sim.Numerics, runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.Available())
		},
	}
}
