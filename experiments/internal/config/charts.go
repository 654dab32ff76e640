package config

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Charts are a user's choices of how results are drawn. The zero value makes none.
type Charts struct {
	Formats       []string
	Width, Height float64 // in points
	Title, X      string
	Strategies    []string
	LogX, LogY    *bool
	NoTitle       bool
	Labels        Labels
}

var lengthPattern = regexp.MustCompile(`^(\d+\.?\d*|\.\d+) ?(in|cm|mm|pt)$`)

// ParseLength returns a length such as 3.3in or 84mm in points.
func ParseLength(text string) (float64, error) {
	parts := lengthPattern.FindStringSubmatch(text)
	if parts == nil {
		return 0, fmt.Errorf("%q is not a length such as 3.3in, 8.4cm, 84mm or 240pt", text)
	}
	value, _ := strconv.ParseFloat(parts[1], 64) // the pattern has checked it
	points := value * map[string]float64{"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pt": 1}[parts[2]]
	if points < 1.5*72 || points > 40*72 {
		return 0, fmt.Errorf("%s is not between 1.5in and 40in", text)
	}
	return points, nil
}

func (c *Charts) keys() []Key {
	length := func(field *float64) Parser {
		return func(node *yaml.Node) (canonical string, err error) {
			*field, err = ParseLength(node.Value)
			return node.Value, err
		}
	}
	choice := func(field **bool) Parser {
		return func(node *yaml.Node) (string, error) {
			*field = new(bool)
			return Boolean(*field)(node)
		}
	}
	title := func(node *yaml.Node) (string, error) {
		if c.NoTitle = node.Kind == yaml.ScalarNode && node.Value == "" && node.Tag == "!!str"; c.NoTitle {
			return `""`, nil
		}
		return text(&c.Title)(node)
	}
	keys := []Key{
		{Path: "charts.format", Parse: texts(&c.Formats)}, {Path: "charts.width", Parse: length(&c.Width)}, {Path: "charts.height", Parse: length(&c.Height)},
		{Path: "charts.title", Parse: title}, {Path: "charts.strategies", Parse: texts(&c.Strategies)}, {Path: "charts.x", Parse: text(&c.X)},
		{Path: "charts.log_x", Parse: choice(&c.LogX)}, {Path: "charts.log_y", Parse: choice(&c.LogY)},
		{Path: "charts.labels", Parse: c.Labels.parse},
	}
	for i := range keys {
		keys[i].Reach = ShapesRun
	}
	return keys
}

// DescribeTraffic says, for a subtitle, what every point's calls have in common.
func (c *Config) DescribeTraffic() string {
	fixed := func(prefix string) string {
		var value string
		for _, e := range c.entries {
			if strings.HasPrefix(e.Path, prefix) && e.used && e.swept {
				return ""
			} else if strings.HasPrefix(e.Path, prefix) && e.used {
				value = e.canonical[0]
			}
		}
		return value
	}
	var parts []string
	if shares := fixed("shares"); shares != "" {
		parts = append(parts, "shares "+strings.ReplaceAll(strings.Trim(shares, "[]"), ", ", " : "))
	}
	if c.FromFile() {
		parts = append(parts, "calls from "+filepath.Base(c.File))
	} else if pattern := fixed("traffic.pattern"); pattern != "" {
		parts = append(parts, pattern+" traffic")
	}
	if i := slices.IndexFunc(c.Points, func(p *Point) bool { return p.Drawn() }); i >= 0 && fixed(ratesKey) != "" {
		parts = append(parts, c.Points[i].chosenMix().describe(c.Charts.Labels))
	} else if rates, isList := strings.CutPrefix(fixed(ratesKey), "["); isList {
		parts = append(parts, "only the rates "+strings.TrimSuffix(rates, "]"))
	}
	if fixed("traffic.hunt") == "true" {
		parts = append(parts, "each call on any port with room")
	}
	return strings.Join(parts, ", ")
}
