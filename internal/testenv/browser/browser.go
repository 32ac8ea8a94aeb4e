// Package browser lets tests use pages in Chromium.
package browser

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"mcxbench/internal/testenv"
)

// The widths of a screen, in CSS pixels.
const (
	Desk  = 1200
	Phone = 375
)

// Screenshots is the variable that names a folder for the pictures that tests take.
const Screenshots = "SCREENSHOTS"

// Tab is one tab of a browser of its own.
type Tab struct {
	t   testing.TB
	ctx context.Context
}

// Start starts a browser that can reach nothing but files and 127.0.0.1, or skips the test.
func Start(t testing.TB) *Tab {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Program(t, "chromium", "chromium")),
		chromedp.WSURLReadTimeout(time.Minute), chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, expire := context.WithTimeout(context.Background(), 3*time.Minute)
	ctx, kill := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); kill(); expire() })
	return &Tab{t, ctx}
}

func run[T any](tab *Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	value, err := chromedp.Run(tab.ctx, action)
	if err != nil {
		tab.t.Fatalf("%s: %v", what, err)
	}
	return value
}

// Open loads a URL.
func (tab *Tab) Open(url string) {
	tab.t.Helper()
	run(tab, url, chromedp.Navigate(url))
}

// OpenFile loads a file by its absolute name.
func (tab *Tab) OpenFile(name string) {
	tab.t.Helper()
	tab.Open("file://" + filepath.ToSlash(name))
}

// Click clicks with the mouse, once the element is there to be seen.
func (tab *Tab) Click(selector string) {
	tab.t.Helper()
	run(tab, selector, chromedp.Click(chromedp.CSS(selector)))
}

// Eval returns the value of a JavaScript expression as a string.
func (tab *Tab) Eval(expression string) string {
	tab.t.Helper()
	return run(tab, expression, chromedp.Evaluate[string]("Promise.resolve("+expression+").then(String)", chromedp.EvalAwaitPromise))
}

// Text returns the text that a reader sees in the elements that match.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	return tab.Eval(fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText).join("\n")`, selector))
}

// Await returns once a reader sees the text in the elements that match. It outlasts a change of page.
func (tab *Tab) Await(selector, text string) {
	tab.t.Helper()
	shows := fmt.Sprintf(`[...document.querySelectorAll(%q)].some(e => e.checkVisibility() && e.innerText.includes(%q))`, selector, text)
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if shown, _ := chromedp.Run(tab.ctx, chromedp.Evaluate[bool](shows)); shown {
			return
		}
	}
	tab.t.Fatalf("%s does not show %q. The page has:\n%s", selector, text, tab.Text("body"))
}

// Fits fails the test if the page must be scrolled sideways at a desk or on a phone.
func (tab *Tab) Fits(name string) {
	tab.t.Helper()
	for _, width := range []int64{Phone, Desk} {
		run(tab, "resizing", chromedp.EmulateViewport(width, 900))
		if over := tab.Eval("document.documentElement.scrollWidth - document.documentElement.clientWidth"); over != "0" {
			tab.t.Errorf("%s is %s px too wide for a screen of %d px", name, over, width)
		}
		if dir := os.Getenv(Screenshots); dir != "" {
			picture := run(tab, "screenshot", chromedp.CaptureScreenshot())
			testenv.Check(tab.t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%d.png", name, width)), picture, 0o666))
		}
	}
}
