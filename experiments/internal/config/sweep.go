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
)

func rangeKeys() []string { return []string{"from", "to", "step"} }

// sweep returns the values of a list or of a {from, to, step} range.
func (e *entry) sweep() ([]*yaml.Node, error) {
	node := e.origin.node
	switch {
	case node.Kind == yaml.MappingNode:
		return e.stepThrough(node)
	case len(node.Content) == 0:
		return nil, errors.New("the list is empty")
	case len(node.Content) > MaxPoints:
		return nil, fmt.Errorf("the list is past the limit of %d points", MaxPoints)
	}
	return node.Content, doubtCommas(node.Content, func(number string) bool {
		_, err := e.Parse(scalarNode(number, node.Line))
		return err == nil
	})
}

// stepThrough returns a range's values, and remarks on them unless they are plain to see.
func (e *entry) stepThrough(node *yaml.Node) (values []*yaml.Node, err error) {
	var from, to, step *big.Rat
	if err := fields(node, rangeKeys(), e.rangePart(&from), e.rangePart(&to), e.rangePart(&step)); err != nil {
		return nil, err
	}
	hasStep := step != nil
	step = cmp.Or(step, big.NewRat(1, 1))
	switch {
	case from == nil || to == nil || from.Cmp(to) > 0:
		return nil, errors.New("a range needs from, and a to that is not below it")
	case step.Sign() <= 0:
		return nil, errors.New("step: must be above 0")
	}
	value := new(big.Rat).Set(from)
	for ; value.Cmp(to) <= 0; value.Add(value, step) {
		if len(values) == MaxPoints {
			return nil, fmt.Errorf("the range is past the limit of %d points", MaxPoints)
		}
		values = append(values, scalarNode(fabric.FormatRate(value), node.Line))
	}
	reachesEnd := value.Sub(value, step).Cmp(to) == 0
	switch {
	case !reachesEnd && !hasStep:
		quarter := new(big.Rat).Sub(to, from)
		quarter.Quo(quarter, big.NewRat(4, 1))
		return nil, fmt.Errorf("in steps of 1 the range gives only %s, and never reaches %s; give it a step, as in step: %s",
			listed(values), fabric.FormatRate(to), fabric.FormatRate(quarter))
	case !reachesEnd:
		e.remark = fmt.Sprintf("the range gives %s, and stops short of %s", listed(values), fabric.FormatRate(to))
	case !hasStep && !from.IsInt():
		e.remark = "the range has no step, so it takes 1 and gives " + listed(values)
	}
	return values, nil
}

// rangePart takes any number that the key has no doubt about.
func (e *entry) rangePart(field **big.Rat) Parser {
	return func(node *yaml.Node) (_ string, err error) {
		_, err = e.Parse(node)
		if _, isDoubtful := errors.AsType[doubt](err); !isDoubtful {
			*field, err = number(node)
		}
		return "", err
	}
}

// listed writes some values, with the middle left out of many.
func listed(values []*yaml.Node) string {
	const most = 6
	var words []string
	for _, value := range values {
		words = append(words, value.Value)
	}
	if len(words) > most {
		words = slices.Replace(words, 2, len(words)-1, "…")
	}
	return strings.Join(words, ", ")
}
