package collective

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A machine is the hosts whose names differ only in a port.
type machine struct {
	name   string
	hosts  []int32
	byPort bool // a name has a word that only a port has
}

var (
	portWord = regexp.MustCompile(`(?i)(^|[^a-z0-9])(mlx\d+(_bond)?|hfi1|hca|nic|eth|ib|rail|port|en[ops](\d+[a-z]+)*)[-_]?\d+\b`)
	lastWord = regexp.MustCompile(`[\pL\d]*$`)
	guid     = regexp.MustCompile(`[0-9a-f]{16}$`) // all that ibnetdiscover has for an adapter with no name of its own
	digits   = regexp.MustCompile(`\d+`)
)

// machinesOf groups hosts by their names: "gpu1 mlx5_0" and "gpu1 mlx5_1" are the machine gpu1, as are gpu1-a and gpu1-b.
// Names of one word, such as h0 and h1, make a single group. All is in the order of the names.
func machinesOf(names []string) []*machine {
	keys := make([]string, len(names))
	hosts := make([]int32, len(names))
	for host, name := range names {
		keys[host], hosts[host] = sortKey(name), int32(host)
	}
	slices.SortFunc(hosts, func(a, b int32) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(names[a], names[b])) })
	byName := map[string]*machine{}
	for _, host := range hosts {
		name, byPort := machineOf(names[host])
		if byName[name] == nil {
			byName[name] = &machine{name: name, byPort: byPort}
		}
		byName[name].hosts = append(byName[name].hosts, host)
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b *machine) int {
		return cmp.Or(cmp.Compare(sortKey(a.name), sortKey(b.name)), cmp.Compare(a.name, b.name))
	})
}

// machineOf takes a port's word out of a host's name, or else the last word.
func machineOf(host string) (name string, byPort bool) {
	const separators = " -_:./@"
	if guid.MatchString(host) {
		return host, true
	}
	name = strings.Trim(portWord.ReplaceAllString(host, ""), separators)
	if name != "" && name != strings.Trim(host, separators) {
		return name, true
	}
	return strings.Trim(lastWord.ReplaceAllString(host, ""), separators), false
}

// sortKey pads a name's numbers, so that gpu9 comes before gpu10.
func sortKey(name string) string {
	const width = 20
	return digits.ReplaceAllStringFunc(name, func(number string) string {
		return strings.Repeat("0", max(0, width-len(number))) + number
	})
}
