package callfile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
)

var (
	sectionPattern = regexp.MustCompile(`^([A-Za-z_]+)\s*\(\s*(\))?$`)
	unitLine       = regexp.MustCompile(`^unit\s*=\s*(\S+)$`)
	// id ( source target ) routing_unit value longest_path
	demandLine = regexp.MustCompile(`^\S+\s*\(\s*(\S+)\s+([^\s)]+)\s*\)\s*\S+\s+(\S+)\s+\S+$`)
)

// parseSndlib reads the DEMANDS section of SNDlib's native format.
func (p *parser) parseSndlib() error {
	s, section, line, complete := p.begin(), "", 0, false
	for text := range bytes.Lines(p.text) {
		line++
		text, _, _ = bytes.Cut(text, []byte("#"))
		switch text = bytes.TrimSpace(text); {
		case len(text) == 0:
		case section == "":
			if parts := sectionPattern.FindSubmatch(text); parts != nil {
				if section = strings.ToUpper(string(parts[1])); len(parts[2]) > 0 {
					section, complete = "", complete || section == "DEMANDS"
				}
			}
		case string(text) == ")":
			section, complete = "", complete || section == "DEMANDS"
		case section == "META":
			if parts := unitLine.FindSubmatch(text); parts != nil {
				s.unit = parseUnit(string(parts[1]))
			}
		case section == "DEMANDS":
			parts := demandLine.FindSubmatch(text)
			if parts == nil {
				return p.errorf(line, "expected a demand such as: D1 ( source target ) 1 600.00 UNLIMITED")
			}
			if _, err := p.addCell(s, parts[1], parts[2], parts[3], line); err != nil {
				return err
			}
		}
	}
	if !complete {
		return p.errorf(line, "the file ends without a whole DEMANDS ( … ) section")
	}
	return nil
}

// parseSndlibXML reads the demand elements of SNDlib's XML format.
func (p *parser) parseSndlibXML() error {
	const deepest = 32
	s, depth, rooted := p.begin(), 0, false
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimLeft(p.text, " \t")))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		switch {
		case errors.Is(err, io.EOF) && rooted:
			return nil
		case err != nil:
			return p.errorf(line, "bad XML: %w", err)
		}
		switch element := token.(type) {
		case xml.EndElement:
			depth--
		case xml.StartElement:
			switch name := element.Name.Local; {
			case depth == 0 && name != "network":
				return p.errorf(line, "the root is <%s>, not SNDlib's <network>", excerpt([]byte(name)))
			case depth == deepest:
				return p.errorf(line, "the XML is past the limit of %d levels", deepest)
			case name == "demand" || name == "meta":
				if err := p.readXMLElement(s, decoder, element, line); err != nil {
					return err
				}
			default:
				depth, rooted = depth+1, true
			}
		}
	}
}

func (p *parser) readXMLElement(s *snapshot, decoder *xml.Decoder, start xml.StartElement, line int) error {
	var element struct {
		Source []byte `xml:"source"`
		Target []byte `xml:"target"`
		Value  []byte `xml:"demandValue"`
		Unit   string `xml:"unit"`
	}
	if err := decoder.DecodeElement(&element, &start); err != nil {
		return p.errorf(line, "bad XML: %w", err)
	}
	if start.Name.Local == "meta" {
		s.unit = parseUnit(strings.TrimSpace(element.Unit))
		return nil
	}
	_, err := p.addCell(s, trim(element.Source), trim(element.Target), trim(element.Value), line)
	return err
}
