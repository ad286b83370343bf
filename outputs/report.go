package outputs

import (
	"bytes"
	"context"
	_ "embed"
	"html/template"
	"image/png"
	"io/fs"
	"math"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"linger/outputs/internal/swap"
)

const reportFile = "index.html"

//go:embed report.html
var reportTemplate string

// reportMark tells linger's report from a user's own index.html.
const reportMark = `<meta name="generator" content="linger">`

// WriteReport writes out/index.html from the manifests of all results under
// out, and returns its path. The page needs no network and runs no script.
func WriteReport(ctx context.Context, out string) (page string, err error) {
	page = filepath.Join(out, reportFile)
	layout, err := template.New(reportFile).Parse(reportTemplate)
	if err != nil {
		return "", err
	}
	err = swap.File(ctx, page, []byte(reportMark), func() ([]byte, error) {
		var text bytes.Buffer
		err := layout.Execute(&text, newReport(findResults(os.DirFS(filepath.Dir(page)), out)))
		return text.Bytes(), err
	})
	if err != nil {
		return "", err
	}
	return page, nil
}

// A tally counts claims. One that is marked as differing counts as that, whatever its value.
type tally struct{ Hold, Fail, Differ int }

func (t *tally) add(checks []Check) {
	for _, c := range checks {
		switch c.verdict() {
		case "holds":
			t.Hold++
		case "fails":
			t.Fail++
		default:
			t.Differ++
		}
	}
}

func (c Check) verdict() string {
	switch {
	case c.Differs != "":
		return "differs"
	case c.Passed:
		return "holds"
	}
	return "fails"
}

type report struct {
	Tally  tally
	Count  int
	Papers []*paper
}

// A paper is the results in one top folder, or those in none.
type paper struct {
	Name    string
	Tally   tally
	Results []result
}

type result struct {
	*Manifest
	Dir, YAML string
	Tally     tally
	Figure    *figureSize
	Claims    []claim
	Downloads []download
}

type figureSize struct{ Width, Height int }

type claim struct{ Verdict, Text, Value, Bounds, Differs string }

type download struct {
	Table
	Python, R string
}

func newReport(results []result) report {
	r := report{Count: len(results)}
	for _, one := range results {
		name, _, nested := strings.Cut(one.Dir, "/")
		if !nested {
			name = "Experiments"
		}
		k := slices.IndexFunc(r.Papers, func(p *paper) bool { return p.Name == name })
		if k < 0 {
			k = len(r.Papers)
			r.Papers = append(r.Papers, &paper{Name: name})
		}
		r.Papers[k].Results = append(r.Papers[k].Results, one)
		r.Papers[k].Tally.add(one.Checks)
		r.Tally.add(one.Checks)
	}
	return r
}

var digits = regexp.MustCompile(`\d+`)

// findResults returns the results in the order of their names, run2 before run10.
func findResults(files fs.FS, out string) []result {
	const deepest = 3 // out may be a home folder
	var results []result
	_ = fs.WalkDir(files, ".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || dir == "." {
			return nil // what cannot be read holds no results
		}
		if entry.Name()[0] == '.' || strings.Count(dir, "/") >= deepest {
			return fs.SkipDir
		}
		if m, err := ReadManifest(filepath.Join(out, dir)); err == nil {
			results = append(results, newResult(files, dir, m))
		}
		return nil
	})
	padded := func(r result) string {
		return digits.ReplaceAllStringFunc(r.Dir, func(n string) string { return strings.Repeat("0", max(0, 12-len(n))) + n })
	}
	slices.SortStableFunc(results, func(a, b result) int { return strings.Compare(padded(a), padded(b)) })
	return results
}

func newResult(files fs.FS, dir string, m *Manifest) result {
	const longestYAML = 200_000
	r := result{Manifest: m, Dir: dir}
	r.Tally.add(m.Checks)
	if text, err := fs.ReadFile(files, path.Join(dir, ExperimentFile)); err == nil {
		r.YAML = string(text)
		if len(text) > longestYAML {
			r.YAML = strings.ToValidUTF8(r.YAML[:longestYAML], "") + "\n# The rest is in " + ExperimentFile
		}
	}
	if file, err := files.Open(path.Join(dir, "figure.png")); err == nil {
		if size, err := png.DecodeConfig(file); err == nil {
			r.Figure = &figureSize{size.Width * 3 / 5, size.Height * 3 / 5} // its text then matches the page's
		}
		_ = file.Close() // only read
	}
	for _, c := range m.Checks {
		r.Claims = append(r.Claims, claim{c.verdict(), c.Claim, c.quantity(c.Value), c.bounds(), c.Differs})
	}
	for _, t := range m.Tables {
		kind, file := "parquet", strconv.Quote(path.Join(dir, t.Path))
		if path.Ext(t.Path) == "."+string(Arrow) {
			kind = "feather"
		}
		r.Downloads = append(r.Downloads, download{t, "pandas.read_" + kind + "(" + file + ")", "arrow::read_" + kind + "(" + file + ")"})
	}
	return r
}

// Link returns the address of a file of the result, relative to the page.
func (r result) Link(name string) string {
	return (&url.URL{Path: "./" + r.Dir + "/" + name}).EscapedPath()
}

// quantity writes a number with enough digits to tell the value from its bounds.
func (c Check) quantity(n Number) string {
	if math.IsNaN(float64(n)) {
		return "no value"
	}
	precision := 4
	text := func(n Number) string {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(n), 'g', precision, 64), 64)
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	confused := func(bound Number) bool { return bound.finite() && bound != c.Value && text(bound) == text(c.Value) }
	for precision < 17 && (confused(c.Low) || confused(c.High)) {
		precision++
	}
	if strings.HasPrefix(c.Unit, "1/") {
		return text(n) + c.Unit[1:]
	}
	return strings.TrimSpace(text(n) + " " + c.Unit)
}

func (c Check) bounds() string {
	switch {
	case c.Low.finite() && c.High.finite():
		return c.quantity(c.Low) + " to " + c.quantity(c.High)
	case c.Low.finite():
		return "above " + c.quantity(c.Low)
	case c.High.finite():
		return "below " + c.quantity(c.High)
	}
	return ""
}
