package pathcells

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/closfab/closfab/fabric"
)

// A Reader reads the paths in a table's rows. A column that the table lacks reads as empty.
type Reader[Text string | []byte] struct {
	columns    [fields]int
	find       func(ingress, egress string, names fabric.PathNames) (fabric.Path, error)
	findMiddle func(name string) (int32, bool)
}

// NewReader finds the columns in a header. On two tiers it passes over those of the top switches.
func NewReader[Text string | []byte](header []string, t *fabric.Topology) *Reader[Text] {
	r := &Reader[Text]{find: t.PathFinder(), findMiddle: t.MiddleFinder()}
	for f, name := range Names() {
		r.columns[f] = slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
	}
	if t.Tiers() == 2 {
		r.columns[top], r.columns[farMiddle] = -1, -1
	}
	return r
}

func (r *Reader[Text]) cell(cells []Text, f field) string {
	if r.columns[f] < 0 {
		return ""
	}
	return strings.TrimSpace(string(cells[r.columns[f]]))
}

// Middle returns a row's middle switch as it is written.
func (r *Reader[Text]) Middle(cells []Text) string { return r.cell(cells, middle) }

// NamesCables reports whether a row says which of some parallel cables it takes.
func (r *Reader[Text]) NamesCables(cells []Text) bool { return r.cell(cells, uplink) != "" }

// Switches returns a row's path, on the first cable of each pair. It asks for the names of the
// call's ends only if it needs them. Its error is a [*fabric.UnknownSwitchError].
func (r *Reader[Text]) Switches(cells []Text, ends func() (ingress, egress string)) (fabric.Path, error) {
	names := fabric.PathNames{Middle: r.cell(cells, middle), Top: r.cell(cells, top), FarMiddle: r.cell(cells, farMiddle)}
	if r.columns[top] < 0 && r.columns[farMiddle] < 0 {
		if index, isKnown := r.findMiddle(names.Middle); isKnown {
			return fabric.Path{Middle: index}, nil
		}
	}
	ingress, egress := ends()
	return r.find(ingress, egress, names)
}

// WithCables returns a path on the cables that a row names.
func (r *Reader[Text]) WithCables(path fabric.Path, cells []Text) (fabric.Path, error) {
	numbers := []*int32{&path.Uplink, &path.Downlink, &path.Over.Uplink, &path.Over.Downlink}
	if !path.Over.Taken {
		numbers = numbers[:2]
	}
	for i, number := range numbers {
		f := [...]field{uplink, downlink, topUplink, topDownlink}[i]
		text := r.cell(cells, f)
		value, err := strconv.ParseFloat(cmp.Or(text, "0"), 64)
		if err != nil || value < 0 || value >= fabric.MaxParallel || value != math.Trunc(value) {
			return path, fmt.Errorf("%s %.40q is not a whole number below %d", Names()[f], text, fabric.MaxParallel)
		}
		*number = int32(value)
	}
	return path, nil
}
