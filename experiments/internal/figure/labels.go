package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/closfab/closfab/fabric/suggest"
	"github.com/closfab/closfab/internal/table"
	"github.com/closfab/closfab/internal/units"
)

// settingInWords is for a reader who does not know the keys.
func settingInWords(t *table.Table, column string) string {
	value := t.Text(0, column)
	switch {
	case column == "ports" && t.Text(0, "n_means") != "load":
		return "n = " + value + " ports"
	case column == "switches":
		return "r = " + value + " edge switches"
	case column == "middle" && t.Text(0, "pod") != "":
		return value + " middle switches in a pod"
	case column == "pod":
		return "pods of " + value + " edge switches"
	case column == "top":
		return value + " top switches in a plane"
	case column == "middle":
		return "m = " + value + " middle switches"
	case column == "hunt":
		return map[string]string{"true": "each call on any port with room", "false": "each call tied to one port"}[value]
	case column == "speed":
		return "cables of " + value
	case column == "queue_pairs":
		return suggest.Plural(value, "queue pair", "queue pairs")
	case column == "latency" && !math.IsNaN(t.Number(0, column)):
		return units.Seconds(t.Number(0, column)) + " a cable"
	case column == "server":
		return "servers of " + value
	case column == "rails":
		return map[string]string{"true": "rails", "false": "no rails"}[value]
	case column == "placement":
		return value + " placement"
	case column == "parallel":
		return value + " cables a pair"
	case column == "load":
		return "an offered load of " + value + " a port"
	case column == "utilization" || column == "occupancy":
		return "the ports " + Share(t.Number(0, column)) + " full"
	case column == "churn":
		return Share(t.Number(0, column)) + " of the calls replaced each time"
	case value == "worst-ports":
		return "Ngo and Vu's hard calls"
	case value == "worst-load":
		return "2n−1 calls of just over half a link at one switch"
	}
	return setting(t, 0, column)
}

// settingsInWords is for a key that changes along with that of an axis.
func settingsInWords(column string, values []string) string {
	listed := strings.Join(values, ", ")
	if !slices.Contains([]string{"ports", "switches", "middle"}, column) {
		return strings.ReplaceAll(column, "_", " ") + " " + listed
	}
	return settingInWords(&table.Table{Columns: []string{column}, Rows: [][]string{{listed}}}, column)
}

func (p Panel) axisLabel(column string) string {
	if column == "ports" && p.Text(0, "n_means") == "load" {
		return "n: load at the busiest switch, in links"
	}
	return cmp.Or(map[string]string{
		"ports":         "n: ports on each edge switch",
		"switches":      "r: edge switches on each side",
		"middle":        "m: middle switches",
		"pod":           "edge switches in a pod",
		"top":           "top switches in each plane",
		"load":          "offered load for each ingress port, in links",
		"traffic_load":  "load at the busiest switch, in links",
		"occupancy":     "mean occupancy of the ports",
		"utilization":   "utilization of the ports",
		"failed_links":  "failed cables",
		"failed_middle": "failed middle switches",
		"parallel":      "parallel cables for each pair",
		"churn":         "share of the calls that leave at each snapshot",
		"rates":         "rate mix",
		"max_moves":     "cap on the moves for one arrival",
	}[column], strings.ReplaceAll(column, "_", " "))
}

func setting(t *table.Table, row int, column string) string {
	name := strings.ReplaceAll(column, "_", " ")
	if column == "ports" && t.Text(row, "n_means") == "load" {
		return "load n = " + t.Text(row, column)
	}
	if letter := map[string]string{"ports": "n", "switches": "r", "middle": "m"}[column]; letter != "" {
		name += " " + letter + " ="
	}
	return name + " " + t.Text(row, column)
}

// WhereIs names a row's point by the keys that vary, as in " at ports n = 8, load 0.5".
func WhereIs(t *table.Table, row int) string {
	var swept []string
	for _, column := range pointColumns(t) {
		if Varies(t, column) && t.Text(row, column) != "" {
			swept = append(swept, setting(t, row, column))
		}
	}
	if swept == nil {
		return ""
	}
	return " at " + strings.Join(swept, ", ")
}

// WhereAre is [WhereIs] for several rows, which it only counts if they are many. Rows of one point count once.
func WhereAre(t *table.Table, rows []int) string {
	const mostNamed = 3
	var distinct []int
	seen := map[string]bool{}
	for _, row := range rows {
		if key := pointKey(t, row); !seen[key] {
			seen[key], distinct = true, append(distinct, row)
		}
	}
	swept := Swept(t)
	if len(distinct) == 1 {
		return WhereIs(t, distinct[0])
	} else if len(swept) != 1 || len(distinct) > mostNamed {
		return fmt.Sprintf(" at %d of the %d points", len(distinct), len(Points(t)))
	}
	places := []string{WhereIs(t, distinct[0])}
	for _, row := range distinct[1:] {
		places = append(places, t.Text(row, swept[0]))
	}
	return And(places)
}
