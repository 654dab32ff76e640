package report

import (
	"fmt"
	"slices"

	"github.com/closfab/closfab/fabric"
)

// elide cuts the middle out of a long name, since names often differ only at their ends.
func elide(name string, longest int) string {
	letters := []rune(name)
	if len(letters) <= longest {
		return name
	}
	tail := (longest - 1) / 2
	return string(letters[:longest-1-tail]) + "…" + string(letters[len(letters)-tail:])
}

// clip keeps a name that is repeated at every step from swelling the page.
func clip(name string) string { return elide(name, 100) }

// shortNames are labels that fit a picture, and differ wherever their names do.
type shortNames struct {
	longest int
	labels  map[string]string // where eliding would not do
}

func newShortNames(names []string, longest int) shortNames {
	s, alike := shortNames{longest, map[string]string{}}, map[string][]string{}
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	for _, name := range names {
		alike[elide(name, longest)] = append(alike[elide(name, longest)], name)
	}
	taken := map[string]int{}
	for _, name := range names {
		label := elide(name, longest)
		if others := alike[label]; len(others) > 1 && label != name {
			label = whereItDiffers(name, others, longest)
		}
		if taken[label]++; taken[label] > 1 {
			label = fmt.Sprint(elide(label, longest-3), " #", taken[label])
		}
		if label != elide(name, longest) {
			s.labels[name] = label
		}
	}
	return s
}

// whereItDiffers drops the start and the end that a name shares with some others, but for a little around what is left.
func whereItDiffers(name string, others []string, longest int) string {
	letters := []rune(name)
	start, end := len(letters), len(letters)
	for _, other := range others {
		theirs := []rune(other)
		shared, atEnd := 0, 0
		for shared < min(len(letters), len(theirs)) && letters[shared] == theirs[shared] {
			shared++
		}
		for atEnd < min(len(letters), len(theirs)) && letters[len(letters)-1-atEnd] == theirs[len(theirs)-1-atEnd] {
			atEnd++
		}
		start, end = min(start, shared), min(end, atEnd)
	}
	end = max(start, len(letters)-end)
	spare := max(0, longest-2-(end-start))
	start, end = max(0, start-(spare+1)/2), min(len(letters), end+spare/2)
	return "…" + elide(string(letters[start:end]), longest-2) + "…"
}

func (s shortNames) of(name string) string {
	if label, ok := s.labels[name]; ok {
		return label
	}
	return elide(name, s.longest)
}

// shorten makes the name of a switch or a host fit a picture.
func (r *Route) shorten(name string) string {
	if r.short == nil {
		const longest = 16
		names := slices.Concat(r.Calls.IngressNames, r.Calls.EgressNames)
		for tier := fabric.HostTier; tier <= fabric.TopTier; tier++ {
			names = append(names, r.Cabling.Names(tier)...)
		}
		r.short = new(newShortNames(names, longest))
	}
	return r.short.of(name)
}
