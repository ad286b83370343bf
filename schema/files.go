package schema

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"linger/internal/diag"
	"linger/internal/spec"
)

// A folder is where relative paths start: on disk, or among built-in files.
type folder struct {
	builtIn fs.FS
	path    string
}

// A location is a file.
type location folder

func (f folder) join(name string) location {
	switch {
	case f.builtIn != nil:
		return location{f.builtIn, path.Join(f.path, name)}
	case filepath.IsAbs(name):
		return location{nil, name}
	}
	return location{nil, filepath.Join(f.path, filepath.FromSlash(name))}
}

func (l location) folder() folder {
	if l.builtIn != nil {
		return folder{l.builtIn, path.Dir(l.path)}
	}
	return folder{nil, filepath.Dir(l.path)}
}

// read returns a file's content, of which it reads no more than limit+1 bytes.
func (l location) read(limit int64) ([]byte, error) {
	if l.builtIn != nil {
		return fs.ReadFile(l.builtIn, l.path)
	}
	if info, err := os.Stat(l.path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	} else if err == nil && info.Size() > limit && limit > maxFileBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d MB", limit>>20)
	}
	f, err := os.Open(l.path)
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(io.LimitReader(f, limit+1))
	return content, errors.Join(err, f.Close())
}

func unreadable(l location, pos diag.Pos, err error) error {
	if cause := (*fs.PathError)(nil); errors.As(err, &cause) {
		err = cause.Err
	}
	return diag.Errorf(pos, "cannot read %s: %v", l.path, err)
}

// IsPath reports whether a reference to an experiment or a model is the path
// of a file, and not a built-in name.
func IsPath(reference string) bool {
	extension := strings.ToLower(filepath.Ext(reference))
	return extension == ".yaml" || extension == ".yml"
}

// Names lists the built-in files PAPER/NAME.yaml as PAPER/NAME. It leaves out
// those whose name starts with _, which are parts of others.
func Names(builtIn fs.FS) (names []string) {
	if builtIn == nil {
		return nil
	}
	files, _ := fs.Glob(builtIn, "*/[^_]*.yaml") // only a bad pattern is an error
	for _, file := range files {
		names = append(names, strings.TrimSuffix(file, ".yaml"))
	}
	return names
}

// isPart reports whether name is a built-in file that Names leaves out.
func isPart(name string, builtIn fs.FS) bool {
	if builtIn == nil {
		return false
	}
	parts, _ := fs.Glob(builtIn, "*/_*.yaml")
	return slices.Contains(parts, name+".yaml")
}

// A loader reads files and resolves what they refer to.
type loader struct {
	Options
	decoder
	chain  []string // the files being read, outermost first
	models map[string]*node
	files  []*diag.File // all that were read
	notes  []string
	broken bool // a file is missing from the tree, so decoding would mislead

	choseCase bool // the override in hand picked among cases, so it is no parameter
}

// maxChain bounds files that extend one another, and maxFiles all that are read for one experiment.
const (
	maxChain = 20
	maxFiles = 1000
)

// locate finds the experiment or model that a scalar names.
func (l *loader) locate(reference *node, what string, builtIn fs.FS, others []string) (location, bool) {
	name := word.read(&l.decoder, reference).Text
	switch names := Names(builtIn); {
	case name == "":
	case IsPath(name):
		return reference.folder.join(name), true
	case slices.Contains(names, name) || isPart(name, builtIn):
		return location{builtIn, name + ".yaml"}, true
	default:
		l.Add(diag.Errorf(reference.pos, "there is no built-in %s %s", what, name).
			Suggest(name, append(names, others...)).Hint("the name of a file must end in .yaml"))
	}
	l.broken = true
	return location{}, false
}

// file reads a file, and has resolve finish its tree. It returns nil after an error.
func (l *loader) file(at location, pos diag.Pos, what string, resolve func(*node) *node) *node {
	id := fmt.Sprint(what, at.builtIn != nil, at.path)
	var root *node
	if slices.Contains(l.chain, id) {
		l.Addf(pos, "%s extends itself, directly or through other files", at.path)
	} else if len(l.chain) >= maxChain || len(l.models) >= maxFiles {
		l.Addf(pos, "the limits are %d files that extend one another, and %d model files", maxChain, maxFiles)
	} else if content, err := at.read(maxFileBytes); err != nil {
		l.Add(unreadable(at, pos, err))
	} else {
		root = l.parse(at, content, what)
	}
	if root == nil {
		l.broken = true
		return nil
	}
	l.chain = append(l.chain, id)
	defer func() { l.chain = l.chain[:len(l.chain)-1] }()
	return resolve(root)
}

func (l *loader) parse(at location, content []byte, what string) *node {
	root := parse(at.path, content, at.folder(), &l.List)
	if root != nil && root.kind != mapNode {
		l.fail(root.pos, "write key: value, one a line", "the file of %s must be a map of keys", what)
		return nil
	}
	if root != nil {
		l.files = append(l.files, root.pos.File)
	}
	if v := root.get("version"); v != nil {
		before := len(l.Errors)
		l.key = root.entries[root.find("version")].key
		version.read(&l.decoder, v)
		if len(l.Errors) > before {
			return nil // its other keys may be those of another version
		}
	}
	return root
}

// protocolPaths lead to every map of a file that may hold the keys of a protocol.
var protocolPaths = [][]string{{}, {"sweep", "*", "cases", "*"}, {"runs", "*"}, {"runs", "*", "sweep", "*", "cases", "*"}}

// resolve replaces the names of models by the models, and applies extends.
func (l *loader) resolve(root *node) *node {
	for _, prefix := range [][]string{{}, {"quick"}} {
		for _, path := range protocolPaths {
			root = root.edit(slices.Concat(prefix, path, []string{"model"}), l.model)
		}
	}
	reference := root.get("extends")
	root = root.without("extends")
	if reference == nil {
		return root
	}
	l.key = spec.Name{Text: "extends", Pos: reference.pos}
	if at, ok := l.locate(reference, "experiment", l.Experiments, nil); ok {
		if base := l.file(at, reference.pos, "an experiment", l.resolve); base != nil {
			merged := l.override(base, root)
			merged.pos = root.pos
			return merged
		}
	}
	return root
}

// model resolves the value of a model key.
func (l *loader) model(n *node) *node {
	l.key = spec.Name{Text: "model", Pos: n.pos}
	switch {
	case n.kind == scalarNode && !slices.Contains(l.GoModels, n.text):
		return l.namedModel(n)
	case n.kind != mapNode || n.find("extends") < 0:
		return n
	}
	own := n.without("extends")
	if reference := n.get("extends"); reference != nil {
		if slices.Contains(l.GoModels, reference.text) {
			l.Addf(reference.pos, "%s is written in Go, so it cannot be extended", reference.text)
		} else if base := l.namedModel(reference); base.kind == mapNode {
			own = merge(base, own, "model")
			own.pos = n.pos
		}
	}
	own.whole = true
	return own
}

func (l *loader) namedModel(reference *node) *node {
	at, ok := l.locate(reference, "model", l.Models, l.GoModels)
	if !ok {
		return reference
	}
	id := fmt.Sprint(at.builtIn != nil, at.path)
	found, known := l.models[id]
	if !known {
		found = l.file(at, reference.pos, "a model", l.model)
		l.models[id] = found
	}
	if found == nil {
		return reference
	}
	named := *found
	named.whole = true
	named.model = spec.Name{Text: reference.text, Pos: reference.pos}
	return &named
}
