package worst

import (
	"math/big"
	"testing"

	"github.com/closfab/closfab/fabric"
)

// firstFit follows the definition.
func firstFit(s space, l layout) (middle int) {
	loads := map[[3]int]int64{}
	for _, c := range l {
		for m := 0; ; m++ {
			up, down := [3]int{0, int(c.at[0]), m}, [3]int{1, int(c.at[1]), m}
			if max(loads[up], loads[down])+c.rate <= s.link {
				loads[up], loads[down], middle = loads[up]+c.rate, loads[down]+c.rate, max(middle, m+1)
				break
			}
		}
	}
	return middle
}

func TestTrapsFitTheirSpaceAndTakeWhatTheySay(t *testing.T) {
	mixes := [][]*big.Rat{nil, {big.NewRat(1, 1)}, {big.NewRat(1, 3)}, {big.NewRat(1, 10), big.NewRat(1, 1)}, {big.NewRat(1, 20), big.NewRat(1, 5), big.NewRat(9, 20)}, {big.NewRat(2, 5), big.NewRat(3, 5)}}
	for _, ports := range []int{1, 2, 3, 4, 5, 8, 13} {
		for _, switches := range []int{1, 2, 3, ports + 1, ports + 2, 2 * ports, 40, MaxSwitches} {
			for _, rates := range mixes {
				s := newSpace(Options{Ports: ports, Switches: switches, Rates: rates})
				trap := s.tallestTrap(2 * ports)
				l := s.lay(trap)
				ingress, egress := l.ports()
				if err := fabric.VerifyPorts(s.callSet(l), ports, ingress, egress); err != nil || l.switches() > switches {
					t.Fatalf("%+v in %+v: %d switches, %v", trap, s, l.switches(), err)
				}
				if got := firstFit(s, l); got != trap.middle() {
					t.Errorf("%+v in %+v: first-fit takes %d", trap, s, got)
				}
			}
		}
	}
}

func TestLiftedCallsLandAboveTheStacks(t *testing.T) {
	for ports, packed := range map[int]int{1: 1, 2: 3, 5: 6, 6: 8, 8: 10, 15: 19, 24: 30} {
		for switches, stack := range map[int]int{1: 0, 3: ports / 2, ports + 1: ports - 1} {
			s := newSpace(Options{Ports: ports, Switches: switches})
			l := s.lift(s.unlucky())
			ingress, egress := l.ports()
			if err := fabric.VerifyPorts(s.callSet(l), ports, ingress, egress); err != nil || l.switches() > switches || firstFit(s, l) != stack+packed {
				t.Errorf("%+v: %d middle switches, want %d; %v", s, firstFit(s, l), stack+packed, err)
			}
		}
	}
}

func TestTrapsReachTheClosedForms(t *testing.T) {
	for n := 2; n <= 40; n++ {
		plain, dusty := newSpace(Options{Ports: n, Switches: n + 1}).tallestTrap(0), newSpace(Options{Ports: n, Switches: n + 2}).tallestTrap(n)
		if plain.middle() != 2*n-1 || dusty.middle() != 3*n-2 {
			t.Errorf("n = %d: %d and %d", n, plain.middle(), dusty.middle())
		}
	}
}
