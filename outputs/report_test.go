package outputs

import (
	"context"
	"fmt"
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
			Title: "Memory " + markup, Source: "Someone (2013)", Description: strings.Repeat("wide", 60), Backend: "avx2", Overrides: []string{markup},
			Runs: []Run{{Model: "paper/rate", Equations: []string{markup}, Sweep: []Axis{{"case", markup}}, Parameters: []Parameter{{"tau", "20", "ms", "stated", markup}}}},
			Checks: []Check{
				{Claim: "The memory lasts", Value: 21.34567, Low: 15, High: inf, Unit: "s", Passed: true, Kind: "paper"},
				{Claim: markup, Value: 2.00001, Low: -inf, High: 2, At: markup},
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
		"3 of 3 paper claims hold; 0 of 6 other checks hold, 3 marked as differing",
		"holds The memory lasts paper 21.35 s above 15 s", "2.00001, where the claim is below 2", "It drifts 0.3 0 to 0.1",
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

// probe shows a page in frames as large as a laptop and a phone. It clicks the first link, which
// must be in sight and bring a failed claim into sight, and then opens every section.
const probe = `<iframe width=1366 height=700 src=%[1]s></iframe><iframe width=360 height=640 src=%[1]s></iframe><script>
onload = async () => {
  const seen = [];
  for (const frame of document.querySelectorAll("iframe")) {
    const d = frame.contentDocument, root = d.documentElement;
    const inSight = e => e.checkVisibility() && e.getBoundingClientRect().top >= 0 && e.getBoundingClientRect().top < frame.height;
    d.querySelectorAll("details").forEach(e => e.open = false);
    const link = d.querySelector("a"), linkInSight = inSight(link);
    await new Promise(done => { frame.contentWindow.onhashchange = done; link.click(); });
    const claim = d.querySelector(":target");
    seen.push("link", linkInSight, "claim", inSight(claim), claim.cells[0].textContent);
    d.querySelectorAll("details").forEach(e => e.open = true);
    seen.push("overflow", root.scrollWidth - root.clientWidth, "images", d.images.length,
      "loaded", [...d.images].filter(i => i.naturalWidth).length, d.title, d.querySelector("h3").textContent.includes("<script>") + ";");
  }
  document.title = seen.join(" ");
};
</script>`

func TestReportInBrowser(t *testing.T) {
	t.Parallel()
	needs.Program(t, "chromium")
	out, elsewhere := sampleReport(t), t.TempDir()
	sent := filepath.Join(elsewhere, "sent.html")
	must(t, ExportReport(out, sent))
	if files, _ := os.ReadDir(elsewhere); len(files) != 1 || regexp.MustCompile(`(href|src)="[^#d]`).MatchString(content(elsewhere, "sent.html")) {
		t.Errorf("the single file refers to others, or is not alone: %v", files)
	}
	const want = "link true claim true fails overflow 0 images 3 loaded 3 linger results true;"
	for _, report := range []string{filepath.Join(out, reportFile), sent} {
		if got := inBrowser(t, report); got != "<title>"+want+" "+want+"</title>" {
			t.Errorf("%s: got %s", filepath.Base(report), got)
		}
	}
}

// inBrowser returns the title that the probe gives itself.
func inBrowser(t *testing.T, report string) string {
	t.Helper()
	browser := needs.Program(t, "chromium")
	page := filepath.Join(filepath.Dir(report), "probe.html")
	profile, err := os.MkdirTemp("", "chromium") // its helpers may still write there at the end
	must(t, err, os.WriteFile(page, fmt.Appendf(nil, probe, filepath.Base(report)), 0o666))
	t.Cleanup(func() { _ = os.RemoveAll(profile) })
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--allow-file-access-from-files", "--user-data-dir=" + profile, "--virtual-time-budget=10000",
		"--dump-dom", "file://" + filepath.ToSlash(page),
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it refuses to start as root otherwise
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, args...).Output()
	must(t, err)
	return string(regexp.MustCompile(`<title>.*</title>`).Find(dom))
}
