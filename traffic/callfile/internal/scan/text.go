// Package scan turns bytes into text, text into records and cells, and cells back into CSV.
package scan

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Limits on a file.
const (
	MaxBytes   = 1 << 30  // after decompression
	MaxLine    = 32 << 20 // bytes
	MaxColumns = 1 << 22
)

// ZipStart is the first bytes of a zip archive, and so of a workbook.
const ZipStart = "PK\x03\x04"

var ErrTooLarge = fmt.Errorf("the file is past the limit of %d MiB, after any decompression", MaxBytes>>20)

// ReadBytes returns a file's content, decompressed and within the limits.
func ReadBytes(r io.Reader) ([]byte, error) {
	size := 0
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > MaxBytes {
				return nil, ErrTooLarge
			}
			size = int(info.Size())
		}
	}
	data, err := readGuarded(r, size)
	if err != nil || !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, err
	}
	// A first pass only measures, so a file that expands without end costs no memory.
	unzipped, err := gzip.NewReader(bytes.NewReader(data))
	var measured guard
	if err == nil {
		_, err = io.Copy(&measured, unzipped)
	}
	if err == nil {
		err = unzipped.Reset(bytes.NewReader(data))
	}
	if err != nil {
		return nil, fmt.Errorf("reading gzip: %w", err)
	}
	return readGuarded(bufio.NewReader(unzipped), measured.size)
}

func readGuarded(r io.Reader, size int) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, size))
	_, err := io.Copy(io.MultiWriter(&guard{}, buffer), r)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // the caller names the file
	}
	return buffer.Bytes(), err
}

// A guard fails once what is written to it passes a limit.
type guard struct{ size, lines, lineLength int }

func (g *guard) Write(chunk []byte) (int, error) {
	g.size += len(chunk)
	if g.size > MaxBytes {
		return 0, ErrTooLarge
	}
	for rest := chunk; len(rest) > 0; {
		piece := rest[:min(len(rest), 1<<15)]
		rest = rest[len(piece):]
		g.lineLength += len(piece)
		if last := bytes.LastIndexAny(piece, "\r\n"); last >= 0 {
			g.lines += bytes.Count(piece, []byte{'\n'})
			g.lineLength = len(piece) - last - 1
		}
		if g.lineLength > MaxLine {
			return 0, fmt.Errorf("line %d is past the limit of %d MiB for a line", g.lines+1, MaxLine>>20)
		}
	}
	return len(chunk), nil
}

// Decode turns text as editors and spreadsheets save it into UTF-8 with
// plain line feeds. It knows UTF-8, UTF-16 and UTF-32, and takes anything else
// for Windows-1252, which it reports as guessed.
func Decode(data []byte) (text []byte, guessed bool, err error) {
	if bytes.HasPrefix(data, []byte(ZipStart)) {
		return nil, false, errors.New("this is a zip archive or a workbook, not text")
	}
	if err := foreignBinary(data); err != nil {
		return nil, false, err
	}
	if from := wideEncoding(data); from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, false, fmt.Errorf("decoding the text: %w", err)
		}
	} else if guessed = !utf8.Valid(data); guessed {
		data = mendUTF8(data)
	}
	data = bytes.TrimRight(bytes.TrimLeft(data, "\ufeff"), "\x1a")
	if bytes.IndexByte(data, '\r') >= 0 {
		for _, ending := range []string{"\r\r\n", "\r\n", "\r"} {
			data = bytes.ReplaceAll(data, []byte(ending), []byte("\n"))
		}
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return nil, false, fmt.Errorf("line %d holds a NUL byte, so this is not a text file", LineOf(data, at))
	}
	return data, guessed, nil
}

// mendUTF8 takes only the bytes that are not UTF-8 for Windows-1252, so that a
// name reads the same in a file that was pasted together from both.
func mendUTF8(data []byte) []byte {
	text := make([]byte, 0, len(data))
	for len(data) > 0 {
		c, size := utf8.DecodeRune(data)
		if c == utf8.RuneError && size == 1 {
			c = charmap.Windows1252.DecodeByte(data[0])
		}
		text, data = utf8.AppendRune(text, c), data[size:]
	}
	return text
}

func wideEncoding(data []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }
	unmarked := func(zero int) bool { return len(data) >= 4 && data[zero]|data[zero+2] == 0 && data[1-zero] != 0 }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), unmarked(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case unmarked(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func LineOf(text []byte, offset int) int { return 1 + bytes.Count(text[:offset], []byte{'\n'}) }
