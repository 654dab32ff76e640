package collective

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestMachinesDoNotDependOnTheOrderOfTheLines(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, want := range []string{
		"gpu9 mlx5_2,gpu9 mlx5_10|gpu10 mlx5_2,gpu10 mlx5_10",
		"dgx-01 HCA-1,dgx-01 HCA-2|dgx-02 HCA-1,dgx-02 HCA-2",
		"rail0-gpu1,rail1-gpu1|rail0-gpu2,rail1-gpu2",
		"n1:enp1s0f0,n1:enp2s0f0|n2:enp1s0f0,n2:enp2s0f0",
		"n1-gpu0,n1-gpu1|n2-gpu0,n2-gpu1",
		"h8,h9,h10",
		"1,2,10",
		"H-000000000000000d|H-000000000000000e",
		"gpu1.example.org|gpu2.example.org",
	} {
		names := strings.FieldsFunc(want, func(c rune) bool { return c == ',' || c == '|' })
		random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		var groups []string
		for _, m := range machinesOf(names) {
			var members []string
			for _, host := range m.hosts {
				members = append(members, names[host])
			}
			groups = append(groups, strings.Join(members, ","))
		}
		if got := strings.Join(groups, "|"); got != want {
			t.Errorf("\n got %s\nwant %s", got, want)
		}
	}
}
