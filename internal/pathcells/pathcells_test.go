package pathcells

import (
	"strings"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func TestPathsComeBackInEitherOrder(t *testing.T) {
	topology, err := fabric.Pods{Edges: 4, Pod: 2, Middle: 2, Top: 3, Parallel: 4}.Topology(1)
	if err != nil {
		t.Fatal(err)
	}
	want := fabric.Path{Middle: 1, Uplink: 1, Downlink: 2, Over: fabric.Crossing{Taken: true, Top: 5, FarMiddle: 3, Uplink: 3}}
	paths := topology.NewPaths(1)
	paths.Set(0, want)
	columns := Columns(topology, paths, func(name string) []byte { return []byte(name) })
	for row, columns := range map[string][]Column{",1,1,2,2,1,3,0": columns, ",1,2,1,1,2,3,0": SwitchesFirst(columns)} {
		header, line := []string{""}, []byte(nil)
		for _, c := range columns {
			header, line = append(header, c.Name), c.AppendCell(line, 0)
		}
		r, cells := NewReader[string](header, topology), strings.Split(string(line), ",")
		got, _ := r.Switches(cells, func() (string, string) { return "0", "3" })
		if got, err = r.WithCables(got, cells); string(line) != row || got != want || err != nil {
			t.Errorf("%s, want %s, comes back as %+v: %v", line, row, got, err)
		}
	}
}
