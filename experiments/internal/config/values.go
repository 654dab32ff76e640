package config

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/traffic/callfile"
)

// A Parser checks a value, stores it, and returns it as canonical YAML.
type Parser func(*yaml.Node) (canonical string, err error)

// A placedError knows a line more exact than its key's.
type placedError struct {
	line int
	error
}

func (e placedError) Unwrap() error { return e.error }

func at(node *yaml.Node, err error) error {
	if _, placed := errors.AsType[placedError](err); err == nil || placed {
		return err
	}
	return placedError{node.Line, err}
}

func scalar(node *yaml.Node) (string, error) {
	switch {
	case node.Kind == yaml.SequenceNode:
		return "", errors.New("takes one value, not a list")
	case node.Kind != yaml.ScalarNode:
		return "", errors.New("takes one value, not a mapping")
	case node.Tag == "!!null":
		return "", errors.New("has no value")
	}
	return strings.TrimSpace(node.Value), nil
}

func number(node *yaml.Node) (*big.Rat, error) {
	text, err := scalar(node)
	if err != nil {
		return nil, err
	}
	if err := doubtSpace(text); err != nil {
		return nil, err
	}
	if node.Tag == "!!int" || node.Tag == "!!float" {
		text = strings.ReplaceAll(text, "_", "")
	}
	return callfile.ParseNumber(text)
}

// Whole takes a whole number in a range.
func Whole[T int | int64](field *T, least, most int64) Parser {
	return func(node *yaml.Node) (string, error) {
		n, err := number(node)
		if err := cmp.Or(err, doubtPoint(node)); err != nil {
			return "", err
		}
		if !n.IsInt() || n.Cmp(big.NewRat(least, 1)) < 0 || n.Cmp(big.NewRat(most, 1)) > 0 {
			return "", fmt.Errorf("%s is not a whole number from %d to the limit of %d", node.Value, least, most)
		}
		*field = T(n.Num().Int64())
		return n.RatString(), nil
	}
}

// Unset is what [WholeOr] stores for its word.
const Unset = -1

// WholeOr takes a count, or a word.
func WholeOr[T int | int64](field *T, word string, most int64) Parser {
	return func(node *yaml.Node) (string, error) {
		if strings.EqualFold(node.Value, word) {
			*field = Unset
			return word, nil
		}
		canonical, err := Whole(field, 0, most)(node)
		return canonical, nor(err, strconv.Quote(word))
	}
}

// nor adds what else a key takes to the refusal of a number.
func nor(err error, other string) error {
	if _, isDoubtful := errors.AsType[doubt](err); err == nil || isDoubtful {
		return err
	}
	return fmt.Errorf("%w, nor %s", err, other)
}

func seed(field *uint64) Parser {
	return func(node *yaml.Node) (string, error) {
		n, err := number(node)
		if err := cmp.Or(err, doubtPoint(node)); err != nil {
			return "", err
		}
		if !n.IsInt() || !n.Num().IsUint64() {
			return "", fmt.Errorf("%s is not a whole number from 0 to 2⁶⁴−1", node.Value)
		}
		*field = n.Num().Uint64()
		return n.RatString(), nil
	}
}

// Positive takes an exact number above 0.
func Positive(field **big.Rat, most int64) Parser { return Between(field, 0, most) }

// Between takes an exact number above one whole number and up to another.
func Between(field **big.Rat, above, most int64) Parser {
	return func(node *yaml.Node) (string, error) {
		n, err := number(node)
		if err != nil {
			return "", err
		}
		if n.Cmp(big.NewRat(above, 1)) <= 0 || n.Cmp(big.NewRat(most, 1)) > 0 || Float(n) < 1e-100 {
			return "", fmt.Errorf("must be above %d and at most %d, not %s", above, most, node.Value)
		}
		*field = n
		return fabric.FormatRate(n), nil
	}
}

// Boolean takes true or false, or YAML's other words for them.
func Boolean(field *bool) Parser {
	return func(node *yaml.Node) (string, error) {
		text, err := scalar(node)
		if err != nil {
			return "", err
		}
		i := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(text))
		if i < 0 {
			return "", fmt.Errorf("%q is not true or false", text)
		}
		*field = i%2 == 1
		return strconv.FormatBool(*field), nil
	}
}

var plainText = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

func quote(text string) string {
	if plainText.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return strconv.Quote(text)
}

func text(field *string) Parser {
	return func(node *yaml.Node) (canonical string, err error) {
		*field, err = scalar(node)
		return quote(*field), err
	}
}

// OneOf takes one of some names, in any case.
func OneOf(field *string, what string, valid ...string) Parser {
	return func(node *yaml.Node) (string, error) {
		name, err := scalar(node)
		if err != nil {
			return "", err
		}
		*field = strings.ToLower(name)
		if !slices.Contains(valid, *field) {
			return "", suggest.Unknown(what, name, valid)
		}
		return *field, nil
	}
}

// folderName keeps an experiment's files inside the results folder.
func folderName(field *string) Parser {
	return func(node *yaml.Node) (string, error) {
		canonical, err := text(field)(node)
		if name := *field; err == nil && (strings.Trim(name, ". ") == "" || len(name) > 100 ||
			strings.ContainsFunc(name, func(c rune) bool { return c < ' ' || c == '/' || c == '\\' || c == ':' })) {
			err = fmt.Errorf("%q cannot name a folder inside results: use up to 100 bytes, not only dots, and no slash or colon", name)
		}
		return canonical, err
	}
}

func patternName(field *Pattern) Parser {
	return func(node *yaml.Node) (string, error) {
		var names []string
		for _, p := range Patterns() {
			names = append(names, p.Name)
		}
		name, err := OneOf(new(string), "pattern", names...)(node)
		if err == nil {
			*field = Patterns()[slices.Index(names, name)]
		}
		return name, err
	}
}
