package config

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/big"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// A Point is one combination of the swept values.
type Point struct {
	Settings
	Setup Setup
	Cells []string // under [Config.Columns]

	// The settings that differ from their defaults, as text.
	traffic, trial string
}

// Stream returns the seed of one random stream. It follows from the seed, the
// settings that shape the calls, the trial and the purpose, and nothing else, so
// all strategies and all numbers of middle switches meet the same calls.
func (p *Point) Stream(trial int, purpose string) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s%d\n%s", p.traffic, trial, purpose))
	return binary.BigEndian.Uint64(sum[:])
}

// ID names everything that decides the point's trials, given a digest of the input files.
func (p *Point) ID(inputs string) string {
	sum := sha256.Sum256([]byte(p.traffic + p.trial + inputs))
	return hex.EncodeToString(sum[:10])
}

// expand makes a point of each combination, with the last key changing fastest.
func (c *Config) expand() error {
	combinations := 1
	for _, e := range c.entries {
		if !e.follows() {
			combinations *= len(e.nodes)
		}
		if combinations > MaxPoints {
			return e.origin.errorf(e.Path, "the sweep is past the limit of %d points", MaxPoints)
		}
	}
	var values [][]string // for each point, of each entry
	for n := range combinations {
		least, most, err := c.middleRange(n)
		if err != nil {
			return err
		}
		for middle := least; middle <= most; middle++ {
			p, row := c.point(n, middle)
			if err := p.Setup.Check(c, p); err != nil {
				return err
			}
			c.Points, values = append(c.Points, p), append(values, row)
		}
	}
	c.Settings = &c.Points[0].Settings
	c.fillColumns(values)
	trials := c.Trials
	if c.Adaptive() {
		trials = max(trials, c.MaxTrials)
		if c.MaxTrials < c.Trials && !c.isAtDefault("max_trials") {
			c.Warn("max_trials", fmt.Sprintf("has no effect, since trials is already %d", c.Trials))
		}
	}
	if min(combinations, len(c.Points))*len(c.Strategies) > MaxTrials/trials {
		return c.Errorf("trials", "points × strategies × trials is past the limit of %d", MaxTrials)
	}
	return nil
}

// middleRange returns the values that auto stands for in a combination, or else 0 and 0.
func (c *Config) middleRange(n int) (least, most int, err error) {
	p, _ := c.point(n, 0)
	switch {
	case !p.AutoMiddle:
		return 0, 0, nil
	case slices.ContainsFunc(c.entries, func(e entry) bool { return e.Path == "fabric.middle" && len(e.nodes) > 1 }):
		return 0, 0, c.Errorf("fabric.middle", "auto picks the values itself, so it cannot be one of several")
	case p.Target == nil:
		return 0, 0, c.Errorf("fabric.middle", "auto searches for the middle switches that a target needs, so give one, as in target: 1e-6")
	case p.Links != "":
		return 0, 0, c.Errorf("fabric.middle", "fabric.links fixes the middle switches, so there is nothing to search for")
	}
	least, most = p.Setup.(Ranger).MiddleRange(p)
	if len(c.Points)+most-least >= MaxPoints {
		return 0, 0, c.Errorf("fabric.middle", "with every value that auto may try, the sweep is past the limit of %d points", MaxPoints)
	}
	return least, most, nil
}

// point returns a combination, on so many middle switches unless that is 0, and its value for each entry; "" where that does not apply.
func (c *Config) point(n, middle int) (*Point, []string) {
	p, bound := c.loader.bind(c.schema)
	p.mix.form, p.trialsGiven = c.rateForm, c.Given("trials")
	p.PortsGiven = c.Given("fabric.ports")
	values := make([]string, len(c.entries))
	choices := c.choices(n)
	for i, e := range c.entries {
		values[i], _ = bound[e.index].Parse(e.nodes[choices[&c.entries[i]]]) // entry.read has checked it
	}
	p.Fabric.Middle = cmp.Or(middle, p.middle.at(p.Fabric.Ports))
	for i := range c.entries {
		e := &c.entries[i]
		if applies := bound[e.index].Applies; applies != nil && !applies() {
			values[i] = ""
			continue
		}
		e.used = true
		if e.Path == "fabric.middle" {
			values[i] = strconv.Itoa(p.Fabric.Middle)
		}
		switch line := e.Path + "=" + values[i] + "\n"; {
		case e.Path == ratesKey && p.named != nil: // its calls are those of the same mix with no name
			values[i] = p.named.name
			p.traffic, p.trial = p.traffic+p.named.settings, p.trial+p.named.name+"\n"
		case values[i] == e.Default:
		case e.Reach == ShapesTraffic:
			p.traffic += line
		case e.Reach == ShapesTrial:
			p.trial += line
		}
	}
	if form := p.chosenMix().form; p.Pattern.Drawn && form != ratesKey {
		p.traffic += form + "\n"
	}
	return p, values
}

// fillColumns gives the fabric's keys and the swept or shown ones a column, and drops
// points that came out alike, as n and 2n-1 do for n = 1.
func (c *Config) fillColumns(values [][]string) {
	for _, fabricKeys := range []bool{true, false} {
		for i, e := range c.entries {
			if inFabric := strings.HasPrefix(e.Path, "fabric."); inFabric != fabricKeys || !inFabric && (!e.swept && !e.Shown || !e.used) {
				continue
			}
			c.Columns = append(c.Columns, cmp.Or(e.Column, "links"))
			for n, p := range c.Points {
				cell := asCell(values[n][i])
				if e.Path == "fabric.links" { // the same from any folder
					cell = filepath.Base(p.Links)
				}
				p.Cells = append(p.Cells, cell)
			}
		}
	}
	// Without failures, only this column tells the draws from the snapshots.
	if c.redrawsECMP() && !slices.ContainsFunc(c.Points, func(p *Point) bool { return p.FailedLinks+p.FailedMiddle > 0 }) {
		c.Columns = append(c.Columns, "draws")
		for _, p := range c.Points {
			p.Cells = append(p.Cells, strconv.Itoa(c.Trials))
		}
	}
	seen := map[string]bool{}
	c.Points = slices.DeleteFunc(c.Points, func(p *Point) bool {
		repeated := seen[p.ID("")]
		seen[p.ID("")] = true
		return repeated
	})
}

// asCell writes a fraction as a decimal, which pandas and R read as a number.
func asCell(canonical string) string {
	if r, ok := new(big.Rat).SetString(canonical); ok && strings.Contains(canonical, "/") {
		return strconv.FormatFloat(Float(r), 'g', -1, 64)
	}
	return canonical
}

// CheckTraffic is the check of the shared keys for a fabric and its traffic. It builds the mix.
func (c *Config) CheckTraffic(p *Point) error {
	f := p.Fabric
	switch {
	case p.middle != middleRule{} && f.Middle < 1:
		return c.Errorf("fabric.middle", "comes to %d for %d ports", f.Middle, f.Ports)
	case p.Links != "" && p.Pod+p.Top > 0:
		return c.Errorf("fabric.links", "it gives the pods and the top switches, so it does not go with fabric.pod or fabric.top")
	case p.Pod > 0 && p.Top == 0:
		return c.Errorf("fabric.pod", "three tiers need fabric.top too")
	case p.Pod == 0 && p.Top > 0:
		return c.Errorf("fabric.top", "three tiers need fabric.pod too")
	case p.Links != "" && p.Parallel > 1:
		return c.Errorf("fabric.parallel", "fabric.links has a row for each parallel cable, so give only one of the two")
	case p.Links == "" && f.Middle == 0 && p.FailedLinks+p.FailedMiddle > 0:
		return c.Errorf(map[bool]string{true: "fabric.failed_links", false: "fabric.failed_middle"}[p.FailedLinks > 0],
			"a failure needs a fabric to fail in: give fabric.middle or fabric.links")
	case p.FromFile() && p.File == "":
		return c.Errorf("traffic.pattern", "file needs traffic.file")
	case !p.FromFile() && p.File != "":
		return c.Errorf("traffic.file", "goes only with pattern file, not %s", p.Pattern.Name)
	case p.Pattern.Name == "hotspot" && p.Links == "" && p.HotSwitches > f.Switches:
		return c.Errorf("traffic.hotspot.switches", "%d is more than the fabric's %d", p.HotSwitches, f.Switches)
	}
	if err := f.Validate(); err != nil {
		return c.Errorf("fabric.switches", "%w", err)
	}
	if !p.Drawn() {
		return nil
	}
	return c.checkMix(p)
}

func (c *Config) checkMix(p *Point) (err error) {
	mix := p.chosenMix()
	if p.Mix, err = mix.build(); err != nil && p.named != nil {
		return c.Errorf(ratesKey, "%s: %w", mix.name, err)
	} else if err != nil && mix.form != classesKey {
		return c.Errorf(mix.form+".max", "%w", err)
	} else if err != nil {
		return c.Errorf(mix.form, "%w", err)
	}
	f := p.Fabric
	if calls := float64(f.Ports*f.Switches) / p.Mix.Mean(); calls > fabric.MaxCalls {
		return c.Errorf("fabric.ports", "%d ports × %d switches hold about %.3g calls of this mix, past the limit of %d", f.Ports, f.Switches, calls, fabric.MaxCalls)
	}
	return nil
}

// Swept returns the columns in which the points differ.
func (c *Config) Swept() (columns []string) {
	for i, column := range c.Columns {
		if slices.ContainsFunc(c.Points, func(p *Point) bool { return p.Cells[i] != c.Points[0].Cells[i] }) {
			columns = append(columns, column)
		}
	}
	return columns
}
