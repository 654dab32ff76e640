package wiring

import (
	"bytes"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

var (
	ibnetStart = regexp.MustCompile(`(?m)^\s*(Switch|Ca|Hca)[ \t]+\d+[ \t]+"[^"\n]+".*\n\s*\[\d+\]`)

	ibNode  = regexp.MustCompile(`^(Switch|Ca|Hca|Rt)\s+\d+\s+"([^"]+)"\s*(?:#[^"]*(?:"(.*)")?.*)?$`)
	ibPort  = regexp.MustCompile(`^\[(\d+)\][^"#]*"([^"]+)"\s*\[(\d+)\]([^#]*)(?:#(?:.*")?(.*))?$`)
	ibOther = regexp.MustCompile(`^(#|\w+=|Non-Chassis Nodes|Chassis \d+|Hostname:|$)`)
	ibSpeed = regexp.MustCompile(`\b(\d{1,2})[xX](\S+)`)

	// ibLanes are the Gb/s of data in one lane, after the line code. So 4xQDR, which is sold as 40G, carries 32.
	ibLanes = map[string]*big.Rat{
		"SDR": big.NewRat(2, 1), "DDR": big.NewRat(4, 1), "QDR": big.NewRat(8, 1), "FDR10": big.NewRat(10, 1),
		"FDR": big.NewRat(150, 11), "EDR": big.NewRat(25, 1), "HDR": big.NewRat(50, 1), "NDR": big.NewRat(100, 1),
		"XDR": big.NewRat(200, 1),
	}
)

// readIbnet reads what ibnetdiscover prints and ibsim reads: a line for each node, and under it one for each of its ports.
func (l *List) readIbnet(text []byte) error {
	descriptions := map[int32]string{}
	line, node := 0, int32(-1)
	for row := range bytes.Lines(text) {
		line++
		trimmed := string(scan.Trim(bytes.TrimSuffix(row, []byte("\n"))))
		if parts := ibPort.FindStringSubmatch(trimmed); parts != nil && node >= 0 {
			speed, err := l.ibSpeedOf(parts[4], parts[5], line)
			if err != nil {
				return err
			}
			c := Cable{Ends: [2]int32{node, l.device(parts[2], line)}, Ports: [2]string{parts[1], parts[3]}, Speed: speed, Line: line}
			if err := l.add(c); err != nil {
				return err
			}
		} else if parts := ibNode.FindStringSubmatch(trimmed); parts != nil {
			node = l.device(parts[2], line)
			descriptions[node] = strings.TrimSpace(parts[3])
			l.Devices[node].Role, l.Devices[node].Line = ibRole(parts[1], parts[3]), line
		} else if !ibOther.MatchString(trimmed) {
			return l.Errorf(line, "expected a node, or under it a port such as [1] \"S-0002\"[3], not %q", msg.Excerpt(trimmed))
		}
	}
	return l.nameByDescriptions(descriptions)
}

func ibRole(kind, description string) Role {
	switch {
	case kind == "Switch":
		return Switch
	case kind == "Rt" || strings.Contains(description, "Aggregation Node"): // SHARP's, inside every switch
		return Aside
	}
	return Host
}

func (l *List) ibSpeedOf(settings, comment string, line int) (int32, error) {
	parts := ibSpeed.FindStringSubmatch(comment)
	if parts == nil && strings.Contains(settings, "=") {
		return NoSpeed, l.Errorf(line, "%q changes this cable's speed, but does not say to what; add a comment such as # 4xEDR",
			msg.Excerpt(strings.TrimSpace(settings)))
	} else if parts == nil {
		return NoSpeed, nil
	}
	lanes, _ := strconv.Atoi(parts[1]) // which is digits
	lane, known := ibLanes[parts[2]]
	if !known {
		return NoSpeed, l.Errorf(line, "%q is not a width and a speed from SDR to XDR, such as 4xEDR", msg.Excerpt(parts[0]))
	}
	return l.inGigabits(new(big.Rat).Mul(lane, big.NewRat(int64(lanes), 1))), nil
}

// nameByDescriptions gives a node its description for a name, unless another has the same.
func (l *List) nameByDescriptions(descriptions map[int32]string) error {
	uses := map[string]int{"": 1}
	for device, d := range l.Devices {
		description, isDescribed := descriptions[int32(device)]
		if !isDescribed {
			return l.Errorf(d.Line, "%s has no record of its own, so the file seems to be cut short", l.Quote(int32(device)))
		}
		uses[description]++
		uses[d.Name]++
	}
	for device, description := range descriptions {
		if uses[description] == 1 {
			l.Devices[device].Name = description
		}
	}
	return nil
}
