package phone

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"mcxbench/internal/clock"
	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
)

// The app keeps a touch that the client cannot follow yet, as the virtual user keeps trying.
const (
	tryEvery     = 100 * time.Millisecond
	pressLasts   = 4 * time.Second
	releaseLasts = time.Second
)

// actionPrefix comes before the name of an action in the app's broadcasts.
const actionPrefix = Package + ".action."

// app is the face of the virtual handset. It has a button for each action and a label for each check that
// package mmi names, in each service, and knows what none of them means but the talk key.
type app struct {
	handset Handset
	clock   clock.Clock

	running bool
	resumes bool // the client was registered when the app was stopped

	mu      sync.Mutex
	presses int // a later press ends the tries of an earlier one
}

func (a *app) try(name mmi.Name, service mc.Service) bool {
	return a.handset.Try(mmi.Request{Name: name, Service: service})
}

func (a *app) sees(name mmi.Name, service mc.Service) bool {
	return a.handset.Shows(mmi.Request{Name: name, Service: service})
}

// forget drops the last press. It returns the number of the next press.
func (a *app) forget() int {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.presses++
	return a.presses
}

func (a *app) press(name mmi.Name, service mc.Service, lasts time.Duration) {
	press, deadline := a.forget(), a.clock.Now().Add(lasts)
	var try func()
	try = func() {
		a.mu.Lock()
		defer a.mu.Unlock()
		if a.presses == press && !a.try(name, service) && a.clock.Now().Before(deadline) {
			a.clock.AfterFunc(tryEvery, try)
		}
	}
	try()
}

// shown returns the checks that hold in a service.
func (a *app) shown(service mc.Service) []mmi.Name {
	return slices.DeleteFunc(mmi.Sorted(mmi.Checks), func(name mmi.Name) bool { return !a.sees(name, service) })
}

func (a *app) registered() bool { return a.sees(mmi.ShowsRegistered, mc.MCPTT) }

// start leaves the radio alone, unless stop has switched it.
func (a *app) start() {
	a.forget()
	if a.resumes {
		a.try(mmi.SwitchOn, "")
	}
	a.running, a.resumes = true, false
}

// stop switches the radio of a client that is at work, since the virtual client lives and ends with it.
func (a *app) stop() {
	a.forget()
	if a.running && a.registered() {
		a.resumes = a.try(mmi.SwitchOff, "")
	}
	a.running = false
}

func (a *app) clear() {
	a.stop()
	a.try(mmi.ClearClient, "")
}

// talkActions are those of the talk key of a service.
func talkActions(service mc.Service) (press, release mmi.Name) {
	if service == mc.MCPTT {
		return mmi.PressTalkKey, mmi.ReleaseTalkKey
	}
	return mmi.RequestTransmission, mmi.EndTransmission
}

// buttons are the actions that have a button of their own in a service.
func buttons(service mc.Service) []mmi.Name {
	press, release := talkActions(service)
	others := []mmi.Name{mmi.SwitchOn, mmi.SwitchOff, mmi.ClearClient, press, release}
	return slices.DeleteFunc(mmi.Sorted(mmi.Actions), func(n mmi.Name) bool { return slices.Contains(others, n) })
}

// Two texts are not those of their names. The first needs both kinds of quotes and an escape in a dump.
const (
	incomingText = `Call from "Fire & Rescue"`
	answerText   = "Answer"
)

func caption(name mmi.Name) string {
	if name == mmi.ShowsIncomingCall {
		return incomingText
	}
	return strings.ReplaceAll(string(name), "_", " ")
}

// AppFile is the file that a lab would write for this phone's app.
func AppFile() []byte {
	var file strings.Builder
	line := func(format string, args ...any) { file.WriteString(fmt.Sprintf(format, args...) + "\n") }
	line("format: 1\npackage: %s\nactivity: %s\nrestart: true", Package, Activity)
	line("actions:\n  %s: {app: clear}", mmi.ClearClient)
	for _, service := range mc.Services {
		press, release := talkActions(service)
		line("%s:\n  actions:", string(service))
		line("    %s: {hold: {id: %s_talk}}", press, string(service))
		line("    %s: {release: {id: %s_talk}}", release, string(service))
		for _, name := range buttons(service) {
			if name == mmi.AcceptCall {
				line("    %s: {tap: {text: %s}}", name, answerText)
			} else {
				line("    %s: {tap: {id: %s_%[1]s}}", name, string(service))
			}
		}
		line("  while_holding:")
		for _, name := range buttons(service) {
			const send = "    %s: {send: {broadcast: %s%[1]s, extras: {name: service, value: %[3]s}}}"
			line(send, name, actionPrefix, string(service))
		}
		line("  checks:")
		for _, name := range mmi.Sorted(mmi.Checks) {
			if name == mmi.ShowsIncomingCall {
				line("    %s: {text: '%s'}", name, incomingText)
			} else {
				line("    %s: {id: %s_shows_%[1]s}", name, string(service))
			}
		}
	}
	return []byte(file.String())
}
