package callfile

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
)

// Formats returns the values of [Options.Format].
func Formats() []string {
	return []string{"auto", "table", "csv", "matrix", "series", "json", "sndlib", "sndlib-xml", "htsim"}
}

// add parses a file, and appends its snapshots.
func (s *Series) add(path string, r io.Reader, edges bool) error {
	mark, err := decimalMark(s.opts.Decimal)
	if err != nil {
		return err
	}
	text, err := readBytes(r)
	guessed := false
	if err == nil {
		text, guessed, err = DecodeText(text)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	parse := func(mark byte) (*parser, error) {
		p := &parser{path: path, text: text, opts: s.opts, edges: edges, numbers: numberReader{mark: mark}, room: fabric.MaxCalls - s.demands}
		return p, p.parse()
	}
	p, err := parse(mark)
	if err != nil {
		return err
	}
	if mark, err = p.numbers.settle(path, p.delimiter == ';'); err != nil {
		return err
	}
	if mark != 0 {
		doubtful := p.numbers.comma.doubtful
		if p, err = parse(mark); err != nil {
			return err
		}
		p.notef("read the comma in %s as a thousands separator, since other rates have decimal points (--decimal overrides)", doubtful)
	} else if p.numbers.mark == 0 && p.numbers.comma.doubtful != "" {
		p.notef("read %s as a decimal, since other rates have decimal commas (--decimal overrides)", p.numbers.comma.doubtful)
	}
	if point := p.numbers.point; p.delimiter == '\t' && p.numbers.mark == 0 && point.doubtful != "" && !point.isMark {
		p.notef("read %s as a decimal, and not as thousands (--decimal overrides)", point.doubtful)
	}
	if guessed && !bytes.HasPrefix(text, []byte("<?xml")) {
		p.notef("not UTF-8, so read as Windows-1252")
	}
	p.snapshots[0].notes = p.notes
	s.snapshots, s.demands = append(s.snapshots, p.snapshots...), fabric.MaxCalls-p.room
	return nil
}

func decimalMark(name string) (byte, error) {
	switch strings.ToLower(name) {
	case "", "auto":
		return 0, nil
	case "point", "dot", ".":
		return '.', nil
	case "comma", ",":
		return ',', nil
	}
	return 0, suggest.Unknown("decimal mark", name, []string{"point", "comma"})
}

var (
	xmlStart    = regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|network[\s>])`)
	jsonStart   = regexp.MustCompile(`^\s*(\[\s*([\[{]|[-0-9.eE+]+\s*,)|\{\s*["}])`)
	sndlibStart = regexp.MustCompile(`(?im)^\s*(\?SNDlib|(NODES|DEMANDS)\s*\(\s*$)`)
	htsimStart  = regexp.MustCompile(`(?im)^\s*Nodes\s+\d+\s*$(?s:.*)^\s*Connections\s+\d+\s*$`)
)

func (p *parser) parse() error {
	if len(bytes.TrimSpace(p.text)) == 0 {
		return p.errorf(1, "the file is empty; a call file starts with the header ingress,egress,rate")
	}
	head := p.text[:min(len(p.text), 4096)]
	format := strings.ToLower(p.opts.Format)
	auto := format == "" || format == "auto"
	isHtsim := format == "htsim" || auto && htsimStart.Match(head)
	switch {
	case isHtsim:
		return p.parseHtsim()
	case p.opts.Ports != 0:
		return fmt.Errorf("%s: --ports groups the hosts of an htsim connection matrix, and this does not look like one (--format htsim overrides)", p.path)
	case format == "sndlib-xml" || (auto || format == "sndlib") && xmlStart.Match(head):
		return p.parseSndlibXML()
	case format == "sndlib" || auto && sndlibStart.Match(head):
		return p.parseSndlib()
	case format == "json" || (auto || format == "matrix" || format == "series") && jsonStart.Match(head):
		return p.parseJSON(format)
	case format == "matrix" || format == "series":
		return p.parseGrid(format)
	case auto || format == "table" || format == "csv":
		return p.parseDelimited(auto)
	}
	return suggest.Unknown("format", p.opts.Format, Formats())
}

// parseDelimited reads a table or, if allowed and the text looks it, a matrix.
func (p *parser) parseDelimited(orMatrix bool) error {
	layout, err := p.findHeader()
	if err != nil {
		return err
	}
	if layout == nil && orMatrix && len(p.opts.Columns) == 0 {
		if grid, ok := p.surveyGrid(); ok {
			format, err := p.classify(grid)
			if err != nil {
				return err
			}
			if format != "table" {
				return p.readGrid(grid, format)
			}
		}
	}
	if layout == nil {
		if layout, err = p.findHeaderless(); err != nil {
			return err
		}
	}
	return p.readTable(layout)
}
