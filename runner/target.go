package runner

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/schema"
)

// A target is one experiment to run.
type target struct {
	reference string // a built-in name or a path
	name      string // of its results folder
}

var standardInput = target{"-", "stdin"}

func (c *command) read(t target) (*schema.Document, error) {
	if t == standardInput {
		return schema.Parse(diag.StandardInput, c.Input, c.schemaOptions())
	}
	return schema.Load(t.reference, c.schemaOptions())
}

func fileTarget(file string) target {
	return target{file, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))}
}

// targets expands papers and folders, and refuses two experiments that would share a results folder.
func (c *command) targets(arguments []string) ([]target, error) {
	var errs diag.List
	var all []target
	for _, argument := range arguments {
		found, err := c.expand(argument)
		errs.Add(err)
		for _, t := range found {
			switch k := slices.IndexFunc(all, func(other target) bool { return strings.EqualFold(other.name, t.name) }); {
			case k < 0:
				all = append(all, t)
			case filepath.Clean(all[k].reference) != filepath.Clean(t.reference):
				errs.Add(diag.Errorf(diag.Pos{}, "%s and %s would both write to %s", all[k].reference, t.reference, filepath.Join(c.Out, t.name)).
					Hint("rename one, or run them with different --out folders"))
			}
		}
	}
	return all, errs.Err()
}

func (c *command) expand(argument string) (found []target, err error) {
	names := schema.Names(c.Experiments)
	for _, name := range names {
		if name == argument || path.Dir(name) == argument {
			found = append(found, target{name, name})
		}
	}
	info, err := os.Stat(argument)
	switch {
	case argument == standardInput.reference:
		return []target{standardInput}, nil
	case len(found) > 0:
		return found, nil
	case err == nil && info.IsDir():
		return c.inFolder(argument)
	case schema.IsPath(argument):
		return []target{fileTarget(argument)}, nil
	case err == nil:
		return nil, diag.Errorf(diag.Pos{}, "the name of an experiment's file must end in .yaml or .yml, which %s does not", argument)
	}
	for _, name := range names {
		if path.Dir(name)+"/" == argument {
			return c.expand(path.Dir(name))
		}
		names = append(names, path.Dir(name))
	}
	unknown := diag.Errorf(diag.Pos{}, "%s is not a built-in experiment, a file or a folder", argument)
	if _, err := os.Stat(argument + ".yaml"); err == nil {
		return nil, unknown.Hint("did you mean %s.yaml?", argument)
	}
	return nil, unknown.Suggest(argument, names).Hint("linger list shows what is built in")
}

// inFolder lists a folder's experiments. It leaves out models, and files whose name starts with _ or a dot.
func (c *command) inFolder(folder string) (found []target, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, diag.Errorf(diag.Pos{}, "%v", err)
	}
	for _, e := range entries {
		file := filepath.Join(folder, e.Name())
		skipped := e.IsDir() || strings.ContainsAny(e.Name()[:1], "_.")
		if !skipped && schema.IsPath(file) && !schema.IsModel(file, c.schemaOptions()) {
			found = append(found, fileTarget(file))
		}
	}
	if len(found) == 0 {
		return nil, diag.Errorf(diag.Pos{}, "the folder %s holds no experiment", folder)
	}
	return found, nil
}
