package ledger

import (
	"slices"
	"strings"
	"unicode"
)

// Names numbers switches in order of appearance.
type Names struct {
	List     []string
	Index    map[string]int32
	numbered []int32 // 1 + the index of a switch named by a small number, which spares the map
	arena    strings.Builder
}

func NewNames() *Names { return &Names{Index: map[string]int32{}} }

// Intern returns a name's number, which is the next if the name is new.
func (n *Names) Intern(name []byte) int32 {
	value, small := SmallNumber(name)
	if !small {
		index, known := n.Index[string(name)]
		if !known {
			index = n.Push(name)
			n.Index[n.List[index]] = index
		}
		return index
	}
	if value >= len(n.numbered) {
		n.numbered = append(n.numbered, make([]int32, max(value+1, 2*len(n.numbered))-len(n.numbered))...)
	}
	if n.numbered[value] == 0 {
		n.numbered[value] = 1 + n.Push(name)
	}
	return n.numbered[value] - 1
}

// Push cuts names from blocks, since a file can have as many switches as calls.
func (n *Names) Push(name []byte) int32 {
	const block = 1 << 14
	if n.arena.Cap()-n.arena.Len() < len(name) {
		size := min(block, 2*n.arena.Cap())
		n.arena.Reset()
		n.arena.Grow(max(size, len(name)))
	}
	if len(n.List) == cap(n.List) {
		n.List = slices.Grow(n.List, 3*len(n.List))
	}
	n.arena.Write(name)
	n.List = append(n.List, n.arena.String()[n.arena.Len()-len(name):])
	return int32(len(n.List) - 1)
}

// SmallNumber reads up to six digits with no zero in front.
func SmallNumber(name []byte) (value int, ok bool) {
	if len(name) > 6 || len(name) > 1 && name[0] == '0' {
		return 0, false
	}
	for _, c := range name {
		if c-'0' > 9 {
			return 0, false
		}
		value = 10*value + int(c-'0')
	}
	return value, true
}

func (n *Names) Has(name string) bool {
	if value, small := SmallNumber([]byte(name)); small {
		return value < len(n.numbered) && n.numbered[value] > 0
	}
	_, known := n.Index[name]
	return known
}

// plainest drops what people seldom mean to tell switches apart by: case, doubled
// spaces, and the zeros in 01 and 1.0.
func plainest(name string) string {
	if digits := strings.TrimSuffix(name, ".0"); digits != "" && strings.Trim(digits, "0123456789") == "" {
		return strings.TrimLeft(digits[:len(digits)-1], "0") + digits[len(digits)-1:]
	}
	if strings.ContainsAny(name, " \u00a0") {
		name = strings.Join(strings.Fields(name), " ")
	}
	return strings.ToLower(name)
}

// shortName returns the host of a name such as spine2.dc.example, or "".
func shortName(name string) string {
	host, domain, _ := strings.Cut(name, ".")
	if !strings.ContainsFunc(domain, unicode.IsLetter) {
		return ""
	}
	return host
}

// lookAlikes returns two names that differ only so, or by a domain, if there are any.
func lookAlikes(sides ...*Names) (one, other string) {
	seen := map[string]string{}
	for _, side := range sides {
		for i := 0; len(side.Index) > 0 && i < len(side.List); i++ {
			name := side.List[i]
			plain := plainest(name)
			switch earlier, known := seen[plain]; {
			case plain == name && !strings.Contains(name, "."):
			case shortName(name) != "" && slices.ContainsFunc(sides, func(n *Names) bool { return n.Has(shortName(name)) }):
				return shortName(name), name
			case plain == name:
			case known && earlier != name:
				return earlier, name
			case slices.ContainsFunc(sides, func(n *Names) bool { return n.Has(plain) }):
				return name, plain
			default:
				seen[plain] = name
			}
		}
	}
	return "", ""
}

// MaxName limits the bytes in a switch's name.
const MaxName = 1024
