package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

var yamlErrorPattern = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

// parseYAML returns the one document in text that is not empty, with its aliases resolved.
func parseYAML(text []byte) (*yaml.Node, error) {
	root := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Line: 1}
	stream := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		switch err := stream.Decode(&document); {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, placeYAMLError(err)
		case document.Content[0].Tag == "!!null":
			continue
		case root.Tag != "!!null":
			return nil, at(&document, errors.New("a config is one YAML document, and another starts here; join them, or give each a file"))
		}
		if err := resolveAliases(&document, 0, new(0)); err != nil {
			return nil, err
		}
		root = document.Content[0]
	}
}

func placeYAMLError(err error) error {
	parts := yamlErrorPattern.FindStringSubmatch(err.Error())
	if parts == nil {
		return err
	}
	line, _ := strconv.Atoi(parts[1])
	return placedError{line, errors.New("bad YAML: " + parts[2])}
}

// anchorInUse replaces the name of an anchor that some alias refers to.
const anchorInUse = "*"

// resolveAliases counts an alias each time that it is expanded, so that a few
// lines cannot stand for a huge config.
func resolveAliases(node *yaml.Node, depth int, aliases *int) error {
	if depth > mostNesting {
		return at(node, fmt.Errorf("the YAML is past the limit of %d levels", mostNesting))
	}
	for _, child := range node.Content {
		if child.Alias != nil {
			*aliases++
			if *aliases > mostAliases {
				return at(child, fmt.Errorf("the YAML is past the limit of %d aliases", mostAliases))
			}
			target := child.Alias
			target.Anchor = anchorInUse
			child.Kind, child.Tag, child.Value, child.Content = target.Kind, target.Tag, target.Value, target.Content
		}
		if err := resolveAliases(child, depth+1, aliases); err != nil {
			return err
		}
	}
	return mergeKeys(node)
}

// mergeKeys replaces each << in a mapping with the members that it brings. As YAML
// has it, the mapping's own keys win, and then the earlier of those brought.
func mergeKeys(node *yaml.Node) error {
	var own, sources []*yaml.Node
	for pair := range slices.Chunk(node.Content, 2) {
		switch {
		case node.Kind != yaml.MappingNode:
			return nil
		case pair[0].Tag != "!!merge":
			own = append(own, pair...)
		case pair[1].Kind == yaml.SequenceNode:
			sources = append(sources, pair[1].Content...)
		default:
			sources = append(sources, pair[1])
		}
	}
	given := map[string]bool{}
	for pair := range slices.Chunk(own, 2) {
		given[strings.ToLower(pair[0].Value)] = true
	}
	for _, source := range sources {
		if source.Kind != yaml.MappingNode {
			return at(source, errors.New("<< takes a mapping, or a list of them"))
		}
		for pair := range slices.Chunk(source.Content, 2) {
			if name := strings.ToLower(pair[0].Value); !given[name] {
				given[name], own = true, append(own, pair...)
			}
		}
	}
	node.Content = own
	return nil
}

var oddSpace = regexp.MustCompile(`(?m)^[ ]*\t|[\x{a0}\x{2000}-\x{200b}\x{202f}\x{3000}]`)

// blameSpaces returns an error about the first tab or odd space that is behind a
// failure to load, or nil. Neither shows in an editor.
func blameSpaces(source string, text []byte, failure error, load func([]byte) error) error {
	plain := func(text []byte) []byte {
		return oddSpace.ReplaceAllFunc(text, func(space []byte) []byte { return bytes.Repeat([]byte{' '}, utf8.RuneCount(space)) })
	}
	const mostTried = 20
	for _, span := range slices.Backward(oddSpace.FindAllIndex(text, mostTried)) {
		if err := load(slices.Concat(text[:span[0]], plain(text[span[0]:]))); err != nil && err.Error() == failure.Error() {
			continue
		}
		line := 1 + bytes.Count(text[:span[0]], []byte{'\n'})
		if text[span[1]-1] == '\t' {
			return fmt.Errorf("%s:%d: this line is indented with a tab, and YAML takes only spaces", source, line)
		}
		space, _ := utf8.DecodeRune(text[span[0]:])
		return fmt.Errorf("%s:%d: this line has a non-breaking or special space (%U), as text copied from a page may; type an ordinary one", source, line, space)
	}
	return nil
}
