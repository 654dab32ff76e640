package main

import (
	"encoding/csv"
	"fmt"
	"html"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func needBrowser(t *testing.T) {
	t.Helper()
	if need(t, "chromium"); testing.Short() || !isLong() {
		t.Skip("it starts a browser; set CLOSFAB_TEST_LONG=1")
	}
}

// printed returns the words of a page's PDF that lie on the paper, with one space between them.
func printed(t *testing.T, page string) string {
	t.Helper()
	need(t, "pdftotext")
	chromium(t, "--no-pdf-header-footer", "--print-to-pdf="+page+".pdf", "file://"+page)
	text, err := exec.CommandContext(t.Context(), "pdftotext", "-layout", page+".pdf", "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	return " " + strings.Join(strings.Fields(string(text)), " ") + " "
}

func TestAPrintedReportHasEveryCell(t *testing.T) {
	needBrowser(t)
	for _, args := range [][]string{{"bounds", "--set", "trials=2"}, {"blocking", "--set", "trials=2", "--set", "arrivals=2000"}} {
		dir := t.TempDir()
		shown := succeed(t, append([]string{"run", "--out", dir, "--set", "charts.format=svg"}, args...)...)
		rows, err := csv.NewReader(strings.NewReader(content(t, dir, "summary.csv"))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		paper, wanted := printed(t, filepath.Join(dir, "report.html")), map[string]int{}
		for _, row := range append(rows, strings.Fields(strings.Split(shown, "\n\n")[1])) {
			for _, cell := range row {
				wanted[cell]++
			}
		}
		for word := range strings.FieldsSeq(paper) {
			wanted[word]--
		}
		for cell, missing := range wanted {
			if cell != "" && missing > 0 {
				t.Errorf("%s: the paper lacks %s, %d times", args[0], cell, missing)
			}
		}
	}
}

func TestAPrintedPlayerHasEveryStep(t *testing.T) {
	needBrowser(t)
	const plant = "../../configs/examples/plant/"
	dir := t.TempDir()
	routes, page := filepath.Join(dir, "routes.csv"), filepath.Join(dir, "report.html")
	succeed(t, "route", plant+"today.csv", "--links", plant+"cables.csv", "--overload", "--out", routes)
	for frames, args := range map[int][]string{
		10: {plant + "tomorrow.csv", "--links", plant + "cables.csv", "--from", routes, "--fail-middle", "spine4"},
		4:  {"../../configs/examples/steps.csv", "--strategy", "feige-singh", "--explain"},
	} {
		succeed(t, append([]string{"route", "--report", page}, args...)...)
		paper := printed(t, page)
		captions := regexp.MustCompile(`<p data-position="([^"]*)"[^>]*>([^<]*)`).FindAllStringSubmatch(content(t, page), -1)
		for _, caption := range captions {
			if want := html.UnescapeString(caption[1] + " " + caption[2]); !strings.Contains(paper, want) {
				t.Errorf("the paper lacks %q", want)
			}
		}
		if len(captions) != frames {
			t.Errorf("%d frames, want %d", len(captions), frames)
		}
	}
}

// phone writes down, for pages 390 px wide, the smallest text of any picture, where a scrolled table's first cell is, and what a tap shows.
const phone = `<!DOCTYPE html><body><pre id="found"></pre><script>
for (const name of ["report", "routing"]) {
  const frame = Object.assign(document.createElement("iframe"), {width: 390, height: 800, src: name + ".html"});
  frame.onload = () => {
    const page = frame.contentDocument, all = s => [...page.querySelectorAll(s)], sizes = [];
    for (const image of all("img").filter(image => image.clientWidth > 0)) {
      const svg = atob(image.currentSrc.split(",")[1]), scale = image.clientWidth / svg.match(/viewBox="0 0 ([\d.]+)/)[1];
      sizes.push(...[...svg.matchAll(/font-size:([\d.]+)px/g)].map(size => size[1] * scale));
    }
    sizes.push(...all("svg text").map(text => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a, text.getScreenCTM().b)));
    found.textContent += "[" + name + ": " + (sizes.length > 10 && Math.min(...sizes) >= 9 ? "legible" : Math.min(...sizes)) + "; ";
    if (name === "report") {
      const table = page.querySelector(".wide");
      table.scrollLeft = 300;
      found.textContent += "scrolled " + table.scrollLeft + "; first column at " + (table.querySelector("td").getBoundingClientRect().left - table.getBoundingClientRect().left) + "]";
    } else {
      page.querySelector("svg[aria-label^=From] rect").dispatchEvent(new MouseEvent("click", {bubbles: true}));
      found.textContent += all(".tip").filter(tip => tip.getClientRects().length).map(tip => tip.textContent) + "]";
    }
  };
  document.body.append(frame);
}
</script>`

func TestReportsOnAPhone(t *testing.T) {
	needBrowser(t)
	dir := t.TempDir()
	succeed(t, "run", "bounds", "--set", "trials=1", "--set", "fabric.ports=[2,4]", "--out", dir)
	var calls strings.Builder
	for i := range 24 {
		fmt.Fprintf(&calls, "a,x%d,0.75\n", i%3)
	}
	succeed(t, "route", save(t, filepath.Join(t.TempDir(), "calls.csv"), calls.String()), "--report", filepath.Join(dir, "routing.html"))
	found := browse(t, dir, phone)
	for _, want := range []string{"[report: legible; scrolled 300; first column at 0]", `[routing: legible; a → middle 0: 0.75 of 1]`} {
		if !strings.Contains(found, want) {
			t.Errorf("found %s, want %s", found, want)
		}
	}
}

func TestTeXTablesFitAColumn(t *testing.T) {
	if need(t, "pdflatex"); !isLong() {
		t.Skip("needs CLOSFAB_TEST_LONG=1")
	}
	for _, name := range []string{"bounds", "colorers", "training", "mixes", "decomposition"} {
		dir := t.TempDir()
		succeed(t, "plot", filepath.Join("..", "..", "results", name), "--format", "tex", "--out", dir)
		save(t, filepath.Join(dir, "paper.tex"), `\documentclass[twocolumn]{article}\usepackage{booktabs}\begin{document}\noindent\input{summary}\end{document}`)
		latex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "paper")
		latex.Dir = dir
		if output, err := latex.Output(); err != nil || strings.Contains(string(output), "Overfull") {
			t.Errorf("%s: %v: %s", name, err, output)
		}
	}
}
