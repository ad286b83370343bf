package outputs

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"linger/internal/needs"
	"linger/internal/spec"
	"linger/internal/table"
	"linger/internal/unit"
)

const markup = `<script>document.title="ran"</script><img src=x onerror="alert(1)">`

// Run with -artifacts to keep the page.
func sampleReport(t *testing.T) (out string) {
	out = t.ArtifactDir()
	inf := Number(math.Inf(1))
	for _, name := range []string{"paper/fig10", "paper/fig2", `my #1 sweep & 50%`} {
		f := begin(t, out, name)
		addTable(t, f, "rates", rates(), Parquet)
		line := &table.Table{Fields: []table.Field{{Name: "x", Label: "t", Unit: unit.Second}, {Name: "y"}}, Columns: table.Batch{{0, 1, 2}, {0, 3, 1}}}
		must(t, f.Figure(spec.Figure{Panels: []spec.Panel{{Layers: []spec.Layer{{}}}}}, [][]*table.Table{{line}}))
		must(t, f.WriteFile(ExperimentFile, []byte("title: "+markup+"\n# "+strings.Repeat("long", 100))))
		must(t, f.Publish(&Manifest{
			Title: "Memory " + markup, Source: "Someone (2013)", Description: strings.Repeat("wide", 60), Backend: "avx2",
			Runs: []Run{{Model: "paper/rate", Parameters: []Parameter{{"tau", "20", "ms", "stated", markup}}}},
			Checks: []Check{
				{Claim: "The memory lasts", Value: 21.34567, Low: 15, High: inf, Unit: "s", Passed: true},
				{Claim: markup, Value: 2.00001, Low: -inf, High: 2},
				{Claim: "The bump stands still", Value: 0.3, Low: 0, High: 0.1, Differs: "It drifts"},
			},
		}))
	}
	must(t, os.WriteFile(filepath.Join(out, reportFile), []byte("mine"), 0o666))
	for range 2 {
		_, err := WriteReport(t.Context(), out)
		must(t, err)
	}
	return out
}

func TestReportContents(t *testing.T) {
	out := sampleReport(t)
	page := content(out, reportFile)
	if content(out, reportFile+".kept") != "mine" || content(out, reportFile+".kept2") != "" {
		t.Error("the user's page alone should be kept")
	}
	if strings.Contains(page, "<script") || regexp.MustCompile(`(src|href)="(http|//)`).MatchString(page) {
		t.Error("the page has a script or needs the network")
	}
	text := strings.Join(strings.Fields(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, " ")), " ")
	for _, want := range []string{
		"Experiments 1 1 1 paper 2 2 2 All 3 3 3", "holds The memory lasts 21.35 s above 15 s", "2.00001 below 2", "It drifts 0.3 0 to 0.1",
		"tau 20 ms stated", "pandas.read_parquet(&#34;paper/fig2/rates.parquet&#34;)", "arrow::read_parquet(",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if strings.Index(text, "paper/fig2") > strings.Index(text, "paper/fig10") {
		t.Error("fig10 comes before fig2")
	}
}

// probe shows the report in frames as wide as a laptop and a phone, with every section open.
const probe = `<iframe width=1366 src=index.html></iframe><iframe width=360 src=index.html></iframe><script>
onload = () => {
  document.title = [...document.querySelectorAll("iframe")].map(frame => {
    const d = frame.contentDocument, root = d.documentElement;
    d.querySelectorAll("details").forEach(e => e.open = true);
    return ["overflow", root.scrollWidth - root.clientWidth, "images", d.images.length,
      "loaded", [...d.images].filter(i => i.naturalWidth).length, d.title, d.querySelector("h3").textContent.includes("<script>")].join(" ");
  }).join("; ");
};
</script>`

func TestReportInBrowser(t *testing.T) {
	t.Parallel()
	browser := needs.Program(t, "chromium")
	page := filepath.Join(sampleReport(t), "probe.html")
	profile, err := os.MkdirTemp("", "chromium") // its helpers may still write there at the end
	must(t, err, os.WriteFile(page, []byte(probe), 0o666))
	t.Cleanup(func() { _ = os.RemoveAll(profile) })
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--allow-file-access-from-files", "--user-data-dir=" + profile, "--dump-dom", "file://" + filepath.ToSlash(page),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it refuses to start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, args...).Output()
	must(t, err)
	const want = "overflow 0 images 3 loaded 3 linger results true"
	if got := regexp.MustCompile(`<title>.*</title>`).Find(dom); string(got) != "<title>"+want+"; "+want+"</title>" {
		t.Errorf("got %s", got)
	}
}
