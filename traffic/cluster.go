package traffic

import (
	"fmt"
	"math/rand/v2"
)

// A Cluster is servers on a fabric. A host is one network port, and host h hangs from edge switch h ÷ Ports.
type Cluster struct {
	Hosts, Ports int
	Server       int // hosts in each; 0 is 1

	// Rails puts the ith host of Ports neighboring servers on one edge switch. Otherwise a server's hosts are neighbors.
	Rails bool
}

// Place gives whole servers to jobs of some sizes, in order or else at random, and returns the host of each job's ranks.
func (c Cluster) Place(sizes []int, atRandom bool, seed uint64) ([][]int32, error) {
	c.Server = max(1, c.Server)
	if c.Rails && (c.Ports < 1 || c.Hosts%(c.Ports*c.Server) != 0) {
		return nil, fmt.Errorf("rails for servers of %d hosts need a multiple of %[1]d edge switches", c.Server)
	}
	servers, needed := make([]int, max(0, c.Hosts)/c.Server), 0
	for _, size := range sizes {
		needed += (max(0, size) + c.Server - 1) / c.Server
	}
	if needed > len(servers) {
		return nil, fmt.Errorf("the jobs need %d hosts, in whole servers, and the fabric has %d", needed*c.Server, len(servers)*c.Server)
	}
	for i := range servers {
		servers[i] = i
	}
	if atRandom {
		servers = rand.New(rand.NewPCG(seed, 0x91ace)).Perm(len(servers))
	}
	hosts := make([][]int32, len(sizes))
	for job, size := range sizes {
		for rank := range size {
			hosts[job] = append(hosts[job], c.host(servers[rank/c.Server], rank%c.Server))
		}
		servers = servers[(len(hosts[job])+c.Server-1)/c.Server:]
	}
	return hosts, nil
}

func (c Cluster) host(server, i int) int32 {
	if !c.Rails {
		return int32(server*c.Server + i)
	}
	edge := server/c.Ports*c.Server + i
	return int32(edge*c.Ports + server%c.Ports)
}
