package formats

import (
	"regexp"
	"slices"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/sniff"
)

// A reader adds a whole file's demands to a pass, and accounts for its lines.
type reader func(*ledger.Pass) error

// A syntax is a family of files that share a sniffer and a strict reader.
type syntax struct {
	// formats are the values of Options.Format that a file of this syntax can
	// have. The first also selects it for a file that lacks its signature.
	formats   []string
	signature *regexp.Regexp // at the top of the file

	// open returns the strict reader, and the layouts that the file could have: none where the syntax has only one.
	open func(*ledger.Source) (reader, []sniff.Proposal, error)
}

// syntaxes is the table of formats. What is none of these is delimited text.
var syntaxes = []syntax{
	{[]string{"mtx", ledger.MatrixFormat}, marketStart, oneLayout(readMarket)},
	{[]string{"htsim"}, HtsimStart, oneLayout(readHtsim)},
	{[]string{"sndlib-xml", "sndlib"}, xmlStart, oneLayout(readSndlibXML)},
	{[]string{"sndlib"}, sndlibStart, oneLayout(readSndlib)},
	{[]string{"json", ledger.TableFormat, ledger.MatrixFormat, ledger.SeriesFormat}, jsonStart, openJSON},
}

func oneLayout(read reader) func(*ledger.Source) (reader, []sniff.Proposal, error) {
	return func(*ledger.Source) (reader, []sniff.Proposal, error) { return read, nil, nil }
}

func openJSON(src *ledger.Source) (reader, []sniff.Proposal, error) {
	document, err := ParseJSON(src)
	if err != nil {
		return nil, nil, err
	}
	proposals, err := document.Propose(src)
	return document.Read, proposals, err
}

func openDelimited(src *ledger.Source) (reader, []sniff.Proposal, error) {
	proposals, err := sniff.Delimited(src)
	return readDelimited, proposals, err
}

func chooseSyntax(src *ledger.Source) syntax {
	delimited := syntax{formats: []string{"xlsx"}, open: openDelimited}
	head, format := src.Text[:min(len(src.Text), 4096)], src.Stated.Format
	if src.Sheet != "" || src.Stated.Delimiter != 0 && format == "" {
		return delimited
	}
	for _, s := range syntaxes {
		allowed := format == "" || slices.Contains(s.formats, format)
		if format == s.formats[0] || allowed && s.signature.Match(head) {
			return s
		}
	}
	return delimited
}

var (
	marketStart = regexp.MustCompile(`(?i)^\s*%+\s*MatrixMarket\b`)
	xmlStart    = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|network[\s>])`)
	jsonStart   = regexp.MustCompile(`^\s*(\[\s*([\[{]|(null|[-0-9.eE+]+)\s*,)|\{\s*["}])`)
	sndlibStart = regexp.MustCompile(`(?im)^\s*(\?SNDlib|(NODES|DEMANDS)\s*\(\s*$)`)
)
