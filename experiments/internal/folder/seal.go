package folder

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"regexp"
)

// A seal is a last line with a checksum, in a drawing that is text. Plot keeps no record, so only this shows an edit.

var sealLine = regexp.MustCompile(`(?m)^(?:%|<!--) closfab [0-9a-f]{8}(?: -->)?\r?\n`)

// sealOf returns nil for a file that takes no seal.
func sealOf(name string, content []byte) []byte {
	var form string
	switch filepath.Ext(name) {
	case ".svg", ".html":
		form = "<!-- closfab %08x -->\n"
	case ".tex", ".bib":
		form = "%% closfab %08x\n"
	default:
		return nil
	}
	sum := crc32.NewIEEE()
	for piece := range bytes.SplitSeq(content, []byte("\r")) { // which a checkout may add
		_, _ = sum.Write(piece)
	}
	return fmt.Appendf(nil, form, sum.Sum32())
}

// hasBrokenSeal is false for a file with none, as an older closfab wrote.
func (f Folder) hasBrokenSeal(name string) bool {
	if sealOf(name, nil) == nil {
		return false
	}
	content, _ := os.ReadFile(f.Path(name)) // what cannot be read has no seal
	at := sealLine.FindIndex(content)
	return at != nil && !bytes.Equal(bytes.TrimSpace(content[at[0]:]), bytes.TrimSpace(sealOf(name, content[:at[0]])))
}
