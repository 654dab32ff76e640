package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// This file finds what could be read in two ways. YAML would pick one in silence.

// A doubt is an error that asks which of two readings is meant.
type doubt struct{ error }

var (
	groupedByPoint = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
	groupedBySpace = regexp.MustCompile(`^[1-9]\d{0,2}(\pZ[1-9]\d\d)+$`)
	digitsOnly     = regexp.MustCompile(`^\d+$`)
)

// doubtPoint asks about a count such as 100.000, whose point may separate thousands.
func doubtPoint(node *yaml.Node) error {
	written := strings.TrimSpace(node.Value)
	if !groupedByPoint.MatchString(written) {
		return nil
	}
	small := strings.TrimSuffix(strings.TrimRight(written, "0"), ".")
	large := strings.Replace(written, ".", "", 1)
	if small == written {
		small += "0"
	}
	return at(node, doubt{fmt.Errorf("the point in %s may separate thousands; write %s or %s", written, large, small)})
}

// doubtSpace asks about 96 128, which is one number or a list that lacks its comma.
func doubtSpace(written string) error {
	if !groupedBySpace.MatchString(written) {
		return nil
	}
	groups := strings.Fields(written)
	return doubt{fmt.Errorf("%q is one number or several; write %s or [%s]", written, strings.Join(groups, ""), strings.Join(groups, ", "))}
}

// doubtAmounts applies [doubtPoint] to the keys that take fractions but are mostly given thousands.
func doubtAmounts(name string, node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode && (name == "bytes" || name == "capacity") {
		return doubtPoint(node)
	}
	for i, child := range node.Content {
		inner := name
		if node.Kind == yaml.MappingNode && i%2 == 1 && !slices.Contains(rangeKeys(), node.Content[i-1].Value) {
			inner = strings.ToLower(node.Content[i-1].Value)
		}
		if err := doubtAmounts(inner, child); err != nil {
			return err
		}
	}
	return nil
}

const commaAdvice = "a comma always starts another item, so write 1.5 for 1,5 and 1000 for 1,000"

// doubtCommas asks about a list such as [1,5, 2,25] or [1,000], in which a comma may be part of a number.
// Takes reports whether the list could hold a number.
func doubtCommas(items []*yaml.Node, takes func(number string) bool) error {
	touches := func(i int) bool {
		before, after := items[i-1], items[i]
		return before.Line == after.Line && after.Column == before.Column+len(before.Value)+1
	}
	someApart := false
	for i := 1; i < len(items); i++ {
		someApart = someApart || !touches(i)
	}
	for i := 1; i < len(items); i++ {
		before, after := items[i-1].Value, items[i].Value
		if !touches(i) || !digitsOnly.MatchString(before) || !digitsOnly.MatchString(after) {
			continue
		}
		isPadded := len(after) > 1 && after[0] == '0' && before[0] != '0'
		couldBeOne := takes(before+"."+after) || len(after) == 3 && takes(before+after)
		if couldBeOne && (someApart || isPadded) {
			return at(items[i], doubt{fmt.Errorf("%s,%s is one number or two: %s, and put a space between items", before, after, commaAdvice)})
		}
	}
	return nil
}

// strayDigits explains a key that is the end of a number, as in {load: 1,5}. It is nil for any other.
func strayDigits(key string) error {
	if !digitsOnly.MatchString(key) {
		return nil
	}
	return fmt.Errorf("%s stands where a key should: %s", key, commaAdvice)
}

// doubtRepeats asks about a sweep that has one value twice, which is the sign of a slip.
func (e *entry) doubtRepeats() error {
	seen := map[string]bool{}
	for i, value := range e.canonical {
		if seen[value] {
			return at(e.nodes[i], doubt{fmt.Errorf("the list has %s twice; give each value once, and note that %s", value, commaAdvice)})
		}
		seen[value] = true
	}
	return nil
}

// cutByComment reports whether text ends at a # that seems to belong to it, as in Run #3.
func cutByComment(node *yaml.Node) bool {
	isBareText := node.Kind == yaml.ScalarNode && node.Style == 0 && node.Tag == "!!str"
	return isBareText && len(node.LineComment) > 1 && !strings.ContainsAny(node.LineComment[1:2], " \t#")
}
