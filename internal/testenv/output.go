package testenv

import (
	"strings"
	"sync"
)

// Output is a writer whose text a test can wait for.
type Output struct {
	mu      sync.Mutex
	text    strings.Builder
	waiting []func()
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.text.Write(p)
	for _, check := range o.waiting {
		check()
	}
	return len(p), nil
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Shows returns a channel that is closed once the text has been written.
func (o *Output) Shows(text string) <-chan struct{} {
	o.mu.Lock()
	defer o.mu.Unlock()
	shown := make(chan struct{})
	done := sync.OnceFunc(func() { close(shown) })
	check := func() {
		if strings.Contains(o.text.String(), text) {
			done()
		}
	}
	check()
	o.waiting = append(o.waiting, check)
	return shown
}

// Await waits for the text, and reports whether it was written before the writer had ended.
func (o *Output) Await(text string, ended <-chan struct{}) bool {
	select {
	case <-o.Shows(text):
		return true
	case <-ended:
		return strings.Contains(o.String(), text)
	}
}
