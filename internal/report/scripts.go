package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"strings"
)

//go:embed *.js
var scripts embed.FS

// script has the line ends that a browser hashes, whatever a checkout has done to them.
func script(name string) (template.JS, error) {
	source, err := scripts.ReadFile(name)
	return template.JS(strings.ReplaceAll(string(source), "\r", "")), err
}

// scriptHashes names the only scripts that a page's policy allows.
func scriptHashes() (string, error) {
	var hashes []string
	for _, name := range []string{"player.js", "tips.js"} {
		source, err := script(name)
		if err != nil {
			return "", err
		}
		sum := sha256.Sum256([]byte(source))
		hashes = append(hashes, "'sha256-"+base64.StdEncoding.EncodeToString(sum[:])+"'")
	}
	return strings.Join(hashes, " "), nil
}
