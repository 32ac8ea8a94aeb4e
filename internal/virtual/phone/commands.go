package phone

import (
	"context"
	"image"
	"slices"
	"strconv"
	"strings"
	"time"

	"mcxbench/internal/mmi"
	"mcxbench/internal/wire/mc"
)

// How long commands take. uiautomator waits for one second of quiet, and for ten at most.
const (
	quietTime   = time.Second
	quietLimit  = 10 * time.Second
	commandTime = 100 * time.Millisecond
)

func (p *Phone) execute(ctx context.Context, t *terminal, name string, args []string) {
	line := strings.Join(append([]string{name}, args...), " ")
	switch {
	case name == "true":
	case name == "echo":
		t.say("%s", strings.Join(args, " "))
	case line == "date +%s":
		t.say("%d", p.clock.Now().Unix())
	case name == "getprop" && len(args) == 1:
		t.say("%s", p.property(args[0]))
	case name == "rm" && len(args) == 2 && args[0] == "-f":
		delete(p.files, args[1])
	case name == "cat" && len(args) == 1:
		p.cat(t, args[0])
	case name == "uiautomator" && len(args) > 1 && args[0] == "dump":
		p.uiautomator(ctx, t, args[len(args)-1], slices.Contains(args, "--windows"))
	case name == "input" && len(args) > 0:
		p.take(ctx, commandTime)
		p.input(ctx, t, args[0], args[1:])
	case name == "am" && len(args) > 1:
		p.take(ctx, commandTime)
		p.activityManager(t, args[0], args[1:])
	case name == "pm" && len(args) > 1:
		p.packageManager(t, args[0], args[1])
	case line == "wm dismiss-keyguard":
		p.dismissKeyguard()
	case line == "dumpsys window policy":
		p.windowPolicy(t)
	case name == "dumpsys" && len(args) > 0 && args[0] == "notification":
		p.notifications(t, slices.Contains(args, "--noredact"))
	case line == "screencap -p" && p.has(NoScreenshot):
		t.complain(1, "Capturing failed.")
	case line == "screencap -p":
		t.stdout.WriteString(p.screenshot())
	case name == "logcat":
		p.logcat(t, args)
	default:
		t.complain(127, "/system/bin/sh: %s: inaccessible or not found", name)
	}
}

func (p *Phone) property(name string) string {
	release, level := "11", "30"
	if p.has(Android6) {
		release, level = "6.0.1", "23"
	}
	switch name {
	case "ro.product.model":
		return "virtual phone"
	case "ro.build.version.release":
		return release
	case "ro.build.version.sdk":
		return level
	}
	return ""
}

func (p *Phone) cat(t *terminal, file string) {
	content, exists := p.files[file]
	if !exists {
		t.complain(1, "cat: %s: No such file or directory", file)
	}
	t.stdout.WriteString(content)
}

// uiautomator ends with 0 whatever happens.
func (p *Phone) uiautomator(ctx context.Context, t *terminal, file string, allWindows bool) {
	p.dumps++
	if p.has(Restless) && p.dumps > 1 || p.strikes(RestlessOnce) {
		p.take(ctx, quietLimit)
		t.complain(0, "ERROR: could not get idle state.")
		return
	}
	p.take(ctx, quietTime)
	if !p.has(DumpNotWritten) || p.dumps == 1 {
		p.files[file] = p.dump(allWindows && !p.has(Android6))
	}
	t.say("UI hierchary dumped to: %s", file) // Android's own spelling
}

// input is silent and ends with 0, even if no window took the event.
func (p *Phone) input(ctx context.Context, t *terminal, verb string, args []string) {
	number := func(i int) int {
		n, _ := strconv.Atoi(args[i])
		return n
	}
	switch {
	case verb == "tap" && len(args) == 2:
		p.down(image.Pt(number(0), number(1)))
		p.letGo(true)
	case verb == "swipe" && len(args) == 5:
		p.down(image.Pt(number(0), number(1)))
		p.take(ctx, time.Duration(number(4))*time.Millisecond)
		p.letGo(number(0) == number(2) && number(1) == number(3))
	case verb == "motionevent" && len(args) == 3 && !p.has(Android6):
		if args[0] == "DOWN" {
			p.down(image.Pt(number(1), number(2)))
		} else {
			p.letGo(args[0] == "UP")
		}
	case verb == "keyevent" && len(args) == 1:
		p.key(args[0])
	case verb == "text" && len(args) == 1:
		p.typed = strings.ReplaceAll(args[0], "%s", " ")
	default:
		t.complain(0, "Error: Unknown command: %s", verb)
	}
}

func (p *Phone) key(name string) {
	p.lastTouch = p.clock.Now()
	switch {
	case name == "KEYCODE_WAKEUP":
		p.awake = true
	case name == "KEYCODE_ENDCALL": // there is no call of Telecom's to end
		p.sleep()
	case name == "KEYCODE_ENTER" && p.asksPIN:
		p.logf("Keyguard", "a PIN was entered")
		p.locked = p.typed != PIN
		p.asksPIN = p.locked
	}
}

func (p *Phone) dismissKeyguard() {
	if p.awake && p.locked {
		p.locked, p.asksPIN, p.lastTouch = p.has(HasPIN), p.has(HasPIN), p.clock.Now()
	}
}

func (p *Phone) windowPolicy(t *terminal) {
	state := "SCREEN_STATE_OFF"
	if p.awake {
		state = "SCREEN_STATE_ON"
	}
	t.say("WINDOW MANAGER POLICY STATE (dumpsys window policy)\n    KeyguardServiceDelegate")
	t.say("      showing=%t\n      showingAndNotOccluded=true\n      occluded=false", p.locked)
	t.say("      secure=%t\n      screenState=%s", p.has(HasPIN), state)
}

func (p *Phone) notifications(t *terminal, inClear bool) {
	t.say("Current Notification Manager state:")
	if !p.app.running || !p.ringsHeadsUp() {
		return
	}
	title := "[length=" + strconv.Itoa(len(incomingText)) + "]"
	if inClear {
		title = "(" + incomingText + ")"
	}
	t.say("  Notification List:\n    NotificationRecord(0x0a1b2c3d: pkg=%s user=UserHandle{0} id=1 tag=null)", Package)
	t.say("      extras={\n        android.title=String %s\n      }", title)
}

// after returns the argument that follows an option.
func after(args []string, option string) string {
	if i := slices.Index(args, option); i >= 0 && i+1 < len(args) {
		return args[i+1]
	}
	return ""
}

func (p *Phone) activityManager(t *terminal, verb string, args []string) {
	switch verb {
	case "start":
		component := after(args, "-n")
		t.say("Starting: Intent { cmp=%s }", component)
		if component != Package+"/"+Activity && component != Package+"/"+Package+Activity {
			t.say("Error type 3\nError: Activity class {%s} does not exist.", component)
			return
		}
		p.logf("ActivityTaskManager", "START u0 {cmp=%s}", component)
		p.app.start()
		t.say("Status: ok\nActivity: %s\nComplete", component)
	case "force-stop":
		if args[0] == Package {
			p.logf("ActivityManager", "Force stopping %s", Package)
			p.app.stop()
		}
	case "broadcast": // it completes even if nobody listens
		t.say("Broadcasting: Intent { act=%s }", after(args, "-a"))
		p.receive(after(args, "-a"), after(args, "-p"), mc.Service(after(args, "service")))
		t.say("Broadcast completed: result=0")
	default:
		t.complain(255, "Unknown command: %s", verb)
	}
}

func (p *Phone) receive(action, receiver string, service mc.Service) {
	name, isOurs := strings.CutPrefix(action, actionPrefix)
	if isOurs && receiver == Package && p.app.running && mmi.Actions[mmi.Name(name)] != "" {
		p.logf("MCX", "%s", name)
		p.app.press(mmi.Name(name), service, pressLasts)
	}
}

func (p *Phone) packageManager(t *terminal, verb, name string) {
	switch {
	case name != Package:
		t.complain(1, "Failed")
	case verb == "clear":
		p.logf("ActivityManager", "Force stopping %s: clear data", Package)
		p.app.clear()
		t.say("Success")
	case verb != "grant":
		t.complain(255, "Unknown command: %s", verb)
	}
}

func (p *Phone) logcat(t *terminal, args []string) {
	lines, since := p.log, after(args, "-t")
	seconds, _, isTime := strings.Cut(since, ".")
	n, err := strconv.Atoi(seconds)
	switch {
	case err != nil || n < 0 || isTime && p.has(Android6):
		t.complain(1, "-t %q not in time format", since)
		return
	case isTime:
		lines = slices.DeleteFunc(slices.Clone(lines), func(l logLine) bool { return l.at.Unix() < int64(n) })
	default:
		lines = lines[max(0, len(lines)-n):]
	}
	t.say("--------- beginning of main")
	for _, l := range lines {
		t.say("%s  1000  1000 I %s", l.at.Format("01-02 15:04:05.000"), l.text)
	}
}
