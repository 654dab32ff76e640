package workbook

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// A Book is an open workbook. Spreadsheet libraries give a cell's formula and format only from a model of the
// whole sheet, whose size follows the farthest cell, and not the filled ones. So this streams the XML itself.
type Book struct {
	Sheets []Sheet

	parts      map[string]*zip.File // by their paths, in lower case
	texts      []string             // that cells refer to by number
	formats    []*format            // of each style
	from1904   bool                 // dates count from then, and not from 1900
	calculates bool                 // the writer left its formulas for a spreadsheet to work out
}

// A Sheet is one of a workbook's.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// errNoWorkbook says that a zip archive holds something else.
var errNoWorkbook = errors.New("there is no workbook in it")

// openBook reads what a workbook's sheets share. It refuses one that unpacks to more than so many bytes.
func openBook(data []byte, mostBytes uint64) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return nil, err
	}
	b := &Book{parts: map[string]*zip.File{}}
	left := mostBytes
	for _, file := range archive.File {
		if file.UncompressedSize64 > left { // package zip holds a file to the size that it declares
			return nil, fmt.Errorf("it unpacks past the limit of %d MiB", mostBytes>>20)
		}
		left -= file.UncompressedSize64
		b.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	top, err := b.relations("")
	if err != nil {
		return nil, err
	}
	main := top.ofType("officeDocument", "xl/workbook.xml")
	if path.Ext(main) != ".xml" || b.parts[main] == nil {
		return nil, errNoWorkbook
	}
	related, err := b.relations(main)
	if err != nil {
		return nil, err
	}
	if err := b.readWorkbook(main, related); err != nil {
		return nil, err
	}
	if err := b.readFormats(related.ofType("styles", "xl/styles.xml")); err != nil {
		return nil, err
	}
	return b, b.readTexts(related.ofType("sharedStrings", "xl/sharedstrings.xml"))
}

// A visitor hears of each element as it starts, and may read its content.
type visitor func(d *xml.Decoder, element xml.StartElement) error

// walk goes through a part of the archive. One that is absent has no elements.
func (b *Book) walk(part string, visit visitor) error {
	if b.parts[part] == nil {
		return nil
	}
	content, err := b.parts[part].Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	for d := xml.NewDecoder(content); ; {
		token, err := d.Token()
		if element, starts := token.(xml.StartElement); starts {
			err = visit(d, element)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isSet(element xml.StartElement, name string) bool {
	value := attribute(element, name)
	return value == "1" || value == "true"
}

type relation struct{ id, kind, part string }

type relations []relation

// relations returns the parts that a part refers to, or that the archive does for "".
func (b *Book) relations(part string) (list relations, err error) {
	dir, name := path.Split(part)
	err = b.walk(dir+"_rels/"+name+".rels", func(_ *xml.Decoder, element xml.StartElement) error {
		target, absolute := strings.CutPrefix(strings.ToLower(attribute(element, "Target")), "/")
		if !absolute {
			target = path.Join(dir, target)
		}
		list = append(list, relation{attribute(element, "Id"), path.Base(attribute(element, "Type")), target})
		return nil
	})
	return list, err
}

func (list relations) ofType(kind, usual string) string {
	for _, r := range list {
		if r.kind == kind {
			return r.part
		}
	}
	return usual
}

func (b *Book) readWorkbook(part string, related relations) error {
	parts := map[string]string{}
	for _, r := range related {
		parts[r.id] = r.part
	}
	err := b.walk(part, func(_ *xml.Decoder, element xml.StartElement) error {
		switch element.Name.Local {
		case "workbookPr":
			b.from1904 = b.from1904 || isSet(element, "date1904")
		case "calcPr":
			b.calculates = isSet(element, "fullCalcOnLoad")
		case "sheet":
			state := attribute(element, "state")
			sheet := Sheet{Name: attribute(element, "name"), Hidden: state != "" && state != "visible", part: parts[attribute(element, "id")]}
			if b.parts[sheet.part] == nil && sheet.Hidden { // an old macro's module is listed so
				return nil
			} else if b.parts[sheet.part] == nil {
				return fmt.Errorf("sheet %q is missing from the archive", sheet.Name)
			}
			b.Sheets = append(b.Sheets, sheet)
		}
		return nil
	})
	if err == nil && b.Sheets == nil {
		return errNoWorkbook
	}
	return err
}

func (b *Book) readFormats(part string) error {
	custom := map[string]*format{}
	list := "" // that the walk is in
	return b.walk(part, func(_ *xml.Decoder, element xml.StartElement) error {
		id := attribute(element, "numFmtId")
		switch name := element.Name.Local; {
		case name == "numFmts" || name == "cellXfs" || name == "cellStyleXfs" || name == "dxfs":
			list = name
		case name == "numFmt" && list == "numFmts":
			custom[id] = parseFormat(attribute(element, "formatCode"))
		case name == "xf" && list == "cellXfs":
			if custom[id] == nil {
				custom[id] = parseFormat(builtInCode(id))
			}
			b.formats = append(b.formats, custom[id])
		}
		return nil
	})
}

func (b *Book) readTexts(part string) error {
	return b.walk(part, func(d *xml.Decoder, element xml.StartElement) error {
		if element.Name.Local != "si" {
			return nil
		}
		text, err := readContent(d)
		b.texts = append(b.texts, unescape(text.text))
		return err
	})
}
