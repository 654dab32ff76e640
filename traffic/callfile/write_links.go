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

// tieredLinks lists every working cable once, with its lower end first.
func tieredLinks(w io.Writer, calls *fabric.CallSet, t *fabric.Topology) error {
	out, rates := bufio.NewWriter(w), rowWriter{File: &File{Calls: calls}, rateTexts: map[int64][]byte{}}
	_, _ = out.WriteString("lower,upper,capacity,cable\n") // Flush reports any error
	for tier := fabric.HostTier; tier < fabric.TopTier; tier++ {
		for index := range int32(t.Count(tier)) {
			for hop, capacity := range t.HopsAbove(fabric.Device{Tier: tier, Index: index}, fabric.Up) {
				if capacity == 0 {
					continue
				}
				cells := []string{t.Name(hop.Lower), t.Name(hop.UpperEnd()), string(rates.rateText(capacity)), strconv.Itoa(int(hop.Number))}
				if _, err := out.Write(append(scan.AppendRecord(out.AvailableBuffer(), cells), '\n')); err != nil {
					return err
				}
			}
		}
	}
	return out.Flush()
}

// WriteLinks writes the working cables of the switches that have calls as a links
// file, with capacities in links. It has the columns side and cable, which is its number.
func WriteLinks(w io.Writer, calls *fabric.CallSet, cabling *fabric.Topology) error {
	if cabling.Middle() == 0 {
		return errors.New("a cabling with no end to its middle switches has no list")
	}
	if cabling.HasLongPaths() {
		return tieredLinks(w, calls, cabling)
	}
	ingresses, egresses := calls.Switches()
	cables := float64(ingresses+egresses) * float64(cabling.Middle()) * float64(cabling.Parallel())
	if !cabling.Listed() && cables > fabric.MaxCalls {
		return fmt.Errorf("a list of the fabric's %.0f cables is past the limit of %d rows", cables, fabric.MaxCalls)
	}
	sides := [...]string{fabric.Ingress: "ingress", fabric.Egress: "egress"}
	out, rates := bufio.NewWriter(w), rowWriter{File: &File{Calls: calls}, rateTexts: map[int64][]byte{}}
	_, _ = out.WriteString("switch,middle,capacity,side,cable\n") // Flush reports any error
	for side, switches := range []int{fabric.Ingress: ingresses, fabric.Egress: egresses} {
		for index := range int32(switches) {
			for c := range cabling.Cables(fabric.Switch{Side: fabric.Side(side), Index: index}) {
				if c.Capacity > 0 {
					capacity, number := string(rates.rateText(c.Capacity)), strconv.Itoa(int(c.Number))
					cells := []string{calls.Name(c.Switch), cabling.MiddleName(c.Middle), capacity, sides[side], number}
					if _, err := out.Write(append(scan.AppendRecord(out.AvailableBuffer(), cells), '\n')); err != nil {
						return err
					}
				}
			}
		}
	}
	return out.Flush()
}
