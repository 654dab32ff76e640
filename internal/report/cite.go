package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/closfab/closfab/rearrange"
	"github.com/closfab/closfab/rearrange/online"
)

// A Citation is one source, and what it is the source of.
type Citation struct {
	For string

	entry, key string // of BibTeX
	authors    []string
	title      string
	fields     [][2]string // the rest, in the order in which they are read
}

// String words the work for a reader.
func (w Citation) String() string {
	parts := []string{strings.Replace(strings.Join(w.authors, ", "), ", others", " et al.", 1)}
	if w.title != "" {
		parts = append(parts, w.title)
	}
	before := map[string]string{"doi": "doi:", "volume": "volume ", "number": "number ", "pages": "pages "}
	var where []string
	for _, field := range w.fields {
		where = append(where, before[field[0]]+strings.ReplaceAll(field[1], "--", "–"))
	}
	return strings.TrimSuffix(parts[0], ".") + ". " + strings.Join(append(parts[1:], strings.Join(where, ", ")), ". ") + "."
}

func article(key, title, journal, volume, number, pages, year string, authors ...string) Citation {
	fields := [][2]string{{"journal", journal}, {"volume", volume}, {"number", number}, {"pages", pages}, {"year", year}}
	return Citation{entry: "article", key: key, authors: authors, title: title, fields: fields}
}

const sicomp = "SIAM Journal on Computing"

var (
	clos          = article("clos1953", "A Study of Nonblocking Switching Networks", "Bell System Technical Journal", "32", "2", "406--424", "1953", "C. Clos")
	chungRoss     = article("chungross1991", "On Nonblocking Multirate Interconnection Networks", sicomp, "20", "4", "726--736", "1991", "S.-P. Chung", "K. W. Ross")
	melenTurner   = article("melenturner1989", "Nonblocking Multirate Networks", sicomp, "18", "2", "301--313", "1989", "R. Melen", "J. S. Turner")
	correaGoemans = article("correagoemans2007", "Improved Bounds on Nonblocking 3-Stage Clos Networks", sicomp, "37", "3", "870--894", "2007", "J. Correa", "M. X. Goemans")

	feigeSingh = Citation{
		entry: "inproceedings", key: "feigesingh2008", authors: []string{"U. Feige", "M. Singh"}, title: "Edge Coloring and Decompositions of Weighted Graphs",
		fields: [][2]string{{"booktitle", "ESA 2008"}, {"series", "LNCS"}, {"volume", "5193"}, {"year", "2008"}, {"doi", "10.1007/978-3-540-87744-8_34"}},
	}
	ngoVu = Citation{
		entry: "inproceedings", key: "ngovu2003", authors: []string{"H. Q. Ngo", "V. H. Vu"},
		title:  "Multirate Rearrangeable Clos Networks and a Generalized Edge Coloring Problem on Bipartite Graphs",
		fields: [][2]string{{"booktitle", "Proceedings of the Fourteenth Annual ACM-SIAM Symposium on Discrete Algorithms"}, {"year", "2003"}},
	}
	ferreira = Citation{entry: "misc", key: "ferreira2025", authors: []string{"Ferreira", "others"}, fields: [][2]string{{"howpublished", "arXiv:2505.03908"}, {"year", "2025"}}}
)

// WorksBehind is what some results show.
type WorksBehind struct {
	Kind       string
	Strategies []string // built in
	NgoVu      bool     // their calls
	Version    string   // of closfab
}

// Works returns the sources, with closfab itself last.
func (s WorksBehind) Works() (works []Citation) {
	add := func(w Citation, uses ...string) {
		if uses = slices.DeleteFunc(uses, func(use string) bool { return use == "" }); len(uses) > 0 {
			w.For = strings.Join(uses, ", ")
			works = append(works, w)
		}
	}
	when := func(holds bool, use string) string {
		if holds {
			return use
		}
		return ""
	}
	ran := func(strategy string) string { return when(slices.Contains(s.Strategies, strategy), strategy) }
	counts, blocks := s.Kind == "sizing" || s.Kind == "worst", s.Kind == "blocking"
	add(feigeSingh, ran(rearrange.FeigeSingh), ran(rearrange.FeigeSinghTight), when(ran(online.Rearrange) != "", "the last resort of "+online.Rearrange),
		when(counts || blocks, "⌈2.25n⌉"), when(s.Kind == "decomposition", "the roundings and Conjecture 3"))
	add(melenTurner, ran(rearrange.MelenTurner))
	add(ferreira, when(ran(rearrange.NineFifths) != "", "the bound of "+rearrange.NineFifths))
	add(chungRoss, when(counts || blocks, "the conjecture of 2n−1"))
	add(correaGoemans, when(counts, "2.557n"))
	add(ngoVu, when(s.NgoVu || s.Kind == "worst", "5n/4"))
	add(clos, "the fabric")
	add(Citation{entry: "misc", key: "closfab", authors: []string{project}, title: "closfab: a simulator of Clos switch fabrics", fields: [][2]string{{"note", "Version " + s.Version}}}, "these results")
	return works
}

const project = "The closfab project"

// WriteBibTeX writes a .bib file.
func WriteBibTeX(w io.Writer, works []Citation) error {
	var text strings.Builder
	text.WriteString("% The sources of these results, from closfab.\n")
	for _, work := range works {
		authors := strings.Replace(strings.Join(work.authors, " and "), project, "{"+project+"}", 1)
		fmt.Fprintf(&text, "\n@%s{%s,\n  author = {%s},\n", work.entry, work.key, authors)
		if work.title != "" {
			fmt.Fprintf(&text, "  title = {{%s}},\n", work.title)
		}
		for _, field := range work.fields {
			fmt.Fprintf(&text, "  %s = {%s},\n", field[0], field[1])
		}
		text.WriteString("}\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}
