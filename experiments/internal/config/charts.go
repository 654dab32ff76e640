package config

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
)

// Charts are a user's choices of how results are drawn. The zero value makes none.
type Charts struct {
	Formats       []string
	Width, Height float64 // in points
	Title, X      string
	Strategies    []string
	LogX, LogY    *bool
	NoTitle       bool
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
		parts = append(parts, c.Points[i].describeMix())
	} else if rates, isList := strings.CutPrefix(fixed(ratesKey), "["); isList {
		parts = append(parts, "only the rates "+strings.TrimSuffix(rates, "]"))
	}
	if fixed("traffic.hunt") == "true" {
		parts = append(parts, "each call on any port with room")
	}
	return strings.Join(parts, ", ")
}

func (s *Settings) describeMix() string {
	const mostListed = 6
	switch {
	case s.rateForm == uniformKey:
		return fmt.Sprintf("rates evenly from %s to %s", fabric.FormatRate(s.uniform.min), fabric.FormatRate(s.uniform.max))
	case s.rateForm == paretoKey:
		return fmt.Sprintf("Pareto rates from %s to %s of shape %s", fabric.FormatRate(s.pareto.min), fabric.FormatRate(s.pareto.max), fabric.FormatRate(s.pareto.shape))
	case s.rateForm != classesKey:
		return "the " + s.readyMix + " rate mix"
	case len(s.classes) > mostListed:
		return fmt.Sprintf("%d rate classes", len(s.classes))
	}
	var rates, shares []string
	for _, class := range s.classes {
		rates, shares = append(rates, fabric.FormatRate(class.Rate)), append(shares, strconv.FormatFloat(class.Share, 'g', 3, 64))
	}
	return fmt.Sprintf("rates %s in shares %s", strings.Join(rates, ", "), strings.Join(shares, ":"))
}
