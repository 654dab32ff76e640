package main

import (
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// probe shows a page in frames as wide as a desktop and a phone, since a headless
// window cannot be made that narrow, and writes down what it finds in each.
const probe = `<!DOCTYPE html><body><pre id="found"></pre><script>
for (const width of [1280, 360]) {
  const frame = Object.assign(document.createElement("iframe"), {width, height: 800, src: "report.html"});
  frame.onload = () => {
    const page = frame.contentDocument, root = page.documentElement, pictures = [...page.querySelectorAll("img, svg")];
    found.textContent += "[" + [
      width,
      root.scrollWidth <= root.clientWidth ? "fits" : "overflows",
      pictures.filter(p => p.naturalWidth !== 0 && p.getBoundingClientRect().height > 40).length + " pictures",
      page.querySelectorAll("script:not(.tip + script), link, iframe, [onerror], img:not([src^='data:'])").length + " foreign",
      page.body.textContent.includes("<script>") ? "shows the name" : "lacks the name",
    ].join(", ") + "]";
  };
  document.body.append(frame);
}
</script>`

// browse opens a probe beside the pages in a folder, and returns what it found.
func browse(t *testing.T, dir, probe string) string {
	t.Helper()
	output := chromium(t, "--dump-dom", "file://"+save(t, filepath.Join(dir, "probe.html"), probe))
	return html.UnescapeString(string(regexp.MustCompile(`<pre id="found">.*</pre>`).Find(output)))
}

func chromium(t *testing.T, task ...string) []byte {
	t.Helper()
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--allow-file-access-from-files", "--user-data-dir=" + t.TempDir(), "--virtual-time-budget=10000",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium will not start as root with it
	}
	output, err := exec.CommandContext(t.Context(), "chromium", append(args, task...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	return output
}

func checkInBrowser(t *testing.T, dir string, pictures int) {
	t.Helper()
	found := browse(t, dir, probe)
	for _, width := range []int{1280, 360} {
		if want := fmt.Sprintf("[%d, fits, %d pictures, 0 foreign, shows the name]", width, pictures); !strings.Contains(found, want) {
			t.Errorf("found %s, want %s", found, want)
		}
	}
}

func TestReportsInABrowser(t *testing.T) {
	needBrowser(t)
	routing, experiment := t.TempDir(), t.TempDir()
	calls := save(t, filepath.Join(routing, "calls.csv"), "ingress,egress,rate\n<script>,</svg><img src=x onerror=x>,0.6\n<script>,=1+1,0.6\nb,=1+1,0.3\n")
	succeed(t, "route", calls, "--report", filepath.Join(routing, "report.html"))
	checkInBrowser(t, routing, 3)
	succeed(t, "run", "bounds", "--set", "name=<script>", "--set", "trials=1", "--set", "fabric.ports=[2,4]", "--out", experiment)
	checkInBrowser(t, experiment, 3)
}
