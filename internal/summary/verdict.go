package summary

import (
	"fmt"

	"github.com/closfab/closfab/fabric"
)

// A Verdict is what the verifier says of a routing, as JSON has it.
type Verdict struct {
	Valid      bool     `json:"valid"`
	Calls      int      `json:"calls"`
	Load       float64  `json:"load"`
	MiddleUsed int      `json:"middle_used"`
	TopUsed    *int     `json:"top_used,omitempty"`
	Congestion float64  `json:"congestion"`
	Overloaded int      `json:"overloaded_links"`
	Fill       *float64 `json:"fill,omitempty"`
	speeds
}

// Verdict returns that, and the line to print if the routing is valid.
func (s *Site) Verdict(usage fabric.Usage, isValid bool) (v Verdict, line string) {
	calls := s.Calls
	v = Verdict{
		Valid: isValid, Calls: len(calls.Calls), Load: calls.InLinks(calls.Load()), MiddleUsed: usage.MiddleUsed,
		TopUsed: s.shape.topUsed(usage), Congestion: calls.Share(usage.Fullest).Float(), Overloaded: usage.Overloaded,
		Fill: s.fill(), speeds: s.speedsOf(usage),
	}
	switches := fmt.Sprint("middle switches ", v.MiddleUsed)
	if v.TopUsed != nil {
		switches += fmt.Sprint(", top switches ", *v.TopUsed)
	}
	load, fullest := Links(v.Load)+aside(v.LoadGbps), s.fullness(calls.Share(usage.Fullest))
	return v, fmt.Sprintf("valid: calls %d, %s, load %s, fullest link %s%s", v.Calls, switches, load, fullest, s.AtFill())
}
