package online

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/rearrange"
)

// A rule that answers at random, and scribbles on its offer, must leave a valid fabric or an unchanged one.
func TestAWildRuleCannotSpoilTheFabric(t *testing.T) {
	doubled, _ := fabric.Uniform(3, 2, 4)
	t.Run("ideal", func(t *testing.T) { runWild(t, nil) })
	t.Run("parallel cables", func(t *testing.T) { runWild(t, doubled) })
}

func runWild(t *testing.T, cabling *fabric.Topology) {
	random := rand.New(rand.NewPCG(3, 3))
	var live []ID
	var promised ID
	wild := Stateless("wild", func(o *Offer) int {
		promised, o.Rate, o.Up[0], o.Down[1] = o.ID(), 0, 99, 99
		if random.IntN(10) == 0 {
			return o.MakeRoom()
		}
		for range min(len(live), random.IntN(4)) {
			o.Move(live[random.IntN(len(live))], random.IntN(4))
		}
		return random.IntN(6) - 2
	})
	f, err := NewWith(t.Context(), Config{Switches: 2, Middle: 3, Capacity: 4, Cabling: cabling, MoveCap: new(2)}, wild)
	if err != nil {
		t.Fatal(err)
	}
	moved, refused := 0, 0
	for range 20_000 {
		room, slots := slices.Concat(f.room, f.cableRoom), slices.Clone(f.slots)
		id, err := f.Admit(fabric.Call{Ingress: random.Int32N(2), Egress: random.Int32N(2), Rate: 1 + random.Int64N(4)})
		if _, broke := errors.AsType[*rearrange.StrategyError](err); broke {
			refused++
		}
		if err != nil && (!slices.Equal(room, slices.Concat(f.room, f.cableRoom)) || !slices.Equal(slots, f.slots) || len(f.Moves()) > 0) {
			t.Fatalf("%v, and yet something changed", err)
		}
		if err == nil {
			live, moved = append(live, id), moved+len(f.Moves())
		}
		if err == nil && (id != promised || len(f.Moves()) > 2 || f.Verify() != nil) {
			t.Fatalf("call %d, promised as %d, after %v: %v", id, promised, f.Moves(), f.Verify())
		}
		if len(live) > 0 && random.IntN(8) == 0 {
			_, live = f.Release(live[0]), live[1:]
		}
	}
	if moved < 100 || refused < 100 {
		t.Errorf("only %d moves and %d faults", moved, refused)
	}
}

func TestARuleIsToldTheCapInBothForms(t *testing.T) {
	for _, c := range []struct {
		given Config
		want  int // -1 for no cap
	}{
		{Config{}, -1},
		{Config{Cabling: fabric.Ideal(7)}, -1},
		{Config{MaxMoves: 2}, 2},
		{Config{NoMoves: true}, 0},
		{Config{MoveCap: new(0)}, 0},
		{Config{MoveCap: new(3), MaxMoves: 1, NoMoves: true}, 3},
	} {
		var told Config
		listener := Strategy{Start: func(_ context.Context, c Config) (Rule, error) {
			told = c
			return &firstFit{}, nil
		}}
		c.given.Switches, c.given.Middle, c.given.Capacity = 1, 1, 4
		if _, err := NewWith(t.Context(), c.given, listener); err != nil {
			t.Fatal(err)
		}
		got := -1
		if told.MoveCap != nil {
			got = *told.MoveCap
		}
		oldFormAgrees := told.MaxMoves == max(0, c.want) && told.NoMoves == (c.want == 0)
		if got != c.want || !oldFormAgrees || told.Cabling != nil {
			t.Errorf("%+v became %+v, with a cap of %d", c.given, told, got)
		}
	}
	if _, err := New(Config{Switches: 1, Middle: 1, Capacity: 4, MoveCap: new(-1)}); err == nil {
		t.Error("a negative cap was taken")
	}
}
