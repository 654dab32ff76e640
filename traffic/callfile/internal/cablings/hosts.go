package cablings

import (
	"slices"

	"github.com/closfab/closfab/fabric"
)

// WithHost settles a doubt about the lowest devices, if a name that must be a host's is among them.
func (l *Links) WithHost(name string) *Links {
	if l.otherwise != nil && slices.Contains(l.otherwise.names[fabric.HostTier], name) {
		return l.otherwise
	}
	return l
}
