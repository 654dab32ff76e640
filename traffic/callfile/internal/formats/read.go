// Package formats takes a file from its bytes to its demands: it picks the syntax, has the layout sniffed, and runs
// that syntax's strict reader. It holds those readers: for tables, matrices, JSON, Matrix Market, htsim and SNDlib.
package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/closfab/closfab/traffic/callfile/internal/ledger"
	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
	"github.com/closfab/closfab/traffic/callfile/internal/sniff"
	"github.com/closfab/closfab/traffic/callfile/internal/workbook"
)

// An opened file is a source on its way to being read.
type opened struct {
	*ledger.Source
	doubts workbook.Doubts // about a workbook's cells
	read   reader
	room   int
}

// Read reads a file of some subject, with room for so many demands. The path is for messages.
func Read(path string, r io.Reader, opts ledger.Options, about ledger.Subject, room int) (*ledger.Pass, error) {
	src, err := ledger.NewSource(path, opts, about)
	if err != nil {
		return nil, err
	}
	data, err := scan.ReadBytes(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f := &opened{Source: src, room: room}
	guessed, err := f.load(data)
	if err != nil {
		return nil, err
	}
	return f.readLoaded(guessed)
}

// ReadAmong reads a table as the first subject whose columns its header names, or else as the first of all.
func ReadAmong(path string, data []byte, opts ledger.Options, among []ledger.Subject, room int) (*ledger.Pass, error) {
	src, err := ledger.NewSource(path, opts, among[0])
	if err != nil {
		return nil, err
	}
	f := &opened{Source: src, room: room}
	guessed, err := f.load(data)
	if err != nil {
		return nil, err
	}
	f.chooseSubject(among)
	return f.readLoaded(guessed)
}

// HasHeader reports whether a table's header names the columns of some subject.
func HasHeader(data []byte, among []ledger.Subject) bool {
	f := &opened{Source: &ledger.Source{Subject: among[0]}}
	_, err := f.load(data)
	return err == nil && f.chooseSubject(among)
}

func (f *opened) chooseSubject(among []ledger.Subject) (found bool) {
	for _, about := range among {
		if f.Subject = about; sniff.HasHeading(f.Source) {
			return true
		}
	}
	f.Subject = among[0]
	return false
}

func (f *opened) readLoaded(guessed bool) (*ledger.Pass, error) {
	layout, err := f.findLayout()
	if err != nil {
		return nil, f.nameForeign(f.doubts.Blame(err))
	}
	p, err := f.readAs(layout)
	if err != nil {
		return nil, f.nameForeign(err)
	}
	if holdsNothingOfOurs(p) {
		doubt := p.Errorf(0, "this JSON holds no demand, and may not be traffic at all")
		return nil, p.Advise(doubt, msg.Suggest("traffic with no demand", msg.Set(msg.Format, p.Layout.Format)))
	}
	if guessed && !bytes.HasPrefix(f.Text, []byte("<?xml")) {
		p.Assumef("not UTF-8, so read as Windows-1252")
	}
	p.Finish()
	return p, nil
}

// load turns the bytes into text, and reports whether it guessed their encoding.
func (f *opened) load(data []byte) (guessed bool, err error) {
	switch {
	case bytes.HasPrefix(data, []byte(scan.ZipStart)):
		f.doubts, err = workbook.Load(f.Source, data)
		return false, err
	case f.Opts.Sheet != "" || f.Stated.Format == "xlsx":
		err = errors.New("this is not an xlsx workbook")
	default:
		f.Text, guessed, err = scan.Decode(data)
	}
	if err != nil {
		return false, fmt.Errorf("%s: %w", f.Path, err)
	}
	return guessed, nil
}

// findLayout settles the reader and the layout, or says what would.
func (f *opened) findLayout() (ledger.Layout, error) {
	if len(bytes.TrimSpace(f.Text)) == 0 {
		return ledger.Layout{}, f.Errorf(1, "the file is empty; a call file starts with the header ingress,egress,rate")
	}
	s := chooseSyntax(f.Source)
	if f.Opts.Ports != 0 && s.formats[0] != "htsim" {
		return ledger.Layout{}, f.Errorf(0, "%s groups the hosts of an htsim connection matrix, "+
			"and this does not look like one (%s overrides)", msg.Ports, msg.Set(msg.Format, "htsim"))
	}
	read, proposals, err := s.open(f.Source)
	f.read = read
	if err != nil || proposals == nil {
		return ledger.Layout{Format: s.formats[0]}, err
	}
	return sniff.Choose(f.Source, proposals, func(l ledger.Layout) error {
		_, err := f.readAs(l)
		return err
	})
}

// readAs reads the source strictly. Only all of a file's numbers can show its
// decimal mark, so where the first pass took it wrongly there is a second.
func (f *opened) readAs(layout ledger.Layout) (*ledger.Pass, error) {
	p, err := f.readWith(layout, f.Stated.Mark)
	if err != nil {
		return nil, err
	}
	first := p.Numbers
	again, err := first.Settle(f.Reporter, layout.Delimiter == "semicolon")
	if err == nil && again != 0 {
		p, err = f.readWith(layout, again)
	}
	if err != nil {
		return nil, err
	}
	if guess := first.Guess(again != 0, layout.Delimiter == "tab"); guess != "" {
		p.Assumef("%s (%s overrides)", guess, msg.Decimal)
	}
	p.Layout.Decimal = p.Numbers.MarkName()
	return p, nil
}

func (f *opened) readWith(layout ledger.Layout, mark byte) (*ledger.Pass, error) {
	if f.Opts.SnapshotColumn != "" && layout.Format != ledger.TableFormat {
		return nil, f.Errorf(0, "%s is for a table, and this is %v", msg.SnapshotColumn, layout)
	}
	p := ledger.NewPass(f.Source, layout, mark, f.room)
	if err := f.doubts.Settle(p, f.read(p)); err != nil {
		return nil, err
	}
	return withoutTableTotals(p, f.read)
}

// holdsNothingOfOurs is true of JSON such as {"PORT": {}}, which passes for a matrix only because any nested object does.
func holdsNothingOfOurs(p *ledger.Pass) bool {
	guessed := p.Layout.JSON && p.Layout.Format == ledger.MatrixFormat && p.Layout.RowLabels && p.Stated.Format != ledger.MatrixFormat
	return guessed && p.Demands == 0 && p.Snapshots[0].Folded == 0
}

// nameForeign replaces a complaint about some line of a file that is not one of ours at all.
func (f *opened) nameForeign(failure error) error {
	if foreign := scan.ForeignText(f.Text); foreign != nil && f.Sheet == "" {
		return f.Errorf(0, "%v", foreign)
	}
	return failure
}
