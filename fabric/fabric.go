package fabric

import "fmt"

// Limits on the geometry of a [Fabric].
const (
	MaxPorts = 1 << 24 // on one side: Ports × Switches
	MaxLinks = 1 << 24 // on one side: Middle × Switches
)

// A Fabric is the sizes of the Clos network C(n, r, m). One link joins every edge switch to
// every middle switch, and a port carries as much as a link.
type Fabric struct {
	Ports    int // n, on each edge switch
	Switches int // r ingress switches, and as many egress switches
	Middle   int // m, or 0 where it is still to be found
}

// String returns the fabric as C(n, r, m), each number with its letter.
func (f Fabric) String() string {
	return fmt.Sprintf("C(n=%d, r=%d, m=%d)", f.Ports, f.Switches, f.Middle)
}

// Validate reports a geometry that is impossible or past the limits.
func (f Fabric) Validate() error {
	switch {
	case f.Ports < 1 || f.Switches < 1 || f.Middle < 0:
		return fmt.Errorf("%v needs at least one port and one switch, and no negative count", f)
	case f.Ports > MaxPorts/f.Switches:
		return fmt.Errorf("%d ports × %d switches is past the limit of %d", f.Ports, f.Switches, MaxPorts)
	case f.Middle > MaxLinks/f.Switches:
		return fmt.Errorf("%d middle × %d edge switches is past the limit of %d links", f.Middle, f.Switches, MaxLinks)
	}
	return nil
}
