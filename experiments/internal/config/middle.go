package config

import (
	"cmp"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
)

// A middleRule is ⌈perPort·n⌉ + plus.
type middleRule struct {
	perPort *big.Rat // nil for a plain number
	plus    int
}

func (r middleRule) at(ports int) int {
	if r.perPort == nil {
		return r.plus
	}
	return int(fabric.Units(r.perPort, int64(ports))) + r.plus
}

var (
	middlePattern   = regexp.MustCompile(`^([0-9./]{0,12})\*?n(?:/([1-9][0-9]{0,5}))?([-+][0-9]{1,7})?$`)
	spacedOperators = regexp.MustCompile(` *([-+*/n]) *`) // any other space may be a comma that is missing
)

// middle takes a number, or a rule such as 2n-1 or 5n/4.
func middle(field *middleRule) Parser {
	return func(node *yaml.Node) (string, error) {
		*field = middleRule{}
		written := strings.ReplaceAll(strings.TrimSpace(node.Value), "−", "-")
		written = spacedOperators.ReplaceAllString(written, "$1")
		parts := middlePattern.FindStringSubmatch(written)
		if parts == nil {
			canonical, err := Whole(&field.plus, 1, 1<<20)(node)
			return canonical, nor(err, "a rule such as n, 2n-1, 2.25n or 5n/4")
		}
		if _, err := Positive(&field.perPort, 1000)(scalarNode(cmp.Or(parts[1], "1"), node.Line)); err != nil {
			return "", err
		}
		divisor, _ := strconv.ParseInt(cmp.Or(parts[2], "1"), 10, 64) // the pattern has checked it
		field.perPort.Quo(field.perPort, big.NewRat(divisor, 1))
		field.plus, _ = strconv.Atoi(parts[3]) // 0 if absent
		return written, nil
	}
}

// A MiddleRule is one of the values of fabric.middle.
type MiddleRule struct {
	Written string
	At      func(ports int) int
}

// MiddleRules returns the values of fabric.middle, if there are several and some depend on the ports.
func (c *Config) MiddleRules() (rules []MiddleRule) {
	e := c.entry("fabric.middle")
	if e == nil || !e.used || len(e.nodes) < 2 {
		return nil
	}
	someFollow := false
	for _, node := range e.nodes {
		var rule middleRule
		written, _ := middle(&rule)(node) // entry.read has checked it
		rules = append(rules, MiddleRule{written, rule.at})
		someFollow = someFollow || rule.perPort != nil
	}
	if !someFollow {
		return nil
	}
	return rules
}
