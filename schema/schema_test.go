package schema

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"golang.org/x/text/encoding/unicode"
	"gopkg.in/yaml.v3"

	"linger/internal/diag"
	"linger/internal/spec"
)

const leak = `model:
  parameters: {tau: {value: 100 ms, doc: decay, origin: stated}}
  state: {x: 1}
  equations: |
    tau*dx/dt = -x + y  # a comment
    y = 0
  dt: 1 ms
duration: 1 s
`

var builtIn = Options{
	Models: fstest.MapFS{"a/leak.yaml": {Data: []byte("parameters: {tau: {value: 1 s, doc: decay, origin: stated}}\nstate: {x: 1, z: 0}\nequations: |\n  tau*dx/dt = -x\n  y = 1\n  dz/dt = 0\n")}},
	Experiments: fstest.MapFS{
		"a/base.yaml": {Data: []byte("model: a/leak\nduration: 1 s\nparameters: {p: 1, q: 2}\nsweep: {g: {from: 0, to: 1, step: 0.5}}\nchecks: [{claim: c, value: 1, above: 0}]\ntables: {cue: cue.csv}\n")},
		"a/cue.csv":   {Data: []byte("x\n1\n")},
		"a/loop.yaml": {Data: []byte("extends: a/loop\n")},
	},
}

func load(t *testing.T, text string, set ...string) *Document {
	t.Helper()
	options := builtIn
	options.Set = set
	doc, err := Parse("f.yaml", []byte(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return doc
}

func protocolOf(t *testing.T, doc *Document, run int, cases ...int) *spec.Protocol {
	t.Helper()
	p, err := doc.Experiment.Runs[run].Protocol(cases)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func texts(lines []spec.Expr) string {
	var all []string
	for _, line := range lines {
		all = append(all, strings.Join(strings.Fields(line.Text), " "))
	}
	return strings.Join(all, "; ")
}

func settings(parameters []spec.Parameter) string {
	var all []string
	for _, p := range parameters {
		all = append(all, p.Name.Text+"="+p.Value.Text)
	}
	return strings.Join(all, " ")
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMistakes(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for k := 1; k < 10; k++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", k, k, strings.Repeat(fmt.Sprintf("*a%d, ", k-1), 9))
	}
	for _, c := range []struct{ text, want string }{
		{leak + "Trials: 2", "9:1: unknown key Trials|did you mean trials?"},
		{leak + "duration: 2 s", "9:1: the key duration is repeated|f.yaml:8:1"},
		{leak + "trials:", "9:1: trials has no value"},
		{leak + "parameters: {tua: null}", "9:14: there is no tua here to remove"},
		{leak + "parameters: {a: 0,5}", "9:18: this comma splits a number"},
		{leak + "parameters: {a:1}", "9:14: the colon in a:1 needs a space"},
		{leak + "sweep: {a: [0,5, 1,5]}", "9:14: this comma splits a number"},
		{leak + "sweep: {a: [1,000]}", "9:14: this comma splits a number"},
		{leak + "sweep: {a: []}", "axis a has no values"},
		{leak + "sweep: {a: {from: 0, to: 1, step: 1, count: 2}}", "9:38: a range cannot have both step and count"},
		{leak + "sweep: {a: [1], k: {cases: {c: {parameters: {a: 2}}}}}", "a case cannot set a"},
		{leak + "sweep: {a: [1]}\nruns: {r: {parameters: {a: 2}}}", "10:28: this value of a would be ignored"},
		{leak + "sweep: {seed: [1]}\nquick: {seed: 2}", "this value of seed would be ignored"},
		{leak + "sweep: {k: {cases: {c: {}, d: {trials: 2}}}}", "9:32: unknown key trials"},
		{leak + "sweep: {k: {cases: {c: {}, d: {method: rk5}}}}", "9:40: method cannot be rk5"},
		{leak + "record:\n  ../x: {values: [x]}", "10:3: \"../x\" cannot be a name"},
		{leak + "record: {Checks: {values: [x]}}", "kept for the verdicts"},
		{leak + "record: {r: {values: [x]}, R: {values: [x]}}", "9:28: the table name R is taken"},
		{leak + "record: {r: {values: [2*x]}}", "9:23: this column needs a name"},
		{leak + "record: {r: {valeus: [x]}}", "9:14: unknown key valeus"},
		{leak + "record: {r: {values: [x]}}\nruns: {a: {}, b: {}}", "several runs would record a table named r"},
		{leak + "stimuli: [{input: u, kind: step, amplitude: 1, frequency: 1 Hz}]", "kind step has no use for frequency"},
		{leak + "stimuli: [{input: u, kind: pulse, amplitude: [1, 2], duration: [1, 2, 3]}]", "amplitude has 2 values"},
		{leak + "checks: [{claim: c, value: 1, near: 1}]", "needs the key within"},
		{leak + "checks:\n  - {claim: c, value: max(r.x[t > 1 s]), above: 1}", "10:3: this is not valid YAML|needs quotes"},
		{leak + "quick: {trails: 2}", "9:9: unknown key trails"},
		{leak + "tables: {d: absent.csv}", "9:13: cannot read absent.csv"},
		{leak + "initial:\n  x: 1\n\ty: 2\n", "11:1: this line is indented with a tab"},
		{leak + "initial:\n    x: 1\n    y: 2\n  z: 3\n", "12:3: this is not valid YAML"},
		{leak + "until: !done", "9:8: YAML reads !done as a tag"},
		{leak + "title: caf\xe9", "9:11: this file is not text in UTF-8"},
		{leak + "---\ntrials: 2", "10:1: a second YAML document"},
		{leak + "version: 2\nnovelty: 1", "9:10: this linger reads version 1"},
		{leak + "title: " + strings.Repeat("[", 60) + strings.Repeat("]", 60), "nested more than"},
		{leak + "title: &a [*a]", "must come after the end"},
		{bomb, "aliases expand this file"},
		{"# " + strings.Repeat("x", maxFileBytes), "larger than the limit"},
		{"```yaml\n" + leak + "```", "1:1: this is not valid YAML|remove the ``` lines"},
		{"# nothing\n", "1:1: this file is empty"},
		{"Model: a/leak", "1:1: unknown key Model"},
		{"model: a/leek", "1:8: there is no built-in model a/leek|did you mean a/leak?"},
		{"extends: a/loop", "extends itself"},
		{"state: {x: 1}", "this is a model"},
	} {
		_, err := Parse("f.yaml", []byte(c.text), builtIn)
		var list diag.List
		list.Add(err)
		for want := range strings.SplitSeq(c.want, "|") {
			if !diag.Is(err) || len(list.Errors) != 1 || !strings.Contains(err.Error(), want) {
				t.Errorf("want one error with %q, got:\n%v", want, err)
			}
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(leak)
	want := load(t, leak).YAML
	for _, text := range []string{
		"\ufeff" + strings.ReplaceAll(leak, "\n", "\r\n"), utf16, strings.ReplaceAll(leak, " ", "\u00a0"), "---\n" + leak + "---\n",
		strings.ReplaceAll(leak, "duration: 1 s", "<<: [{duration: &one 1 s}, {duration: 2 s}]"),
	} {
		equal(t, string(load(t, text).YAML), string(want))
	}
	p := protocolOf(t, load(t, leak+"parameters: {no: 010, n: uniform(0, max(1, 2)), y: 1e-3}\n"), 0)
	equal(t, settings(p.Parameters), "no=010 n=uniform(0, max(1, 2)) y=1e-3")
	equal(t, texts(load(t, leak+"sweep: {a: [min(1,2),3,4]}").Experiment.Runs[0].Sweep[0].Values), "min(1,2); 3; 4")
}

func TestLinesKeepTheirPlaces(t *testing.T) {
	for _, style := range []string{"|", ">", ""} {
		m := protocolOf(t, load(t, "model:\n  dt: \"1 ms\"\n  equations: "+style+"\n    a = 1 +\n\n      µ\n    b = f(1,\n    2 == 3)\n    c = 3\n    - 4\n"), 0).Model
		equal(t, texts(m.Equations), "a = 1 + µ; b = f(1, 2 == 3); c = 3 - 4")
		equal(t, m.Equations[0].Text, "a = 1 +\n\n      µ")
		equal(t, m.Equations[1].Pos.String(), "f.yaml:7:5")
		equal(t, m.Dt.Pos.String(), "f.yaml:2:8")
	}
}

func TestExtends(t *testing.T) {
	doc := load(t, `
extends: a/base
model:
  parameters: {tau: 2 s}
  state: {z: null}
  equations: |
    dx/dt = -x/tau
    z = null
    w = 2
parameters: {p: null, r: 3}
sweep: {g: {count: 5}}
checks: []
`)
	p := protocolOf(t, doc, 0)
	equal(t, texts(p.Model.Equations), "dx/dt = -x/tau; y = 1; w = 2")
	equal(t, len(p.Model.State), 1)
	equal(t, settings(p.Model.Parameters)+p.Model.Parameters[0].Doc+p.Model.Parameters[0].Origin, "tau=2 sdecay")
	equal(t, settings(p.Parameters), "q=2 r=3")
	axis := doc.Experiment.Runs[0].Sweep[0]
	equal(t, texts([]spec.Expr{axis.From, axis.To, axis.Step, axis.Count}), "0; 1; ; 5")
	equal(t, len(doc.Experiment.Checks), 0)
	equal(t, string(doc.Files["data/cue.csv"]), "x\n1\n")
}

const manyModels = leak + `
parameters: {p: 1}
runs:
  merged:
    model: {equations: y = 5}
    parameters: {p: null}
  replaced:
    model: a/leak
    sweep:
      kind: {cases: {one: {parameters: {p: 2}}, two: {model: {extends: a/leak, equations: y = 7}}}}
      size: {cases: {small: , large: {parameters: {p: 3}}}}
`

func TestRunsAndCasesSurviveResolving(t *testing.T) {
	first := load(t, manyModels)
	again, err := Parse("again.yaml", first.YAML, Options{})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, string(again.YAML), string(first.YAML))
	for _, doc := range []*Document{first, again} {
		merged := protocolOf(t, doc, 0)
		equal(t, texts(merged.Model.Equations)+settings(merged.Parameters), "tau*dx/dt = -x + y; y = 5")
		equal(t, protocolOf(t, doc, 1, 0, 0).Model.Dt.Given(), false)
		equal(t, settings(protocolOf(t, doc, 1, 0, 0).Parameters), "p=2")
		equal(t, settings(protocolOf(t, doc, 1, 0, 1).Parameters), "p=3")
		equal(t, texts(protocolOf(t, doc, 1, 1, 0).Model.Equations), "tau*dx/dt = -x; y = 7; dz/dt = 0")
	}
}

func TestOverrides(t *testing.T) {
	doc := load(t, manyModels, "p=9", "size=large", "trials=4", "tau=[1 s, 2 s]")
	equal(t, settings(protocolOf(t, doc, 1, 0, 0).Parameters), "p=9")
	equal(t, settings(protocolOf(t, doc, 0).Parameters), "p=9")
	run := doc.Experiment.Runs[1]
	equal(t, run.Trials.Text, "4")
	equal(t, texts(run.Sweep[0].Values), "1 s; 2 s")
	equal(t, fmt.Sprint(len(run.Sweep[2].Cases), run.Sweep[2].Cases[0].Text), "1large")
}

func TestColumnsNameThemselves(t *testing.T) {
	var names []string
	for _, b := range load(t, leak+"record: {r: {values: [x, E.V, I.V, E.g, rate(E), {y: 2*x}]}}").Experiment.Runs[0].Records[0].Values {
		names = append(names, b.Name.Text)
	}
	equal(t, strings.Join(names, " "), "x E_V I_V g rate_E y")
}

func shippedFiles(t testing.TB) map[string][]byte {
	files := map[string][]byte{}
	for _, folder := range []string{"experiments", "models"} {
		names, _ := fs.Glob(os.DirFS(".."), folder+"/*/*.yaml")
		for _, name := range names {
			content, err := os.ReadFile(filepath.Join("..", name))
			if err != nil {
				t.Fatal(err)
			}
			files[name] = content
		}
	}
	if len(files) == 0 {
		t.Fatal("no file is shipped")
	}
	return files
}

// quoteKeys makes text of the keys that are numbers or truths, as an editor does before it validates.
func quoteKeys(n *yaml.Node) {
	for k, child := range n.Content {
		if n.Kind == yaml.MappingNode && k%2 == 0 && child.Value != "<<" {
			child.Tag = "!!str"
		}
		quoteKeys(child)
	}
}

func TestJSONSchema(t *testing.T) {
	text, err := JSONSchema()
	if err != nil {
		t.Fatal(err)
	}
	parsed, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	compiler := jsonschema.NewCompiler()
	if err != nil || compiler.AddResource("linger.json", parsed) != nil {
		t.Fatal("the schema is not JSON:", err)
	}
	compiled := compiler.MustCompile("linger.json")
	validate := func(content []byte) error {
		var root yaml.Node
		if err := yaml.Unmarshal(content, &root); err != nil {
			return err
		}
		quoteKeys(&root)
		var value map[string]any
		if err := root.Decode(&value); err != nil {
			return err
		}
		return compiled.Validate(value)
	}
	files := shippedFiles(t)
	files["runs and cases"] = []byte(manyModels)
	for name, content := range files {
		if err := validate(content); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, wrong := range []string{
		leak + "trails: 2", leak + "record: {r: {valeus: [x]}}", leak + "runs: {a: {sweep: {k: {cases: {c: {model: {stat: {}}}}}}}}",
		leak + "quick: {figure: {panels: [{colour: x}]}}", "state: {x: 1}\nmetod: rk4",
	} {
		if validate([]byte(wrong)) == nil {
			t.Errorf("the schema accepts:\n%s", wrong)
		}
	}
}

func TestYAML12(t *testing.T) {
	for text, title := range map[string]string{
		"%YAML 1.2\n---\ntitle: a\n":               "a",
		`title: "a\/b \\/ c"` + "\n":               `a/b \/ c`,
		"source: \"\\/\"\ntitle: 'a\\/b'\n":        `a\/b`,
		"title: a\n\t\n\t# a comment\n \t\n":       "a",
		"&key source: b\ntitle: *key\n":            "source",
		"source: &key title\n*key : by an alias\n": "by an alias",
	} {
		if got := load(t, text+leak).Experiment.Title; got != title {
			t.Errorf("%q gives the title %q", text, got)
		}
	}
}

func TestSetTellsWhatItOverrides(t *testing.T) {
	const runs = leak + `runs:
  free: {}
  frozen: {parameters: {tau: {value: 1 s}}, trials: 3}
  edited: {model: {parameters: {tau: 2 s}}}
  named: {model: a/leak}
  cased: {sweep: {kind: {cases: {plain: {}, drawn: {draws: {tau: 3 s}}}}}}
`
	for set, want := range map[string]string{
		"tau=1 s":    "--set tau also overrides the value in run edited (tau: 2 s), case drawn (tau: 3 s)",
		"tau=5 s":    "--set tau also overrides the value in run frozen (tau: 1 s), run edited (tau: 2 s), case drawn (tau: 3 s)",
		"trials=2":   "--trials also overrides the value in run frozen (trials: 3)",
		"duration=0": "",
	} {
		if got := strings.Join(load(t, runs, set).Experiment.Notes, "\n"); got != want {
			t.Errorf("%s: %q", set, got)
		}
	}
}

// FuzzParse holds that any text gives a diagnosis or a document, and that a document's YAML is one too.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{leak, manyModels, "extends: a/base\nquick: {trials: 2}", "a: &a {<<: *a}", "{a: f(x, y), b: [g(1, 2)]}", "%YAML 1.2\n---\n&k title: \"\\/\"\n\t#\n*k : 1"} {
		f.Add([]byte(seed))
	}
	for _, content := range shippedFiles(f) {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if root := parse("f.yaml", content, folder{}, &diag.List{}); root != nil && refersToFile("", root) {
			t.Skip("it would read the disk")
		}
		doc, err := Parse("f.yaml", content, builtIn)
		if err != nil {
			if !diag.Is(err) {
				t.Fatal(err)
			}
			return
		}
		if slices.ContainsFunc(doc.Experiment.Tables, func(d spec.Data) bool { return d.File.Text != "" }) {
			return
		}
		if _, err := Parse("again.yaml", doc.YAML, Options{}); err != nil {
			t.Fatalf("%v\nin\n%s", err, doc.YAML)
		}
	})
}
