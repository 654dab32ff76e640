package callfile

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Formats returns the values of [Options.Format].
func Formats() []string {
	return []string{"auto", "table", "csv", "matrix", "series", "json", "sndlib", "sndlib-xml", "htsim", "mtx", "xlsx"}
}

// A syntax is a family of files that share a sniffer and a strict reader.
type syntax struct {
	title string

	// formats are the values of [Options.Format] that a file of this syntax can
	// have. The first also selects it for a file that lacks its signature.
	formats   []string
	signature *regexp.Regexp // at the top of the file

	propose func(*parser) ([]proposal, error) // nil where the syntax has one layout
	read    func(*parser) error
}

var (
	marketStart = regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\b`)
	xmlStart    = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|network[\s>])`)
	jsonStart   = regexp.MustCompile(`^\s*(\[\s*([\[{]|(null|[-0-9.eE+]+)\s*,)|\{\s*["}])`)
	sndlibStart = regexp.MustCompile(`(?im)^\s*(\?SNDlib|(NODES|DEMANDS)\s*\(\s*$)`)
	htsimStart  = regexp.MustCompile(`(?im)^\s*Nodes\s+\d+\s*$(?s:.*)^\s*Connections\s+\d+\s*$`)
)

// syntaxes is the table of formats. Delimited text, the last, has no signature.
func syntaxes() []syntax {
	return []syntax{
		{"a Matrix Market file", []string{"mtx", matrixFormat}, marketStart, nil, (*parser).readMarket},
		{"an htsim connection matrix", []string{"htsim"}, htsimStart, nil, (*parser).readHtsim},
		{"SNDlib's XML", []string{"sndlib-xml", "sndlib"}, xmlStart, nil, (*parser).readSndlibXML},
		{"SNDlib's native format", []string{"sndlib"}, sndlibStart, nil, (*parser).readSndlib},
		{"JSON", []string{"json", tableFormat, matrixFormat, seriesFormat}, jsonStart, (*parser).proposeJSON, (*parser).readJSON},
		{"delimited text", []string{"xlsx"}, nil, (*parser).proposeDelimited, (*parser).readDelimited},
	}
}

func (p *parser) chooseSyntax() syntax {
	all, head, format := syntaxes(), p.text[:min(len(p.text), 4096)], p.stated.format
	delimited := all[len(all)-1]
	if p.sheet != "" || p.stated.delimiter != 0 && format == "" {
		return delimited
	}
	for _, s := range all[:len(all)-1] {
		if format == s.formats[0] || (format == "" || slices.Contains(s.formats, format)) && s.signature.Match(head) {
			return s
		}
	}
	return delimited
}

// Support is how much speaks for a layout.
type support int

const (
	possible support = iota // the file fits it, no more
	likely                  // the file's shape or values point to it
	declared                // the file names its columns or its switches so
)

// A proposal is one way to read a file.
type proposal struct {
	Layout
	support support
}

// sniff settles the layout, or says what would.
func (p *parser) sniff() (Layout, error) {
	if len(bytes.TrimSpace(p.text)) == 0 {
		return Layout{}, p.errorf(1, "the file is empty; a call file starts with the header ingress,egress,rate")
	}
	p.syntax = p.chooseSyntax()
	if p.opts.Ports != 0 && p.syntax.formats[0] != "htsim" {
		return Layout{}, p.errorf(0, "%s groups the hosts of an htsim connection matrix, and this does not look like one (%s overrides)", Ports, Format.set("htsim"))
	}
	if p.syntax.propose == nil {
		return Layout{Format: p.syntax.formats[0]}, nil
	}
	proposals, err := p.syntax.propose(p)
	if err != nil {
		return Layout{}, err
	}
	slices.SortStableFunc(proposals, func(a, b proposal) int { return cmp.Compare(b.support, a.support) })
	if best := proposals[0]; best.support > possible && (len(proposals) == 1 || proposals[1].support < best.support) {
		return best.Layout, nil
	}
	return Layout{}, p.ask(proposals)
}

// ask refuses a file that has no clear layout. It tries each reading first, so
// that it advises only what works.
func (p *parser) ask(proposals []proposal) error {
	const mostOffered = 3                                                  // of each format
	if best := proposals[0]; p.words == linkNames && best.HeaderLine > 0 { // a column of ports could pass for one of switches
		return p.errorf(best.HeaderLine, "%s; give the switch, middle and capacity columns, in that order, by %s", p.doubtAbout(best.Layout), Columns)
	}
	var remedies []Remedy
	var failure *Error
	tried := map[string]int{}
	for i, proposed := range proposals {
		if len(remedies) > 1 && proposed.support < proposals[1].support || remedies != nil && proposed.support == possible && namesItsEnds(proposals[0].Layout) && proposed.Format != tableFormat {
			continue // a far-fetched reading is no advice
		}
		tried[proposed.Format]++
		if tried[proposed.Format] > mostOffered {
			continue
		}
		_, err := p.readAs(proposed.Layout)
		if refusal, failed := errors.AsType[*Error](err); !failed || refusal.Remedies != nil {
			remedies = append(remedies, remedy(proposed.inBrief(), p.settingsFor(proposed.Layout, proposals)...))
		} else if i == 0 {
			failure = refusal
		}
	}
	if best := proposals[0]; failure == nil || remedies != nil && best.support == possible {
		failure = p.errorf(max(1, cmp.Or(best.HeaderLine, best.FirstLine)), "%s", p.doubtAbout(best.Layout))
	}
	return p.advise(failure, remedies...)
}

func namesItsEnds(l Layout) bool {
	return len(l.Columns) >= edgeRoles && namesRole(l.Columns[ingressRole].Name, ingressRole) && namesRole(l.Columns[egressRole].Name, egressRole)
}

// doubtAbout says what is missing for a layout to be accepted.
func (p *parser) doubtAbout(l Layout) string {
	if l.Format == tableFormat && p.stated.columns == nil && p.roles == callRoles {
		for role, column := range l.Columns {
			if _, err := strconv.Atoi(column.String()); err != nil && !p.words.names(column.Name, role) {
				return "no column has a usual name for the " + p.words[role][0] + " (" + strings.Join(p.words[role], ", ") + ")"
			}
		}
	}
	return "the layout is ambiguous"
}

// settingsFor returns what tells a layout from its rivals.
func (p *parser) settingsFor(l Layout, rivals []proposal) (settings []Setting) {
	alike := slices.DeleteFunc(slices.Clone(rivals), func(r proposal) bool { return r.Format != l.Format })
	if l.Format != tableFormat {
		if p.stated.format != l.Format {
			settings = append(settings, Format.set(l.Format))
		}
		if len(alike) > 1 || settings == nil {
			settings = append(settings, Labels.set(l.labels()))
		}
		return settings
	}
	if len(alike) == 1 && len(rivals) > 1 && l.HeaderLine == 0 && l.Width <= callRoles && !l.JSON {
		return []Setting{Format.set(tableFormat)}
	}
	if p.stated.columns == nil {
		settings = append(settings, Columns.set(columnList(l.Columns)))
	}
	if settings == nil || slices.ContainsFunc(alike, func(r proposal) bool { return r.HeaderLine != l.HeaderLine }) {
		header := "none"
		if l.HeaderLine > 0 {
			header = strconv.Itoa(l.HeaderLine)
		}
		settings = append(settings, Header.set(header))
	}
	return settings
}

var plainName = regexp.MustCompile(`^\pL[\pL\pN_.-]*$`)

// columnList gives columns by name where that is sure to find them again.
func columnList(columns []Column) string {
	var names, numbers []string
	for _, c := range columns {
		if plainName.MatchString(c.Name) && !slices.Contains(names, c.Name) {
			names = append(names, c.Name)
		}
		numbers = append(numbers, strconv.Itoa(c.Number))
	}
	if len(names) < len(columns) {
		names = numbers
	}
	return strings.Join(names, ",")
}
