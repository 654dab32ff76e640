package callfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// WriteLinks writes the working cables of the switches that have calls as a links
// file, with capacities in links. It has the columns side and cable, which is its number.
func WriteLinks(w io.Writer, calls *fabric.CallSet, cabling *fabric.Topology) error {
	ingresses, egresses := calls.Switches()
	cables := float64(ingresses+egresses) * float64(cabling.Middle()) * float64(cabling.Parallel())
	out := linksWriter{bufio.NewWriter(w), rowWriter{File: &File{Calls: calls}, rateTexts: map[int64][]byte{}}}
	switch {
	case cabling.Middle() == 0:
		return errors.New("a cabling with no end to its middle switches has no list")
	case cabling.HasLongPaths():
		out.byTier(cabling)
	case !cabling.Listed() && cables > fabric.MaxCalls:
		return fmt.Errorf("a list of the fabric's %.0f cables is past the limit of %d rows", cables, fabric.MaxCalls)
	default:
		out.bySide(cabling, [2]int{ingresses, egresses})
	}
	return out.Flush()
}

// A linksWriter leaves any error to Flush.
type linksWriter struct {
	*bufio.Writer
	rates rowWriter
}

func (w linksWriter) row(cells ...string) {
	_, _ = w.Write(append(scan.AppendRecord(w.AvailableBuffer(), cells), '\n'))
}

// byTier lists every working cable once, with its lower end first.
func (w linksWriter) byTier(t *fabric.Topology) {
	w.row("lower", "upper", "capacity", "cable")
	for tier := fabric.HostTier; tier < fabric.TopTier; tier++ {
		for index := range int32(t.Count(tier)) {
			for hop, capacity := range t.HopsAbove(fabric.Device{Tier: tier, Index: index}, fabric.Up) {
				if capacity > 0 {
					w.row(t.Name(hop.Lower), t.Name(hop.UpperEnd()), string(w.rates.rateText(capacity)), strconv.Itoa(int(hop.Number)))
				}
			}
		}
	}
}

func (w linksWriter) bySide(t *fabric.Topology, switches [2]int) {
	w.row("switch", "middle", "capacity", "side", "cable")
	for side, name := range [...]string{fabric.Ingress: "ingress", fabric.Egress: "egress"} {
		for index := range int32(switches[side]) {
			for c := range t.Cables(fabric.Switch{Side: fabric.Side(side), Index: index}) {
				if c.Capacity > 0 {
					capacity := string(w.rates.rateText(c.Capacity))
					w.row(w.rates.Calls.Name(c.Switch), t.MiddleName(c.Middle), capacity, name, strconv.Itoa(int(c.Number)))
				}
			}
		}
	}
}
