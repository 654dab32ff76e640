package formats

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math/big"
	"regexp"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/numeric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

var (
	sectionPattern = regexp.MustCompile(`^([A-Za-z_]+)\s*\(\s*(\))?$`)
	unitLine       = regexp.MustCompile(`^unit\s*=\s*(\S+)$`)
	// id ( source target ) routing_unit value longest_path
	demandLine = regexp.MustCompile(`^\S+\s*\(\s*(\S+)\s+([^\s)]+)\s*\)\s*(\S+)\s+(\S+)\s+\S+$`)
)

// readSndlib reads the DEMANDS section of SNDlib's native format.
func readSndlib(p *ledger.Pass) error {
	s, section, line, complete := p.Begin(), "", 0, false
	for whole := range bytes.Lines(p.Text) {
		line++
		kind := ledger.OtherLine
		text, _, commented := bytes.Cut(whole, []byte("#"))
		text = bytes.TrimSpace(text)
		switch {
		case len(text) == 0 && commented:
			kind = ledger.CommentLine
		case len(text) == 0:
			kind = ledger.BlankLine
		case section == "" && sectionPattern.Match(text):
			parts := sectionPattern.FindSubmatch(text)
			kind, section = ledger.HeaderLine, strings.ToUpper(string(parts[1]))
			if len(parts[2]) > 0 {
				section, complete = "", complete || section == "DEMANDS"
			}
		case section == "" && demandLine.Match(text):
			return p.Errorf(line, "this demand is outside the DEMANDS ( … ) section")
		case section == "" && text[0] != '?' && string(text) != ")":
			kind = ledger.TitleLine
		case section == "" || string(text) == ")":
			kind, section, complete = ledger.HeaderLine, "", complete || section == "DEMANDS"
		case section == "META" && unitLine.Match(text):
			kind = ledger.HeaderLine
			p.TakeUnit(string(unitLine.FindSubmatch(text)[1]))
		case section == "DEMANDS":
			parts := demandLine.FindSubmatch(text)
			kind = ledger.DataLine
			if parts == nil {
				return p.Errorf(line, "expected a demand such as: D1 ( source target ) 1 600.00 UNLIMITED")
			}
			if err := addDemand(p, s, parts[1], parts[2], parts[3], parts[4], line); err != nil {
				return err
			}
		}
		p.Lines.Record(kind, line, whole)
	}
	if !complete {
		return p.Errorf(line, "the file ends without a whole DEMANDS ( … ) section")
	}
	return nil
}

// addDemand adds so many routing units, which is SNDlib's rate.
func addDemand(p *ledger.Pass, s *ledger.Snapshot, from, to, routingUnit, value []byte, line int) error {
	amount, err := p.ReadRate(value, line)
	if err != nil {
		return err
	}
	if len(routingUnit) > 0 && string(routingUnit) != "1" {
		unit, err := numeric.Parse(string(routingUnit))
		if err != nil || unit.Sign() <= 0 {
			return p.Errorf(line, "routing unit %q is not a positive number", msg.Excerpt(routingUnit))
		}
		if unit.Cmp(big.NewRat(1, 1)) != 0 {
			amount.Scale(unit)
		}
	}
	_, err = p.Add(s, from, to, amount, line)
	return err
}

// An xmlDemand is the text of a demand element's children.
type xmlDemand struct {
	line                               int
	source, target, routingUnit, value []byte
}

func (d *xmlDemand) field(name string) *[]byte {
	switch name {
	case "source":
		return &d.source
	case "target":
		return &d.target
	case "routingUnit":
		return &d.routingUnit
	case "demandValue":
		return &d.value
	}
	return nil
}

// readSndlibXML reads the demand elements of SNDlib's XML format.
func readSndlibXML(p *ledger.Pass) error {
	const deepest = 32
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimLeft(p.Text, " \t")))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	x := xmlReader{Pass: p, snapshot: p.Begin()}
	for rooted := false; ; {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		switch element := token.(type) {
		case nil:
			if errors.Is(err, io.EOF) && rooted && !x.listsDemands {
				return p.Errorf(0, "this XML has no list of <demands>, so it is not SNDlib's, "+
					"which is the only XML that closfab reads; export its demands as CSV")
			} else if errors.Is(err, io.EOF) && rooted {
				x.accountForTheRest()
				return nil
			}
			return p.Errorf(line, "bad XML: %v", err)
		case xml.StartElement:
			switch name := element.Name.Local; {
			case len(x.open) == 0 && name != "network":
				return p.Errorf(line, "the root is <%s>, not SNDlib's <network>", msg.Excerpt(name))
			case len(x.open) == deepest:
				return p.Errorf(line, "the XML is past the limit of %d levels", deepest)
			case name == "demand":
				x.demand, x.listsDemands = xmlDemand{line: line}, true
			case name == "demands":
				x.listsDemands = true
			case len(x.open) > 0 && x.open[len(x.open)-1] == "demands":
				return p.Errorf(line, "<%s> is not SNDlib's <demand>", msg.Excerpt(name))
			}
			x.open, x.content, rooted = append(x.open, element.Name.Local), nil, true
		case xml.CharData:
			x.content = append(x.content, element...)
		case xml.EndElement:
			if err := x.close(line); err != nil {
				return err
			}
		}
	}
}

type xmlReader struct {
	*ledger.Pass
	snapshot *ledger.Snapshot
	open     []string // elements
	content  []byte   // of the innermost
	demand   xmlDemand
	lastData int // line

	listsDemands bool // even if the list is empty
}

func (x *xmlReader) close(line int) error {
	name, parent, d := x.open[len(x.open)-1], x.open[max(0, len(x.open)-2)], &x.demand
	x.open = x.open[:len(x.open)-1]
	switch {
	case parent == "meta" && name == "unit":
		x.TakeUnit(string(scan.Trim(x.content)))
	case parent == "demand" && d.field(name) != nil:
		*d.field(name) = scan.Trim(x.content)
	case name == "demand":
		x.Lines.Counts[ledger.DataLine] += line - max(x.lastData, d.line-1)
		x.lastData = line
		return addDemand(x.Pass, x.snapshot, d.source, d.target, d.routingUnit, d.value, d.line)
	}
	x.content = nil
	return nil
}

// accountForTheRest counts the lines outside the demands, which describe the network.
func (x *xmlReader) accountForTheRest() {
	x.Lines.Counts[ledger.OtherLine] = scan.LineOf(x.Text, len(x.Text)-1) - x.Lines.Counts[ledger.DataLine]
}
