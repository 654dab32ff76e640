package config

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/rearrange/balance"
	"github.com/closfab/closfab/traffic"
)

// list parses each item of a list, which may also be written with bare commas.
func list(node *yaml.Node, item Parser) (string, error) {
	items := node.Content
	if node.Kind != yaml.SequenceNode {
		text, err := scalar(node)
		if err != nil {
			return "", errors.New("takes a list")
		}
		items = nil
		for piece := range strings.SplitSeq(text, ",") {
			items = append(items, scalarNode(piece, node.Line))
		}
	}
	if len(items) == 0 {
		return "", errors.New("the list is empty")
	}
	var canonical []string
	for _, n := range items {
		if n.Kind == yaml.SequenceNode {
			return "", at(n, errors.New("takes one list, and cannot be swept"))
		}
		text, err := item(n)
		if err != nil {
			return "", at(n, err)
		}
		canonical = append(canonical, text)
	}
	return "[" + strings.Join(canonical, ", ") + "]", nil
}

func scalarNode(value string, line int) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Value: value, Line: line}
}

// fields parses the members of a mapping, each by the parser at its name's place.
func fields(node *yaml.Node, names []string, parsers ...Parser) error {
	seen := map[int]bool{}
	for pair := range slices.Chunk(node.Content, 2) {
		i := slices.Index(names, strings.ToLower(pair[0].Value))
		if i < 0 {
			return at(pair[0], cmp.Or(strayDigits(pair[0].Value), suggest.Unknown("key", pair[0].Value, names)))
		}
		if seen[i] {
			return at(pair[0], fmt.Errorf("%s is given twice", names[i]))
		}
		seen[i] = true
		if _, err := parsers[i](pair[1]); err != nil {
			return at(pair[1], fmt.Errorf("%s: %w", names[i], err))
		}
	}
	return nil
}

func texts(field *[]string) Parser {
	return func(node *yaml.Node) (string, error) {
		*field = nil
		return list(node, func(item *yaml.Node) (string, error) {
			*field = append(*field, "")
			return text(&(*field)[len(*field)-1])(item)
		})
	}
}

// Rates takes a list of rates, in links.
func Rates(field *[]*big.Rat) Parser {
	return func(node *yaml.Node) (string, error) {
		*field = nil
		return list(node, func(item *yaml.Node) (string, error) {
			*field = append(*field, nil)
			return Positive(&(*field)[len(*field)-1], 1)(item)
		})
	}
}

// Shares takes the shares of a decomposition.
func Shares(field *[]*big.Rat) Parser {
	return func(node *yaml.Node) (string, error) {
		*field = nil
		if err := doubtCommas(node.Content, func(string) bool { return true }); err != nil {
			return "", err
		}
		canonical, err := list(node, func(item *yaml.Node) (string, error) {
			share, err := number(item)
			if err != nil {
				return "", err
			}
			*field = append(*field, share)
			return fabric.FormatRate(share), nil
		})
		if err == nil {
			_, err = balance.Normalize(*field)
		}
		return canonical, err
	}
}

// classes takes {rate, share} mappings, or bare rates with a share of 1.
func classes(field *[]traffic.Class) Parser {
	return func(node *yaml.Node) (string, error) {
		*field = nil
		return list(node, func(item *yaml.Node) (string, error) {
			var rate *big.Rat
			var err error
			share := big.NewRat(1, 1)
			if item.Kind == yaml.MappingNode {
				err = fields(item, []string{"rate", "share"}, Positive(&rate, 1), Positive(&share, 1e15))
			} else {
				_, err = Positive(&rate, 1)(item)
			}
			if err == nil && rate == nil {
				err = errors.New("a class has no rate")
			}
			if err != nil {
				return "", err
			}
			*field = append(*field, traffic.Class{Rate: rate, Share: Float(share)})
			return fmt.Sprintf("{rate: %s, share: %s}", fabric.FormatRate(rate), fabric.FormatRate(share)), nil
		})
	}
}
