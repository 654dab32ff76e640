package wiring

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// ns3Start is a line of counts, the switches' numbers, and then a link or, past a long list of those, no more.
var ns3Start = regexp.MustCompile(`^\s*\d+[ \t]+\d+[ \t]+\d+([ \t]+\d+[ \t]+\d+([ \t]+\S+)*)?[ \t]*\n` +
	`([\d\s]*\n[ \t]*\d+[ \t]+\d+[ \t]+[\d.]+[kKMGT]?i?[bB](ps|/s)[ \t]+[\d.]|(\d+[ \t]+){1000})`)

// ns3Counts are what the first line declares. HPCC's is "nodes switches links",
// and SimAI's is "nodes gpus-per-server nvswitches switches links gpu-type".
type ns3Counts struct{ nodes, nvSwitches, switches, links int }

// readNS3 reads the counts, the switches' numbers, and then lines of "from to rate delay error-rate".
func (l *List) readNS3(text []byte) error {
	var declared *ns3Counts
	var switches []int32
	line, notesFrom, lossy := 0, 0, 0
	for row := range bytes.Lines(text) {
		line++
		words := strings.Fields(string(row))
		numbers := leadingNumbers(words)
		switch {
		case len(words) == 0:
		case declared == nil && len(numbers) == 3:
			declared = &ns3Counts{nodes: numbers[0], switches: numbers[1], links: numbers[2]}
		case declared == nil && len(numbers) >= 5:
			declared = &ns3Counts{nodes: numbers[0], nvSwitches: numbers[2], switches: numbers[3], links: numbers[4]}
		case declared != nil && len(numbers) == len(words) && l.Cables == nil:
			for _, number := range numbers {
				switches = append(switches, l.device(strconv.Itoa(number), line))
			}
		case len(numbers) == 0 && l.Cables != nil: // HPCC's samples end in a description of the format
			if notesFrom == 0 {
				notesFrom = line
			}
		case declared == nil || len(numbers) != 2 || len(words) < 4 || len(words) > 5 || notesFrom > 0:
			return l.Errorf(line, "expected a link such as \"0 8 100Gbps 1000ns 0\" above any notes, not %q", msg.Excerpt(scan.Trim(row)))
		default:
			if err := l.addNS3Link(numbers, words[2], words[3], line); err != nil {
				return err
			}
			if len(words) == 5 && strings.Trim(words[4], "0.") != "" {
				lossy++
			}
		}
	}
	if notesFrom > 0 {
		l.Notef("skipped the notes after the links, from line %d", notesFrom)
	}
	if lossy > 0 {
		l.Notef("passed over the error rate of %s", msg.Count(lossy, "link"))
	}
	if declared != nil {
		l.takeNS3Roles(*declared, switches)
	}
	return nil
}

func leadingNumbers(words []string) (numbers []int) {
	for _, word := range words {
		number, err := strconv.Atoi(word)
		if err != nil || number < 0 {
			break
		}
		numbers = append(numbers, number)
	}
	return numbers
}

func (l *List) addNS3Link(ends []int, rate, delay string, line int) error {
	speed, err := l.SpeedOf(rate, line)
	if err != nil {
		return err
	}
	latency := latencyOf(delay, "s") // as ns-3 takes a bare time
	if !latency.Known {
		return l.Errorf(line, "%q is not a delay such as 1000ns", msg.Excerpt(delay))
	}
	from, to := l.device(strconv.Itoa(ends[0]), line), l.device(strconv.Itoa(ends[1]), line)
	return l.add(Cable{Ends: [2]int32{from, to}, Speed: speed, Latency: latency, Line: line})
}

// takeNS3Roles makes a host of every node that is not listed as a switch, and checks the declared counts.
func (l *List) takeNS3Roles(declared ns3Counts, switches []int32) {
	for i := range l.Devices {
		l.Devices[i].Role = Host
	}
	for place, device := range switches {
		l.Devices[device].Role = Switch
		if place < declared.nvSwitches {
			l.Devices[device].Role = Aside
		}
	}
	if slices.ContainsFunc(l.Devices, func(d Device) bool { return d.Role == Aside }) {
		l.Notef("the NVSwitches are left out, so even traffic within a server crosses the fabric")
	}
	warn := func(what string, declared, listed int) {
		if declared != listed {
			l.Notef("the first line declares %d %s, but %d are listed; all of those are read, whereas ns-3 goes by the count",
				declared, what, listed)
		}
	}
	warn("nodes", declared.nodes, len(l.Devices))
	warn("switches", declared.nvSwitches+declared.switches, len(switches))
	warn("links", declared.links, len(l.Cables))
}
