package report

import (
	"fmt"
	"strings"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/units"
)

// amount writes a rate or a load to so many digits: in Gb/s if links have a speed, and otherwise in links.
func (r *Route) amount(load int64, digits int) string {
	if r.Gbps == 0 {
		return units.Format(r.Calls.InLinks(load), digits)
	}
	return units.Format(r.Calls.InLinks(load)*r.Gbps, max(digits, 4))
}

// withUnit is amount in full, with its unit.
func (r *Route) withUnit(load int64) string {
	if r.Gbps == 0 {
		return suggest.Plural(r.amount(load, 10), "link", "links")
	}
	return units.Speed(r.amount(load, 10))
}

// Unit is that of the page's bare amounts.
func (r *Route) Unit() string {
	if r.Gbps == 0 {
		return "links"
	}
	return units.Gbps
}

// listRates lists a few different rates, and sums up more. The highest is first.
func (r *Route) listRates(rates []int64) string {
	const mostListed, digits = 8, 4
	var listed []string
	for rest := rates; len(rest) > 0; {
		if len(listed) == mostListed {
			least, median, most := rates[len(rates)-1], (rates[(len(rates)-1)/2]+rates[len(rates)/2])/2, rates[0]
			return fmt.Sprintf("from %s to %s, with a median of about %s", r.amount(least, digits), r.amount(most, digits), r.amount(median, digits))
		}
		same := 1
		for same < len(rest) && rest[same] == rest[0] {
			same++
		}
		text := r.amount(rest[0], 10)
		if same > 1 {
			text = fmt.Sprintf("%d × %s", same, text)
		}
		listed, rest = append(listed, text), rest[same:]
	}
	return strings.Join(listed, ", ")
}
