package journal

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A trial's running time differs from run to run, so it is kept in a file beside the journal.

// TimesPath returns the file of running times that goes with a journal. Older journals have none.
func TimesPath(journal string) string { return strings.TrimSuffix(journal, ".log") + ".times" }

// AppendTime records how long a trial took. Losing that loses no result, so it cannot fail.
func (w *Writer) AppendTime(cell Cell, trial int, took time.Duration) {
	_, _ = w.times.Write(seal(fmt.Appendf(nil, "%s %s %d %d", cell.Point, cell.Strategy, trial, took.Nanoseconds())))
}

// A Timing is the time that some trials took in all.
type Timing struct {
	Trials  int
	Seconds float64
}

// Times sums the running times of each cell's first so many trials.
func (x *Index) Times(wanted map[Cell]int) (map[Cell]Timing, error) {
	sums := map[Cell]Timing{}
	for _, f := range x.files {
		err := eachLine(TimesPath(f.Path), func(_ int64, body []byte) bool {
			if words := strings.Fields(string(body)); len(words) == 4 {
				cell := Cell{words[0], words[1]}
				trial, _ := strconv.Atoi(words[2]) // the line's checksum holds
				nanoseconds, _ := strconv.ParseFloat(words[3], 64)
				if trial < wanted[cell] {
					sums[cell] = Timing{sums[cell].Trials + 1, sums[cell].Seconds + nanoseconds/1e9}
				}
			}
			return x.ctx.Err() == nil
		})
		if err := cmp.Or(err, x.ctx.Err()); err != nil {
			return nil, err
		}
	}
	return sums, nil
}
