package report

import (
	"fmt"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/internal/units"
)

// shade runs from white to dark blue at a full link, and past that from pale orange to dark red at twice as much.
func shade(fill fabric.Share) string {
	from, to, part := [3]float64{255, 255, 255}, [3]float64{8, 69, 140}, fill.Float()
	if fill.Load > fill.Capacity {
		from, to, part = [3]float64{253, 184, 99}, [3]float64{127, 0, 0}, min(1, part-1)
	}
	mix := func(i int) int { return int(from[i] + (to[i]-from[i])*part) }
	return fmt.Sprintf("#%02x%02x%02x", mix(0), mix(1), mix(2))
}

// shade has a link that is past the fill look overloaded.
func (r *Route) shade(load fabric.Share) string {
	if fill, _ := r.Cabling.Fill(); load.Compare(fill) > 0 && load.Load <= load.Capacity {
		load = fabric.Share{Load: 101, Capacity: 100}
	}
	return shade(load)
}

func (r *Route) scale() []*sheet {
	const width = 36
	s := &sheet{Caption: "Load ÷ capacity", Height: 34}
	for _, percent := range []int64{0, 25, 50, 75, 100, 101, 125, 150, 200} {
		text := units.Format(float64(percent)/100, 3)
		if percent == 200 {
			text += "+"
		}
		s.box(s.Width, 1, width, 15, look{Color: r.shade(fabric.Share{Load: percent, Capacity: 100}), Text: text})
		s.text(s.Width+width/2, 26, atCenter, look{Class: small, Text: text})
		s.Width += width
	}
	if fill, isSet := r.Cabling.Fill(); isSet {
		s.Caption += ". Orange starts above the fill of " + fill.Percent() + "."
	}
	return []*sheet{s}
}
