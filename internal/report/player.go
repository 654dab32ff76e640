package report

import (
	_ "embed" // for the script

	"github.com/closfab/closfab/internal/table"
)

// A player steps through frames. Every word and number is settled here, and the script only shows them.
// The page holds the first frame and the last in full, for a reader without scripts, and of the rest only what changes.
type player struct {
	Heading string
	Notes   []string
	Scale   []*sheet // or nil

	First, Last []*sheet // a scene works on Last, and calls shoot
	Frames      []frame
	Changes     [][]change // from the frame before

	shown []look // in the latest frame, over all sheets
}

// A frame is the words that go with one state of the sheets.
type frame struct {
	Position string // such as "Step 2 of 4"
	Title    string // in the list
	Caption  string

	Links     *table.Table // or nil
	LinksNote string
}

// A change gives a new look to a shape, counted over all sheets.
type change struct {
	Shape int    `json:"shape"`
	Class class  `json:"class"`
	Color string `json:"color"`
	Text  string `json:"text"`
}

// shoot adds a frame that shows the sheets as they look now.
func (p *player) shoot(f frame) {
	isFirst := len(p.Frames) == 0
	changes, index := []change{}, 0
	for _, s := range p.Last {
		if isFirst {
			p.First = append(p.First, s.still())
		}
		for _, one := range s.Shapes {
			if isFirst {
				p.shown = append(p.shown, one.look)
			} else if p.shown[index] != one.look {
				p.shown[index] = one.look
				changes = append(changes, change{index, one.Class, one.Color, one.Text})
			}
			index++
		}
	}
	p.Frames = append(p.Frames, f)
	p.Changes = append(p.Changes, changes)
}

// End returns the last frame.
func (p *player) End() frame { return p.Frames[len(p.Frames)-1] }
