package output

import (
	"bufio"
	"io"
	"strconv"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic/callfile/internal/convert"
	"github.com/closfab/closfab/traffic/callfile/internal/scan"
)

// blank is the value of an empty cell.
const blank = fabric.Local

// pathColumns are the columns that paths on a topology take.
func pathColumns(t *fabric.Topology, paths fabric.Paths) []addedColumn {
	middleTexts := switchTexts(t, fabric.MiddleTier)
	columns := []addedColumn{{"middle", paths.Middle, middleTexts}}
	if paths.Uplink != nil {
		columns = append(columns, addedColumn{"uplink", paths.Uplink, nil}, addedColumn{"downlink", paths.Downlink, nil})
	}
	if paths.Over == nil {
		return columns
	}
	above := func(field func(fabric.Crossing) int32) []int32 {
		values := make([]int32, len(paths.Over))
		for call, over := range paths.Over {
			if values[call] = blank; over.Taken {
				values[call] = field(over)
			}
		}
		return values
	}
	columns = append(columns,
		addedColumn{"top", above(func(c fabric.Crossing) int32 { return c.Top }), switchTexts(t, fabric.TopTier)},
		addedColumn{"far_middle", above(func(c fabric.Crossing) int32 { return c.FarMiddle }), middleTexts})
	if paths.Uplink == nil {
		return columns
	}
	return append(columns,
		addedColumn{"top_uplink", above(func(c fabric.Crossing) int32 { return c.Uplink }), nil},
		addedColumn{"top_downlink", above(func(c fabric.Crossing) int32 { return c.Downlink }), nil})
}

// switchTexts returns the cell for each middle or top switch, or nil if they go by their numbers.
func switchTexts(t *fabric.Topology, tier fabric.Tier) (texts [][]byte) {
	for index := range int32(len(t.Names(tier))) {
		name := t.NamePath(fabric.Path{Middle: index}).Middle
		if tier == fabric.TopTier {
			name = t.NamePath(fabric.Path{Over: fabric.Crossing{Taken: true, Top: index}}).Top
		}
		texts = append(texts, scan.AppendRecord(nil, []string{name}))
	}
	return texts
}

func (c *addedColumn) appendCell(line []byte, row int) []byte {
	line = append(line, ',')
	switch value := c.values[row]; {
	case uint(value) < uint(len(c.texts)):
		return append(line, c.texts[value]...)
	case value == blank:
		return line
	default:
		return strconv.AppendInt(line, int64(value), 10)
	}
}

// tieredLinks lists every working cable once, with its lower end first.
func tieredLinks(w io.Writer, calls *fabric.CallSet, t *fabric.Topology) error {
	out, rates := bufio.NewWriter(w), rowWriter{File: &convert.File{Calls: calls}, rateTexts: map[int64][]byte{}}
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
