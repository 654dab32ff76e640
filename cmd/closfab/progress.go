package main

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/closfab/closfab/internal/halt"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A progress is a bar on stderr, if that is a terminal. It is safe for concurrent use.
type progress struct {
	mutex       sync.Mutex
	label       string
	done, total int     // a total of 0 draws a spinner
	share       float64 // that is done, with the part of each trial underway; 0 if only done is known
	bar         *progressbar.ProgressBar
	stop        func()

	shape     shape
	labelRoom int
	isCounted bool // there is room for done and total
}

// A shape is what a bar was laid out for.
type shape struct{ columns, total, labelLength int }

// showProgress starts a bar that appears once the work has lasted for delay.
func (a *app) showProgress(label string, delay time.Duration) *progress {
	p := &progress{label: label, stop: func() {}}
	terminal, ok := a.stderr.(*os.File)
	if !ok || !term.IsTerminal(int(terminal.Fd())) {
		return p
	}
	stopping, stopped := make(chan struct{}), make(chan struct{})
	p.stop = sync.OnceFunc(func() {
		close(stopping)
		<-stopped
		p.clear()
	})
	go halt.Quietly(func() {
		defer close(stopped)
		for wait := delay; ; wait = 100 * time.Millisecond {
			select {
			case <-stopping:
				return
			case <-time.After(wait):
				p.draw(terminal)
			}
		}
	})()
	return p
}

func (p *progress) set(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done, p.total = done, total
}

func (p *progress) advance(share float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.share = share
}

func (p *progress) describe(label string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.label = label
}

func (p *progress) draw(terminal *os.File) {
	columns, _, err := term.GetSize(int(terminal.Fd()))
	if err != nil || columns <= 0 {
		columns = 80
	}
	p.render(terminal, columns)
}

// barSteps is how finely a bar moves, whatever it counts.
const barSteps = 10_000

func (p *progress) render(terminal io.Writer, columns int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := shape{columns: columns, total: p.total}
	steps, done := -1, 0
	if p.total > 0 {
		now.labelLength, steps = len(p.label), barSteps
		done = int(barSteps * max(p.share, float64(p.done)/float64(p.total)))
	}
	if p.bar == nil || now != p.shape {
		if p.bar != nil {
			_ = p.bar.Clear()
		}
		p.shape = now
		p.bar = progressbar.NewOptions(steps, p.fit(terminal)...)
	}
	label := p.label
	if letters := []rune(label); len(letters) > p.labelRoom {
		label = string(letters[:max(0, p.labelRoom-1)]) + "…"
	}
	if p.isCounted {
		label += fmt.Sprintf(" %*d/%d", len(strconv.Itoa(p.total)), p.done, p.total)
	}
	p.bar.Describe(label)
	_ = p.bar.Set(done) // a bar that cannot be drawn is no reason to stop
}

// fit returns the options for a bar that stays on one line, since one that wraps
// cannot be drawn over. What matters least goes first.
func (p *progress) fit(terminal io.Writer) []progressbar.Option {
	const spinnerAndClock, percentAndEnds, clocks, shortestBar, longestBar = 15, 12, 21, 8, 30
	options := []progressbar.Option{progressbar.OptionSetWriter(terminal), progressbar.OptionSetSpinnerChangeInterval(0)}
	p.labelRoom = p.shape.columns - spinnerAndClock
	if p.total == 0 {
		return append(options, progressbar.OptionSetElapsedTime(true))
	}
	p.labelRoom = min(utf8.RuneCountInString(p.label), p.shape.columns/3)
	room := p.shape.columns - p.labelRoom - percentAndEnds
	timed, count := room-clocks >= shortestBar, 2+2*len(strconv.Itoa(p.total))
	if timed {
		room -= clocks
	}
	if p.isCounted = room-count >= shortestBar; p.isCounted {
		room -= count
	}
	return append(options, progressbar.OptionSetWidth(max(1, min(room, longestBar))), progressbar.OptionSetPredictTime(timed), progressbar.OptionSetElapsedTime(timed))
}

// clear wipes the bar, to make way for a message.
func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
