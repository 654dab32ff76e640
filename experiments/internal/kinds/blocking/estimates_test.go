package blocking

import (
	"math"
	"testing"

	"github.com/closfab/closfab/fabric"
)

func TestEstimatesMatchTheirFormulas(t *testing.T) {
	if got := leeEstimate(fabric.Fabric{Ports: 16, Middle: 16}, 0.7); math.Abs(got-0.221) > 5e-4 {
		t.Errorf("Lee: %v", got)
	}
	// (4!)² / (6! 2!) × 0.5⁶ × 1.5²
	if got, want := jacobaeusEstimate(fabric.Fabric{Ports: 4, Middle: 6}, 0.5), 576.0/1440/64*2.25; math.Abs(got-want) > 1e-15 {
		t.Errorf("Jacobaeus: %v, want %v", got, want)
	}
}
