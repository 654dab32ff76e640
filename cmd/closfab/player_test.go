package main

import (
	"path/filepath"
	"strings"
	"testing"
)

const chainExample = "../../configs/examples/chain/"

func TestTheChainInTheManualIsTrue(t *testing.T) {
	args := []string{"route", chainExample + "calls.csv", "--from", chainExample + "routes.csv"}
	const summary = "moved            3 (optimal)\nplan             4 steps, 1 call interrupted\n"
	if got := succeed(t, args...); !strings.Contains(got, summary) || !strings.Contains(content(t, "../../docs/rerouting.md"), summary) {
		t.Errorf("the command or the manual differs from %q:\n%s", summary, got)
	}
	page := succeed(t, append(args, "--report", "-")...)
	for _, want := range []string{
		"The new call x (in1 → out1, a whole link) does not fit",
		"1. Interrupt call b (in2 → out2, a whole link), on orange", "2. Move call a (in1 → out2, a whole link) from blue to orange",
		"4. Restore call b (in2 → out2, a whole link) on blue", `The fullest cable is the link between ingress &#34;in1&#34;`,
		"Call x (in1 → out1, a whole link) is now on blue",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

// stepper works the players of some pages at a phone's width, and writes down what a reader sees after each action.
const stepper = `<!DOCTYPE html><body><pre id="found"></pre><script>
for (const name of ["chain", "hostile", "tiers", "steps", "still"]) {
  const frame = Object.assign(document.createElement("iframe"), {width: 360, height: 800});
  if (name === "still") frame.sandbox = "allow-same-origin"; // and no scripts
  frame.src = (name === "still" ? "chain" : name) + ".html";
  frame.onload = () => {
    const page = frame.contentDocument, root = page.documentElement, one = s => page.querySelector(s);
    const seen = s => [...page.querySelectorAll(s)].filter(e => e.getClientRects().length > 0);
    const tips = s => seen(s).map(e => e.textContent).join(" + ");
    const note = (...words) => found.textContent += "[" + name + ": " + words.join("; ") + "]";
    const press = key => page.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    const look = action => note(action, tips(".position"), tips(".stage rect.shut, .stage rect.taken"));
    const looks = s => [...page.querySelectorAll(s)].map(e => [e.classList.value, e.textContent, getComputedStyle(e).color]).join();
    if (name === "still") return note(seen(".player svg").length + " pictures", seen(".bar").length + " bars", seen(".moves li").length + " moves");

    const start = looks(".stage svg > *");
    press("ArrowLeft"); look("start");
    one(".next").click(); press("ArrowRight"); look("on");
    note(tips(".captions p"), tips(".stage polyline.vacated"), tips(".stage polyline.taken"));
    one(".back").click(); look("back");
    one(".moves li:last-child button").click(); press("ArrowRight"); look("end");
    note(root.scrollWidth <= root.clientWidth ? "fits" : "overflows", page.querySelectorAll("img, [onerror]").length + " foreign");
    one(".slider").value = 0; one(".slider").dispatchEvent(new Event("input"));
    note(looks(".stage svg > *") === start ? "rewinds" : "differs");
  };
  document.body.append(frame);
}
</script>`

func TestThePlayerInABrowser(t *testing.T) {
	needBrowser(t)
	dir := t.TempDir()
	in := func(name string) string { return filepath.Join(dir, name) }
	succeed(t, "route", chainExample+"calls.csv", "--from", chainExample+"routes.csv", "--report", in("chain.html"))
	succeed(t, "route", "../../configs/examples/steps.csv", "--strategy", "feige-singh", "--explain", "--report", in("steps.html"))

	hostile := strings.NewReplacer("\na,", "\n</script><img src=x onerror=x>,", "orange", "<img src=x>")
	for _, name := range []string{"calls.csv", "routes.csv"} {
		save(t, in(name), hostile.Replace(content(t, chainExample+name)))
	}
	succeed(t, "route", in("calls.csv"), "--from", in("routes.csv"), "--report", in("hostile.html"))

	old := save(t, in("old.csv"), "ingress,egress,rate,middle,top,far_middle\n0,2,0.5,0,0,0\n0,3,0.25,0,0,0\n")
	succeed(t, "route", old, "--from", old, "--pod", "2", "--middle", "2", "--top", "1", "--fail-middle", "pod0-middle0", "--report", in("tiers.html"))

	found := browse(t, dir, stepper)
	for _, want := range []string{
		"[chain: start; Before; in1 → blue: 1 of 1 + orange → out1: 1 of 1]",
		"[chain: on; Step 2 of 4; in1 → orange: 1 of 1 + orange → out2: 1 of 1]",
		"[chain: Call a (in1 → out2, a whole link) moves from blue to orange.; Call a, by blue; Call a, by orange]",
		"[chain: back; Step 1 of 4; ]",
		"[chain: end; After; in1 → blue: 1 of 1 + blue → out1: 1 of 1]",
		"[hostile: on; Step 2 of 4; in1 → <img src=x>: 1 of 1 + <img src=x> → out2: 1 of 1]",
		"[hostile: Call </script><img src=x onerror=x> (in1",
		"[tiers: on; Step 2 of 2; edge 0 → pod0-middle1: 0.75 of 1 + pod0-middle1 → plane1-top0: 0.75 of 1 + ",
		"[steps: on; Step 3 of 4; ]",
		"[steps: end; Step 4 of 4; ]",
		"[still: 2 pictures; 0 bars; 6 moves]",
	} {
		if !strings.Contains(found, want) {
			t.Errorf("want %s in %s", want, found)
		}
	}
	if strings.Count(found, "fits; 0 foreign]") != 4 || strings.Count(found, "rewinds]") != 4 {
		t.Errorf("a page overflows, takes a name for markup, or does not rewind: %s", found)
	}
}
