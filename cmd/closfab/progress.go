package main

import (
	"os"
	"sync"
	"time"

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
	p.mutex.Lock()
	defer p.mutex.Unlock()
	total := p.total
	if total == 0 {
		total = -1
	}
	if p.bar == nil || p.total > 0 && p.bar.GetMax() != total {
		options := []progressbar.Option{
			progressbar.OptionSetWriter(terminal), progressbar.OptionSetWidth(30),
			progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionSetElapsedTime(true),
		}
		if p.total > 0 {
			options = append(options, progressbar.OptionShowCount())
		}
		p.bar = progressbar.NewOptions(total, options...)
	}
	p.bar.Describe(p.label)
	_ = p.bar.Set(p.done) // a bar that cannot be drawn is no reason to stop
}

// clear wipes the bar, to make way for a message.
func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
