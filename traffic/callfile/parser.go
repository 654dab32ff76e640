package callfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// A source is one file's text, and what the user says of it.
type source struct {
	voice
	text     []byte
	sheet    string // that the text was made from
	opts     Options
	stated   stated
	roles    int // callRoles or edgeRoles
	words    *vocabulary
	syntax   syntax
	document *jsonDocument
	room     int // for demands, in the series that the file joins

	// Of a workbook.
	sheetColumns []int // the place of each in the text, or -1
	doubts       []doubt
	remarks      []string
}

// A parser is one reading of a source, under one layout.
type parser struct {
	*source
	layout    Layout
	numbers   numberReader
	demands   int
	snapshots []*snapshot
	lines     account
	total     tableTotal // to leave out

	header     []string // of a table
	totalLines []int    // that were left out

	assumed  []string // told in one line, with the layout
	warnings []string
	missing  int    // cells such as NaN
	spelling string // about the first rate that was taken for a float64's digits
}

// add reads a file, and appends its snapshots.
func (s *Series) add(path string, r io.Reader, roles int) (*parser, error) {
	return s.addIn(usualNames, path, r, roles)
}

func (s *Series) addIn(words *vocabulary, path string, r io.Reader, roles int) (*parser, error) {
	src := &source{voice: voice{path, s.opts.Spell}, opts: s.opts, roles: roles, words: words, room: fabric.MaxCalls - s.demands}
	var err error
	if src.stated, err = statedBy(s.opts, roles); err != nil {
		return nil, err
	}
	guessed, err := src.load(r)
	if err != nil {
		return nil, err
	}
	p := &parser{source: src}
	layout, err := p.sniff()
	if err == nil {
		p, err = p.readAs(layout)
	} else {
		err = src.blameDoubts(err)
	}
	if err != nil {
		return nil, src.nameForeign(err)
	}
	if p.holdsNothingOfOurs() {
		return nil, p.advise(p.errorf(0, "this JSON holds no demand, and may not be traffic at all"), remedy("traffic with no demand", Format.set(p.layout.Format)))
	}
	if guessed && !bytes.HasPrefix(src.text, []byte("<?xml")) {
		p.assumef("not UTF-8, so read as Windows-1252")
	}
	p.warnOfLookAlikes()
	notes := p.notes()
	for _, snapshot := range p.snapshots {
		snapshot.notes = notes
	}
	s.snapshots, s.demands = append(s.snapshots, p.snapshots...), s.demands+p.demands
	return p, nil
}

// holdsNothingOfOurs is true of JSON such as {"PORT": {}}, which passes for a matrix only because any nested object does.
func (p *parser) holdsNothingOfOurs() bool {
	return p.layout.JSON && p.layout.Format == matrixFormat && p.layout.RowLabels && p.stated.format != matrixFormat && p.demands == 0 && p.snapshots[0].folded == 0
}

// nameForeign replaces a complaint about some line of a file that is not one of ours at all.
func (s *source) nameForeign(failure error) error {
	if foreign := foreignText(s.text); foreign != nil && s.sheet == "" {
		return s.errorf(0, "%v", foreign)
	}
	return failure
}

// load turns the bytes into text, and reports whether it guessed their encoding.
func (s *source) load(r io.Reader) (guessed bool, err error) {
	data, err := readBytes(r)
	switch {
	case err != nil:
	case bytes.HasPrefix(data, []byte(zipStart)):
		return false, s.loadWorkbook(data)
	case s.opts.Sheet != "" || s.stated.format == "xlsx":
		err = errors.New("this is not an xlsx workbook")
	default:
		s.text, guessed, err = DecodeText(data)
	}
	if err != nil {
		return false, fmt.Errorf("%s: %w", s.path, err)
	}
	return guessed, nil
}

// readAs reads the source strictly. Only all of a file's numbers can show its
// decimal mark, so where the first pass took it wrongly there is a second.
func (s *source) readAs(layout Layout) (*parser, error) {
	p, err := s.readWith(layout, s.stated.mark)
	if err != nil {
		return nil, err
	}
	first := p.numbers
	again, err := first.settle(s.voice, layout.Delimiter == "semicolon")
	if err == nil && again != 0 {
		p, err = s.readWith(layout, again)
	}
	switch {
	case err != nil:
		return nil, err
	case again != 0:
		p.assumef("the comma in %s separates thousands, since other rates have decimal points (%s overrides)", first.comma.doubtful, Decimal)
	case first.mark == 0 && first.comma.doubtful != "":
		p.assumef("%s is a decimal, since other rates have decimal commas (%s overrides)", first.comma.doubtful, Decimal)
	case first.mark == 0 && layout.Delimiter == "tab" && first.point.doubtful != "" && !first.point.isMark:
		p.assumef("%s is a decimal, and not thousands (%s overrides)", first.point.doubtful, Decimal)
	}
	p.layout.Decimal = p.numbers.markName()
	return p, nil
}

func (s *source) readWith(layout Layout, mark byte) (*parser, error) {
	p := &parser{source: s, layout: layout, numbers: numberReader{mark: mark}}
	if s.opts.SnapshotColumn != "" && layout.Format != tableFormat {
		return nil, s.errorf(0, "%s is for a table, and this is %v", SnapshotColumn, layout)
	}
	err := s.syntax.read(p)
	if err = p.settleDoubts(err); err == nil {
		p, err = p.withoutTableTotals()
	}
	if err != nil {
		return nil, err
	}
	p.layout.Unit, p.layout.Sheet = p.bareUnit(), s.sheet
	unit := parseUnit(p.layout.Unit)
	for _, snapshot := range p.snapshots {
		snapshot.unit, snapshot.unitInTitle = unit, p.lines.unitInTitle
	}
	return p, nil
}

// bareUnit returns the unit of the bare amounts. The option overrides a file's own, unless it may be meant
// for the other of two files: the calls and their cables.
func (p *parser) bareUnit() string {
	if p.words == linkNames || p.opts.Links != nil && p.opts.Links.tookUnit {
		return cmp.Or(p.layout.Unit, p.opts.Unit)
	}
	return cmp.Or(p.opts.Unit, p.layout.Unit)
}

func (p *parser) assumef(format string, args ...any) {
	p.assumed = append(p.assumed, p.sprintf(format, args...))
}

func (p *parser) warnf(format string, args ...any) {
	p.warnings = append(p.warnings, p.note(format, args...))
}

// takeUnit records the unit that a file gives for all its rates.
func (p *parser) takeUnit(unit string) {
	if parseUnit(unit) != nil {
		p.layout.Unit = unit
	} else if unit != "" && p.opts.Unit == "" {
		p.assumef("its unit %q is not a speed, so the rates have none", excerpt(unit))
	}
}

// isClean reports whether the layout is the one that needs no remark.
func (l Layout) isClean(words *vocabulary) bool {
	clean := l.Format == tableFormat && l.Delimiter == "comma" && l.Sheet == "" && l.HeaderLine == 1 && l.Decimal != "comma"
	for role, column := range l.Columns {
		clean = clean && (words.names(column.Name, role) || len(l.Columns) == edgeRoles && column.Number == role+1)
	}
	return clean
}

// notes puts all that the reading assumed and skipped in one line, ahead of any warnings.
func (p *parser) notes() []string {
	var said []string
	sayf := func(when bool, format string, args ...any) {
		if when {
			said = append(said, p.sprintf(format, args...))
		}
	}
	l, zeros, empty := p.layout, 0, 0
	for _, s := range p.snapshots {
		zeros += s.zeros
		if len(s.demands) == 0 {
			empty++
		}
	}
	sayf(!l.isClean(p.words), "read as %v", l)
	sayf(l.Sheet != "", "sheet %q", l.Sheet)
	sayf(l.Sheet == "" && l.Delimiter != "" && l.Delimiter != "comma", "%ss between cells", l.Delimiter)
	sayf(l.HeaderLine > 1, "header on line %d", l.HeaderLine)
	sayf(l.Decimal == "comma", "decimal commas")
	ourUnits := l.UnitColumn == Column{l.Width, "unit"} && slices.Contains(p.header, "middle")
	sayf(l.UnitColumn.Number > 0 && !ourUnits, "units from column %v", l.UnitColumn)
	sayf(l.Unit != "" && l.Unit != p.opts.Unit && !ourUnits, "rates in %s", l.Unit)
	said = append(said, p.assumed...)
	sayf(p.spelling != "", "%s", p.spelling)
	sayf(p.missing > 0, "%s such as NaN counted as no demand", count(p.missing, "missing value"))
	sayf(empty > 0 && len(p.snapshots) > 1, "no demand in %d of the %d snapshots", empty, len(p.snapshots))
	sayf(empty > 0 && len(p.snapshots) == 1, "there is no demand in it")
	skipped := p.lines.passedOver()
	if zeros > 0 {
		skipped = append(skipped, count(zeros, "zero demand"))
	}
	sayf(skipped != nil, "skipped %s", strings.Join(skipped, ", "))
	if len(p.totalLines) > 0 && l.Format == tableFormat {
		said = append(said, "left out "+count(len(p.totalLines), "row")+" of totals")
	}
	if said != nil {
		said = []string{p.note("%s", strings.Join(said, "; "))}
	}
	return slices.Concat(said, p.remarks, p.warnings)
}
