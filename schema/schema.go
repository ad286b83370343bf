// Package schema reads experiment and model files.
//
// A file becomes a tree that keeps the position of every value. The trees of
// extends, quick, the command line, runs and cases are merged, and tables of
// keys turn the result into a spec. The same tables give the JSON Schema.
//
// No scalar is read as YAML would type it: 010, 1e-3 and no stay text until
// the expression language gives them a meaning.
package schema

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
)

// Options say what a file may refer to, and how to change it.
type Options struct {
	// Experiments and Models hold the built-in files, as PAPER/NAME.yaml. Either may be nil.
	Experiments, Models fs.FS
	// GoModels names the models that are written in Go.
	GoModels []string

	// Quick applies the file's quick overrides.
	Quick bool
	// Set holds overrides, as NAME=VALUE. NAME is a parameter, a sweep axis,
	// duration, dt, method, trials, seed or network_seed. RUN.NAME sets it for one run.
	Set []string
}

// A Document is an experiment with everything that it refers to.
type Document struct {
	Experiment *spec.Experiment
	// YAML is the experiment as one file, which needs only Files beside it.
	YAML []byte
	// Files holds the data files, by their path relative to YAML.
	Files map[string][]byte
	// HasQuick says that the file has quick overrides, applied or not.
	HasQuick bool
}

// maxDataBytes bounds a data file, which is held in memory.
const maxDataBytes = 512 << 20

// Load reads a built-in experiment, or a file if IsPath says that it is one.
// Its errors are from package diag.
func Load(reference string, options Options) (*Document, error) {
	l := newLoader(options)
	var root *node
	if at, ok := l.locate(scalar(reference, diag.Pos{}), "experiment", l.Experiments, nil); ok {
		root = l.file(at, diag.Pos{}, "an experiment", l.resolve)
	}
	return l.document(root)
}

// Parse is Load for a text that is not in a file. Paths in it start from the folder of name.
func Parse(name string, content []byte, options Options) (*Document, error) {
	l := newLoader(options)
	root := l.parse(location{path: name}, content, "an experiment")
	if root != nil {
		root = l.resolve(root)
	}
	return l.document(root)
}

// LoadModel reads a model file, as an experiment that runs it with its defaults for one step.
func LoadModel(file string, options Options) (*Document, error) {
	l := newLoader(options)
	model := l.model(scalar(file, diag.Pos{}))
	root := (*node)(nil).with("model", model)
	if dt := model.get("dt"); dt != nil {
		root = root.with("duration", dt)
	} else {
		root = root.with("duration", scalar("1 ms", model.pos)).with("dt", scalar("1 ms", model.pos))
	}
	return l.document(root)
}

// Describe returns the title and the source that a file's content states.
func Describe(content []byte) (title, source string) {
	root := parse("", content, folder{}, &diag.List{})
	text := func(key string) string {
		if n := root.get(key); n != nil {
			return strings.TrimSpace(n.text)
		}
		return ""
	}
	return text("title"), text("source")
}

// IsModel reports whether a file on disk holds a model, and not an experiment.
// A file that has only keys common to both is what the file that it extends is.
func IsModel(file string, options Options) bool {
	at := location{path: file}
	for range maxChain {
		content, err := at.read(maxFileBytes)
		if err != nil {
			break
		}
		root := parse(file, content, at.folder(), &diag.List{})
		base := root.get("extends")
		if isModel(root) || root.find("model") >= 0 || !base.is(scalarNode) {
			return isModel(root)
		}
		if !IsPath(base.text) {
			return slices.Contains(Names(options.Models), base.text) && !slices.Contains(Names(options.Experiments), base.text)
		}
		at = base.folder.join(base.text)
	}
	return false
}

func isModel(root *node) bool {
	return root.find("model") < 0 && slices.ContainsFunc(modelOnlyKeys, func(key string) bool { return root.get(key) != nil })
}

func newLoader(options Options) *loader { return &loader{Options: options, models: map[string]*node{}} }

func (l *loader) document(root *node) (*Document, error) {
	if root == nil || l.broken {
		return nil, l.Err()
	}
	if isModel(root) {
		return nil, diag.Errorf(root.pos, "this is a model, not an experiment").Hint("an experiment names its model, or holds it, under the key model")
	}
	quick := root.get("quick")
	root = root.without("quick")
	l.key = spec.Name{Text: "quick", Pos: root.pos}
	if quick != nil && l.expect(quick, mapNode, "a map of overrides") {
		l.refuse(quick, "quick", "quick", "extends")
		if merged := l.override(root, quick); l.Quick {
			root = merged
		} else {
			l.experiment(merged) // a mistake in it should not wait for the day that it is used
		}
	}
	root = l.assignAll(root)
	doc := &Document{Experiment: l.experiment(root), HasQuick: quick != nil, Files: map[string][]byte{}}
	doc.Experiment.Sources = l.files
	doc.Experiment.Notes = l.notes
	root = l.readData(root, doc)
	if err := l.Err(); err != nil {
		return nil, err
	}
	var err error
	doc.YAML, err = emit(root)
	return doc, err
}

// readData reads the files under tables, and returns the tree with the paths of their copies.
func (l *loader) readData(root *node, doc *Document) *node {
	for k, t := range doc.Experiment.Tables {
		if t.File.Text == "" {
			continue
		}
		keys := []string{"tables", t.Name.Text}
		if root.get("tables").get(t.Name.Text).kind == mapNode {
			keys = append(keys, "file")
		}
		root = root.edit(keys, func(file *node) *node {
			at := file.folder.join(t.File.Text)
			content, err := at.read(maxDataBytes)
			if err != nil {
				l.Add(unreadable(at, file.pos, err))
			}
			extension := strings.ToLower(path.Ext(t.File.Text))
			if !slices.Contains([]string{".parquet", ".npy", ".tsv", ".txt"}, extension) {
				extension = ".csv"
			}
			copied := "data/" + t.Name.Text + extension
			doc.Experiment.Tables[k].Content = content
			doc.Files[copied] = content
			return scalar(copied, file.pos)
		})
	}
	return root
}
