package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"linger/internal/diag"
	"linger/internal/verdict"
	"linger/outputs"
	"linger/runner"
	"linger/runner/internal/human"
	"linger/schema"
)

func (p *program) folderFlags(command *cobra.Command) {
	command.Flags().StringVar(&p.options.Out, "out", "results", "the `folder` of all results")
	command.Flags().StringVar(&p.options.Cache, "cache", "", "the `folder` of finished trials (default OUT/.cache)")
}

func (p *program) runCommand() *cobra.Command {
	var all, dryRun bool
	var trials, seed, executor, settings string
	var cluster runner.Slurm
	o := &p.options
	command := &cobra.Command{
		Use:   "run [NAME|FILE|DIR]...",
		Short: "Run experiments, and write their tables, figures and report",
		Long: "Run built-in experiments (lim2013/fig2, or lim2013 for the whole paper), YAML files, or folders of them.\n" +
			"Finished trials are kept, so a run that is repeated, interrupted or extended computes only what is missing.",
		Example: "  linger run lim2013/fig2\n  linger run mine.yaml --set tau=50ms --trials 1000\n" +
			"  linger run mine.yaml --set 'J=[100, 150]' --dry-run\n  linger run --all --quick\n" +
			"  linger run mine.yaml --executor slurm --tasks 50 --sbatch=--time=30",
		ValidArgsFunction: p.completeExperiments,
	}
	command.Run = p.action(func(ctx context.Context, arguments []string) error {
		if all {
			arguments = append(arguments, schema.Names(o.Experiments)...)
		}
		if len(arguments) == 0 {
			return diag.Errorf(diag.Pos{}, "name an experiment or a file, or give --all").Hint("linger list shows what is built in")
		}
		if err := errors.Join(p.readInput(arguments), p.readSettings(settings)); err != nil {
			return err
		}
		if command.Flags().Changed("jobs") && o.Jobs == 0 {
			return diag.Errorf(diag.Pos{}, "--jobs must be at least 1")
		}
		if command.Flags().Changed("trials") {
			o.Set = append(o.Set, "trials="+trials)
		}
		if command.Flags().Changed("seed") {
			o.Set = append(o.Set, "seed="+seed)
		}
		switch {
		case executor == "slurm" && command.Flags().Changed("tasks") && cluster.Tasks < 1:
			return diag.Errorf(diag.Pos{}, "--tasks must be at least 1")
		case executor == "slurm":
			o.Slurm = &cluster
		case executor != "local":
			return diag.Errorf(diag.Pos{}, "unknown executor %q", executor).Hint("choose local or slurm")
		case command.Flags().Changed("tasks") || len(cluster.Sbatch) > 0:
			return diag.Errorf(diag.Pos{}, "--tasks and --sbatch need --executor slurm")
		}
		if dryRun {
			return p.dryRun(ctx, arguments)
		}
		return p.run(ctx, arguments)
	})
	p.folderFlags(command)
	p.jsonFlag(command)
	flags := command.Flags()
	flags.BoolVar(&all, "all", false, "run every built-in experiment")
	flags.StringArrayVar(&o.Set, "set", nil, "set a parameter, duration, dt, method or tolerance, or pin an axis, as `NAME=VALUE` or RUN.NAME=VALUE; a list sweeps it (repeatable)")
	flags.StringVar(&trials, "trials", "", "run `N` trials at each point")
	flags.StringVar(&seed, "seed", "", "seed noise and draws with `N`")
	flags.BoolVar(&o.Quick, "quick", false, "apply each file's quick overrides")
	flags.IntVar(&o.Jobs, "jobs", 0, "use `N` workers (default one for each core)")
	flags.BoolVar(&o.Force, "force", false, "compute every trial again")
	flags.BoolVar(&o.Refine, "refine", false, "also run at half the time step, and say how each check moves")
	flags.BoolVar(&dryRun, "dry-run", false, "check, and estimate rows, disk, memory and time, without running")
	flags.StringVar((*string)(&o.Format), "format", string(outputs.Parquet), "the `format` of tables: parquet or arrow")
	flags.BoolVar(&o.NoFigure, "no-figure", false, "draw no figure")
	flags.StringVar(&o.Backend, "backend", "auto", "the `instructions` to use: auto, portable, avx2, avx512 or neon; all give the same bits")
	flags.StringVar(&executor, "executor", "local", "`where` trials run: local, or slurm for job arrays")
	flags.IntVar(&cluster.Tasks, "tasks", 0, "cut each run into `N` Slurm tasks (default one for each minute of work, up to 100)")
	flags.StringArrayVar(&cluster.Sbatch, "sbatch", nil, "pass `ARG` on to sbatch (repeatable)")
	// These two serve the Python package.
	flags.StringVar(&settings, "set-from", "", "read a JSON list of values for --set from a `file`")
	flags.BoolVar(&p.screen.piped, "progress-lines", false, "write the progress bar as lines, also to a pipe")
	cobra.CheckErr(errors.Join(flags.MarkHidden("set-from"), flags.MarkHidden("progress-lines")))
	for flag, choices := range map[string][]string{"executor": {"local", "slurm"}, "format": {"parquet", "arrow"}, "backend": {"auto", "portable", "avx2", "avx512", "neon"}} {
		cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
	}
	return command
}

// readSettings reads overrides that may be too long for a command line.
func (p *program) readSettings(file string) error {
	if file == "" {
		return nil
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	return json.Unmarshal(content, &p.options.Set)
}

// taskCommand is what a Slurm array runs.
func (p *program) taskCommand() *cobra.Command {
	return &cobra.Command{Use: "task FOLDER NUMBER", Hidden: true, Args: cobra.ExactArgs(2), Run: p.action(func(ctx context.Context, arguments []string) error {
		number, err := strconv.Atoi(arguments[1])
		if err != nil {
			return err
		}
		return runner.Task(ctx, p.options, arguments[0], number)
	})}
}

func (p *program) run(ctx context.Context, arguments []string) error {
	p.options.Progress = p.screen.progress
	p.options.Done = func(r runner.Result) {
		switch {
		case r.Err == nil:
			p.summarise(r)
		case ctx.Err() == nil:
			p.report(r.Name, r.Err)
		}
	}
	results, err := runner.Run(ctx, p.options, arguments...)
	p.screen.clear()
	if ctx.Err() != nil && slices.ContainsFunc(results, func(r runner.Result) bool { return r.Err != nil }) {
		return errInterrupted
	}
	var checks []outputs.Check
	var failed []string
	for _, r := range results {
		if r.Err != nil {
			failed = append(failed, r.Name)
		} else {
			checks = append(checks, r.Manifest.Checks...)
		}
	}
	if len(results) > 1 {
		p.screen.result("%s: %s", human.Plural(len(results)-len(failed), "experiment"), tally(checks))
		if len(failed) > 0 {
			p.screen.message("no results for %s", strings.Join(failed, ", "))
		}
	}
	if err == nil && len(failed) < len(results) {
		p.screen.message("report: %s", filepath.Join(p.options.Out, "index.html"))
	}
	return err
}

// summarise shows an experiment's verdicts.
func (p *program) summarise(r runner.Result) {
	if p.answer != nil {
		p.answer.Experiments = append(p.answer.Experiments, outcomeOf(r))
	}
	switch {
	case r.UpToDate:
		p.screen.message("%s is up to date", r.Folder)
	case r.Reused > 0:
		p.screen.message("%s: %s computed and %s from the cache, in %s", r.Folder, human.Plural(r.Computed, "trial"), human.Count(r.Reused), human.Seconds(r.Manifest.Seconds))
	default:
		p.screen.message("%s: %s computed in %s", r.Folder, human.Plural(r.Computed, "trial"), human.Seconds(r.Manifest.Seconds))
	}
	p.screen.result("%s: %s", r.Name, tally(r.Manifest.Checks))
	for _, c := range r.Manifest.Checks {
		p.screen.result("  %s %s: %s%s", p.mark(c), plain(c.Claim), measured(c), failingRow(c))
		if c.Differs != "" && c.Passed {
			p.screen.result("          it is marked as differing, but passes in this run")
		}
		if c.Refined != nil {
			p.screen.result("          at half the step: %s", p.refinement(c))
		}
	}
	if !r.Holds() {
		p.worsen(statusNotHeld)
	}
}

func (p *program) mark(c outputs.Check) string {
	switch verdict.Of(c.Passed, c.Differs) {
	case verdict.Holds:
		return p.screen.paint(green, "holds  ")
	case verdict.Differs:
		return p.screen.paint(yellow, "differs")
	}
	return p.screen.paint(red, "FAILS  ")
}

// refinement says how far a check's value has moved, and whether its verdict has.
func (p *program) refinement(c outputs.Check) string {
	r := c.Refined
	text := strings.TrimSpace(fmt.Sprintf("moves by %+.3g to %.4g %s", r.Value-c.Value, r.Value, c.Unit))
	switch {
	case math.IsNaN(float64(r.Value)):
		text = "has no value"
	case math.IsNaN(float64(c.Value)):
		text = strings.TrimSpace(fmt.Sprintf("is %.4g %s", r.Value, c.Unit))
	case r.Value == c.Value:
		text = "does not move"
	}
	if r.Passed == c.Passed {
		text += ", with the same verdict"
	} else {
		c.Passed = r.Passed
		text += ", and then " + strings.ReplaceAll(p.mark(c), " ", "")
	}
	if r.Sensitive {
		text += p.screen.paint(yellow, "; the step is too long")
	}
	return text
}

func failingRow(c outputs.Check) string {
	if c.Passed || c.At == "" {
		return ""
	}
	return " at " + plain(c.At)
}

func tally(checks []outputs.Check) (t verdict.Tally) {
	for _, c := range checks {
		t.Add(c.Kind, verdict.Of(c.Passed, c.Differs))
	}
	return t
}

// measured writes a check's value and its bounds, with digits enough to tell them apart.
func measured(c outputs.Check) string {
	digits := 4
	number := func(x outputs.Number) string { return strconv.FormatFloat(float64(x), 'g', digits, 64) }
	for digits < 17 && (c.Value != c.Low && number(c.Value) == number(c.Low) || c.Value != c.High && number(c.Value) == number(c.High)) && !math.IsNaN(float64(c.Value)) {
		digits++
	}
	quantity := func(x outputs.Number) string { return strings.TrimSpace(number(x) + " " + c.Unit) }
	absent := func(x outputs.Number) bool { return math.IsNaN(float64(x)) || math.IsInf(float64(x), 0) }
	value := quantity(c.Value)
	if math.IsNaN(float64(c.Value)) {
		value = "no value"
	}
	switch {
	case absent(c.Low) && absent(c.High):
		return value
	case absent(c.Low):
		return fmt.Sprintf("%s (below %s)", value, quantity(c.High))
	case absent(c.High):
		return fmt.Sprintf("%s (above %s)", value, quantity(c.Low))
	}
	return fmt.Sprintf("%s (%s to %s)", value, number(c.Low), quantity(c.High))
}

func (p *program) dryRun(ctx context.Context, arguments []string) error {
	estimates, err := runner.Plan(ctx, p.options, arguments...)
	for _, e := range estimates {
		if e.Points > 0 && p.answer != nil {
			p.answer.Estimates = append(p.answer.Estimates, estimateOf(e))
		} else if e.Points > 0 {
			p.screen.result("%s: %s, %s (%s in the cache), %s rows; about %s of disk, %s of memory and %s",
				e.Name, human.Plural(e.Points, "point"), human.Plural(e.Trials, "trial"), human.Count(e.Cached), human.Count(e.Rows),
				human.Bytes(e.Disk), human.Bytes(e.Memory), human.Seconds(e.Seconds))
		}
		if len(e.Waiting) > 0 {
			p.screen.result("  not counted, since they read the results of other runs: %s", plain(strings.Join(e.Waiting, ", ")))
		}
		if e.Err != nil {
			p.report(e.Name, e.Err)
		}
	}
	return err
}
