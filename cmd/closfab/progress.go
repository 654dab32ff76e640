package main

import (
	"io"
	"os"
	"strconv"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A progress is a bar on stderr, if that is a terminal. It is safe for concurrent use.
type progress struct {
	mutex       sync.Mutex
	label       string
	done, total int // a total of 0 draws a spinner
	bar         *progressbar.ProgressBar
	stop        func()

	columns, labelRoom, labelLength int
}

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
	go func() {
		defer close(stopped)
		for wait := delay; ; wait = 100 * time.Millisecond {
			select {
			case <-stopping:
				return
			case <-time.After(wait):
				p.draw(terminal)
			}
		}
	}()
	return p
}

func (p *progress) set(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.done, p.total = done, total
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

func (p *progress) render(terminal io.Writer, columns int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	total := p.total
	if total == 0 {
		total = -1
	}
	if p.bar == nil || p.total > 0 && p.bar.GetMax() != total || columns != p.columns || p.total > 0 && len(p.label) != p.labelLength {
		if p.bar != nil {
			_ = p.bar.Clear()
		}
		p.columns, p.labelLength = columns, len(p.label)
		p.bar = progressbar.NewOptions(total, p.fit(terminal)...)
	}
	if label := []rune(p.label); len(label) > p.labelRoom {
		p.bar.Describe(string(label[:max(0, p.labelRoom-1)]) + "…")
	} else {
		p.bar.Describe(p.label)
	}
	_ = p.bar.Set(p.done) // a bar that cannot be drawn is no reason to stop
}

// fit returns the options for a bar that stays on one line, since one that wraps
// cannot be drawn over. What matters least goes first.
func (p *progress) fit(terminal io.Writer) []progressbar.Option {
	const spinnerAndClock, percentAndEnds, clocks, shortestBar, longestBar = 15, 12, 21, 8, 30
	options := []progressbar.Option{progressbar.OptionSetWriter(terminal), progressbar.OptionSetSpinnerChangeInterval(0)}
	p.labelRoom = p.columns - spinnerAndClock
	if p.total == 0 {
		return append(options, progressbar.OptionSetElapsedTime(true))
	}
	p.labelRoom = min(utf8.RuneCountInString(p.label), p.columns/3)
	room := p.columns - p.labelRoom - percentAndEnds
	timed, count := room-clocks >= shortestBar, 4+2*len(strconv.Itoa(p.total))
	if timed {
		room -= clocks
	}
	if room-count >= shortestBar {
		room, options = room-count, append(options, progressbar.OptionShowCount())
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
